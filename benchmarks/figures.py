"""Measures everything on docs/figures.md, and writes that page. Run it on an idle machine."""

import argparse
import os
import platform
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from benchmarks import advice, drives, forms, inspection, machining, peers, sweep
from benchmarks.growth import growth
from benchmarks.page import table
from benchmarks.timing import fresh, peak_memory
from cam_cadquery import BarrelCam, Design, DiskCam, GloboidalCam, ParallelCam
from tests.samples import EXAMPLES, ROOT, example, example_path

Row = tuple[str, ...]
SIMULATED = [
    "disk_offset_asymmetric",
    "cycloid_fixed_ring",
    "barrel_cup_machine",
    "globoidal_tool_changer",
]


Worst = dict[str, list[float]]
TARGETS = {
    "flat check": ("`check` of a flat part, ms", 100),
    "spatial check": ("`check` of a barrel or globoidal cam, ms", 500),
    "disk solid": ("A disk cam's solid, valve cams among them, ms", 50),
    "disk STEP": ("A disk cam's STEP, kB", 100),
    "disk STL": ("A disk cam's triangles", 5000),
    "form solid": ("The solid of a groove, a drop cam or a plate of a pair, ms", 200),
    "form STEP": ("Its STEP, kB", 300),
    "cycloid STL": ("A cycloid disc's triangles", 20_000),
    "spatial STEP": ("A barrel or globoidal cam's STEP, kB", 1500),
    "spatial STL": ("Its triangles", 100_000),
    "spatial verify": ("Its `verify`, s", 10),
    "barrel_shift_drum solid": ("The shift drum's solid, ms", 1000),
    "memory": ("Memory, MB", 1000),
    "peak speed": ("Simulated peak speed error, %", 1),
    "dwell": ("An indexer's dwell error, arcsec", 30),
    "barrel_cup_machine turn": ("One turn of the cup machine, s", 30),
}


def _group(design: Design) -> str:
    """Whose targets hold for it."""
    if isinstance(design, BarrelCam | GloboidalCam):
        return "spatial"
    if isinstance(design, DiskCam) and (design.form != "plate" or design.trim):
        return "form"
    return "form" if isinstance(design, ParallelCam) else design.tag[1]


def examples(worst: Worst) -> Iterator[Row]:
    for name in EXAMPLES:
        design = example(name)
        with tempfile.TemporaryDirectory() as folder:
            step, stl = (design.export(name, folder, only)[0] for only in ("step", "stl"))
            errors = []
            for path in (stl, step):
                began, figures = time.perf_counter(), design.verify(path).figures
                errors.insert(0, 1000 * max(figures["max_interference"], figures["max_gap"]))
            verifying = time.perf_counter() - began
            size, triangles = step.stat().st_size / 1000, (stl.stat().st_size - 84) // 50
        checking, solid = (1000 * fresh(design, work) for work in (Design.check, Design.solid))
        kind = _group(design)
        worst["spatial check" if kind == "spatial" else "flat check"].append(checking)
        for what, value in (
            ("solid", solid),
            ("STEP", size),
            ("STL", triangles),
            ("verify", verifying),
        ):
            worst[f"{kind} {what}"].append(value)
            worst[f"{name} {what}"].append(value)
        numbers = (
            f"{errors[0]:.3f} {errors[1]:.1f} {size:.0f} {triangles:,} {checking:.0f} {solid:.0f}"
        )
        yield f"`{name}`", *numbers.split(), f"{verifying:.1f}"


def memory(worst: Worst) -> Iterator[Row]:
    path = str(example_path("globoidal_tool_changer"))
    loaded = f"import cam_cadquery, tempfile\ncam = cam_cadquery.load({path!r})\n"
    for what, code in {
        "`import cadquery` alone": "import cadquery",
        "Tool changer, checked": loaded + "cam.check()",
        "Tool changer, solid": loaded + "cam.solid()",
        "Tool changer, every file": loaded
        + "with tempfile.TemporaryDirectory() as f: cam.export('a', f)",
    }.items():
        worst["memory"].append(peak_memory(code))
        yield what, f"{worst['memory'][-1]:.0f} MB"


