"""The command line."""

from __future__ import annotations

import gc
import io
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from .checks.findings import Check
from .commands.build import build_all
from .commands.console import (
    answer,
    as_cam_error,
    as_finding,
    complain,
    print_json,
    progress,
    say,
    watch_for_ctrl_c,
)
from .commands.size import print_sized
from .core.errors import CamError, InputError
from .core.schema import choose
from .core.spelling import SPELL_OUT
from .designs.base import mechanism_of
from .designs.timing import timing
from .dynamics.simulate import simulate
from .export.build import check_name, chosen_formats
from .export.folder import write_files
from .export.formats import FORMATS
from .kinds import load, templates

__all__ = ["main"]

_app = typer.Typer(
    help="Exact cams from a design file.\n\nExit status: 0 done, 1 the cam cannot work or "
    "the part does not fit, 2 the input is wrong.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
# Typer does not export this class, and takes it from Click or from its own copy, by version.
_UsageError: Any = typer.BadParameter.__base__
_TEMPLATES = templates()

_Design = Annotated[Path, typer.Argument(help="A design file.", metavar="DESIGN")]
_Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
_Out = Annotated[Path, typer.Option(help="Each design gets a folder in it.", metavar="DIR")]
_Align = Annotated[bool, typer.Option("--align", help="Find the part's place first.")]
_Unit = Annotated[
    str | None, typer.Option(help="Of a mesh or a cloud: mm (default), in, m, cm, um or thou.")
]


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(version("cam-cadquery"))
        raise typer.Exit


@_app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version)
    ] = False,
) -> None:
    pass


@_app.command("build")
def _build(
    designs: Annotated[list[Path], typer.Argument(help="Design files, or folders of them.")],
    out: _Out = Path("stl_out"),
    only: Annotated[str | None, typer.Option(help=f"Some of: {','.join(FORMATS)}")] = None,
    watch: Annotated[
        bool, typer.Option("--watch", help="Build again at each save, until Ctrl-C.")
    ] = False,
) -> None:
    """Check each design, then write its files."""
    if watch:
        from .commands import watch as watching

        watching.watch(designs, out, chosen_formats(only))
        return
    raise typer.Exit(build_all(designs, out, chosen_formats(only)))


@_app.command("check")
def _check(
    design: _Design,
    json: _Json = False,
    everything: Annotated[
        bool, typer.Option("--all", help="Every figure, and remedies for warnings too.")
    ] = False,
) -> None:
    """Print a design's findings and figures."""

    def work() -> Check:
        if json or everything:
            return load(design).check()
        mechanism = mechanism_of(load(design))
        return mechanism.with_machining(mechanism.advised(mechanism.check))

    raise typer.Exit(answer(design, work, json, "the cam can work.", brief=not everything))


@_app.command("size")
def _size(
    partial: Annotated[
        Path, typer.Argument(help="A design file with dimensions left out.", metavar="PARTIAL")
    ],
) -> None:
    """Print a complete design that keeps the keys given and meets the limits."""
    raise typer.Exit(print_sized(partial))


@_app.command("verify")
def _verify(
    design: _Design,
    part: Annotated[
        Path, typer.Argument(help="STEP, STL, PLY, OBJ, or points as text.", metavar="PART")
    ],
    tolerance: Annotated[
        float | None,
        typer.Option(help="In the design's units. Default: tolerance for STEP, or mesh_tolerance."),
    ] = None,
    align: _Align = False,
    unit: _Unit = None,
    probe_radius: Annotated[
        float, typer.Option(help="The points are centres of a ball. In the design's units.")
    ] = 0,
    out: Annotated[
        Path | None,
        typer.Option(help="Write a report, in the design's folder here.", metavar="DIR"),
    ] = None,
    json: _Json = False,
) -> None:
    """Measure a finished part, or a scan of it, against its design."""
    report = out and out / design.stem / f"{part.stem}_inspection.html"

    def work() -> Check:
        cam = load(design)
        with progress(design.name) as stage:
            from .designs.inspecting import inspect

            return inspect(cam, part, tolerance, align, unit, probe_radius, report, stage)

    status = answer(design, work, json, f"{part.name} fits.")
    if report and status < 2 and not json and report.exists():
        say(f"{design.name}: wrote {report}, and its CSV files")
    raise typer.Exit(status)


@_app.command("simulate")
def _simulate(
    design: _Design,
    against: Annotated[
        Path | None, typer.Option(help="A second part, such as a scan.", metavar="MESH")
    ] = None,
    turns: Annotated[int, typer.Option(help="Of the cam.")] = 1,
    align: _Align = False,
    unit: _Unit = None,
    out: _Out = Path("stl_out"),
    json: _Json = False,
) -> None:
    """Drive the follower by contact in a multibody run."""

    def work() -> Check:
        from .export import simulation

        check_name(design.stem)
        with progress(design.name) as stage:
            run = simulate(mechanism_of(load(design)), against, turns, stage, align, unit)
        write_files(out / design.stem, simulation.files(run, design.stem))
        return run

    written = out / design.stem / f"{design.stem}_simulation"
    raise typer.Exit(answer(design, work, json, f"wrote {written}.csv and .html"))


@_app.command("timing")
def _timing(
    designs: Annotated[list[Path], typer.Argument(help="Design files of one machine.")],
    out: Annotated[Path, typer.Option(help="Gets timing.html and .csv.", metavar="DIR")] = Path(
        "stl_out"
    ),
    json: _Json = False,
) -> None:
    """Chart the motions of several cams against one angle."""

    def work() -> Check:
        named, stems = {}, [path.stem for path in dict.fromkeys(designs)]
        for path in designs:
            try:
                named[path.stem if stems.count(path.stem) == 1 else str(path)] = load(path)
            except CamError as error:
                error.args = (f"{path.name}: {error}",)
                raise
        return timing(named, out)

    raise typer.Exit(answer(Path("timing"), work, json, f"wrote {out / 'timing'}.html and .csv"))


@_app.command("new")
def _new(kind: Annotated[str, typer.Argument(help=", ".join(_TEMPLATES))]) -> None:
    """Print a commented design file that builds as it is."""
    try:
        template = _TEMPLATES[choose(kind, _TEMPLATES)]
    except ValueError as error:
        raise InputError(f"the kind {error}") from None
    sys.stdout.write(template.read_text(encoding="utf-8"))


def _run_for_json() -> int:
    """A program that asked for JSON gets it for a mistake in the command's own usage too."""
    try:
        return int(_app(prog_name="cam-cadquery", standalone_mode=False) or 0)
    except _UsageError as caught:
        error: CamError = InputError(f"{caught.format_message()}\nTry: cam-cadquery --help")
    except Exception as caught:
        error = as_cam_error(caught)
    print_json("", Check(findings=[as_finding(error)]))
    return error.exit_status


def main() -> None:
    # What the imports made lives to the end, so the collector need not walk it, nor at exit.
    gc.freeze()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELL_OUT)
    watch_for_ctrl_c()
    if any(argument.partition("=")[0] == "--json" for argument in sys.argv[1:]):
        sys.exit(_run_for_json())
    try:
        _app(prog_name="cam-cadquery")
    except Exception as caught:
        error = as_cam_error(caught)
        complain("", [as_finding(error)])
        sys.exit(error.exit_status)