def simulations(worst: Worst) -> Iterator[Row]:
    for name in SIMULATED:
        began, run = time.perf_counter(), example(name).replace(rpm=140).simulate()
        took = time.perf_counter() - began
        worst[f"{name} turn"].append(took)
        worst["peak speed"].append(100 * run.figures["peak_velocity_error"])
        if run.units.get("dwell_error") == "arcsec":
            worst["dwell"].append(run.figures["dwell_error"])
        dwell = run.figures.get("dwell_error")
        yield (
            f"`{name}`",
            f"{run.figures['peak_velocity_error']:.3%}".replace("%", " %"),
            "" if dwell is None else f"{dwell:.2g} {run.units['dwell_error']}",
            f"{took:.1f} s",
        )


def targets(worst: Worst) -> Iterator[Row]:
    for key, (what, limit) in TARGETS.items():
        yield what, f"{limit:,}", "yes" if max(worst[key]) < limit else "**no**"


def machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = (line.split(":")[1].strip() for line in lines if line.startswith("model name"))
    return (
        f"{os.cpu_count()} cores of {next(names, platform.machine())}, Python "
        f"{platform.python_version()}, CadQuery {version('cadquery')}, Exudyn {version('exudyn')}"
    )


_EXAMPLES_HEADING = (
    "Example | STEP error, µm | STL error, µm | STEP, kB | Triangles | `check`, ms | Solid, ms | "
    "`verify` of STEP, s"
)


def page(baseline: Path | None, designs: int) -> str:
    worst: Worst = defaultdict(list)
    speeds = [*peers.start_up(), *(peers.booleans(baseline) if baseline else [])]
    speeds += peers.cycloidgen() if find_spec("cycloidgen") else []
    return f"""# Measured figures

This page is written by one command, which needs Linux and the `test` extra:

```text
pip install --no-deps cycloidgen==8.0.0
python -m benchmarks.figures --baseline SCRIPT
```

`SCRIPT` is any program that builds the tool changer with booleans and prints its seconds. The one
used here subtracts swept cutters from a blank in CadQuery, and is not part of this project.
Without it, or without cycloidgen, their rows are left out.

Machine: {machine()}.
Times are the fastest of up to five runs, with imports done and nothing remembered.

## Accuracy, size and time of the examples

An error is the larger of the interference and the gap that `verify` finds on the exported file.
The tolerances are the defaults: 0.1 µm for STEP and 10 µm for STL.

{table(_EXAMPLES_HEADING, examples(worst))}

## Speed beside the peers

{table("What | Ours | Theirs | Ratio | Target | Met", speeds)}

## Peak memory

{table("What | Resident", memory(worst))}

## Growth

{table("What | Before | After | Time | File", growth())}

## Simulation

One turn at 140 rpm, with the [default masses and spring](dynamics.md#simulate).

{table("Example | Peak speed error | Dwell error | Time", simulations(worst))}

## Targets

Each is held against the worst of the figures above. Times are guides for this machine.

{table("What | Below | Met", targets(worst))}

## Advice

`python -m benchmarks.advice` checks {designs // 2} seeded designs of each kind, in round numbers.
Each remedy is written into the design's file, which is then checked and built. Times are of the
whole `check`, with both cores busy.

{table(advice.HEADING, advice.rows(designs // 2))}

## Random barrel and globoidal cams

`python -m benchmarks.sweep` builds seeded designs of every variant, and measures each exported
STEP and STL with the tests' own kinematics.

{sweep.sweep(designs)[1]}

## Random cams of the other forms

`python -m benchmarks.forms` builds {designs // 4} seeded designs of each form, and measures each
exported STEP with the tests' own kinematics. Each STL must be one closed body. Times are
with both cores busy.

{forms.table(designs // 4)}

{inspection.section()}
{machining.section()}
{drives.section()}"""


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", type=Path, metavar="SCRIPT")
    parser.add_argument("--designs", type=int, default=200, help="in the random sweep")
    options = parser.parse_args()
    text = page(options.baseline, options.designs)
    (ROOT / "docs" / "figures.md").write_text(text, encoding="utf-8")
