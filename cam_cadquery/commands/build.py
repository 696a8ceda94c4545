"""The build command: a batch in which no design can stop or overwrite another."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import unicodedata
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from ..checks.findings import Finding
from ..core.beside import can_fork
from ..core.errors import CamError, InputError
from ..designs.base import mechanism_of
from ..export.build import build_files, write_build
from ..export.head_start import head_start
from ..export.names import part_names
from ..kinds import load
from .console import as_cam_error, as_finding, complain, progress, say


@dataclass
class Outcome:
    design: Path
    status: int = 0
    findings: list[Finding] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)
    summary: str = ""

    def fail(self, error: CamError) -> Outcome:
        self.findings.append(as_finding(error))
        self.status = error.exit_status
        return self


def prepare(
    design: Path, formats: list[str], stage: Callable[[str], object] = str, cold: bool = False
) -> Outcome:
    """A `cold` build has yet to load the kernel, and has the machine to itself."""
    outcome = Outcome(design)
    try:
        mechanism = mechanism_of(load(design))
        early = cold and can_fork() and mechanism.faults.ok
        made = head_start(mechanism, design.stem, formats, stage) if early else {}
        outcome.findings += mechanism.advised(mechanism.check).findings
        if not mechanism.check.ok:
            outcome.status, outcome.summary = 1, "no part"
            if "report" in formats:
                outcome.files = build_files(mechanism, design.stem, ["report"])
            return outcome
        outcome.files = build_files(mechanism, design.stem, formats, stage, made)
        outcome.summary = f"deviation {mechanism.deviation:.2g} mm"
        if (job := mechanism.job) and "gcode" in formats:
            outcome.findings += job.check.findings
            outcome.summary += f"; {job.summary(part_names(design.stem, len(job.works)))}"
    except Exception as error:
        outcome.fail(as_cam_error(error))
    return outcome


def sort_out(arguments: list[Path]) -> tuple[list[Path], list[Outcome]]:
    """The designs to build, and the arguments that are refused."""
    by_name: dict[str, Path] = {}
    refused = []
    for argument in arguments:
        found = [argument]
        if os.path.isdir(argument):  # noqa: PTH112 (Path.is_dir raises for a name too long)
            found = [
                path
                for path in sorted(argument.glob("[!.]*.[tT][oO][mM][lL]"))
                if path.name != "pyproject.toml"
            ]
        if not found:
            refused.append(Outcome(argument).fail(InputError("it holds no design file (*.toml).")))
        for path in found:
            # Some file systems do not tell letter cases or forms of accents apart.
            first = by_name.setdefault(unicodedata.normalize("NFC", path.stem).casefold(), path)
            if os.path.realpath(first) != os.path.realpath(path):
                message = f"{path} would overwrite the output of {first}. Rename one of them."
                refused.append(Outcome(path).fail(InputError(message)))
    return list(by_name.values()), refused


def _one_by_one(designs: list[Path], formats: list[str]) -> Iterator[Outcome]:
    for design in designs:
        with progress(design.name) as stage:
            outcome = prepare(design, formats, stage, cold="cadquery" not in sys.modules)
        yield outcome


@contextmanager
def _deaf_children() -> Iterator[None]:
    """Processes started in here ignore Ctrl-C from their first moment, before any code of ours."""
    if sys.platform == "win32":
        import ctypes

        # Windows hands down no signal's disposition, but it does hand down this console flag.
        ignore_ctrl_c = partial(ctypes.windll.kernel32.SetConsoleCtrlHandler, None)
        ignore_ctrl_c(True)
        restore = partial(ignore_ctrl_c, False)
    else:
        hearing = signal.signal(signal.SIGINT, signal.SIG_IGN)
        restore = partial(signal.signal, signal.SIGINT, hearing)
    try:
        yield
    finally:
        restore()


def _result(job: Future[Outcome]) -> Outcome:
    # On Windows, Ctrl-C cannot break into a wait on a lock, so each wait is short.
    while not job.done():
        wait([job], timeout=0.1)
    return job.result()


def _in_parallel(designs: list[Path], formats: list[str], workers: int) -> Iterator[Outcome]:
    """Workers only compute. This process alone writes, so stopping them breaks nothing."""
    # With a worker on each core, NumPy's own threads would only wait for each other.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    context, deaf = multiprocessing.get_context("spawn"), (signal.SIGINT, signal.SIG_IGN)
    number = 1
    with ProcessPoolExecutor(workers, context, signal.signal, deaf) as pool:
        try:
            with _deaf_children():
                jobs = [pool.submit(prepare, design, formats) for design in designs]
            for number, design in enumerate(designs, 1):
                with progress(design.name) as stage:
                    stage(f"{number} of {len(designs)}")
                    outcome = _result(jobs.pop(0))
                yield outcome
        except BrokenProcessPool:
            yield from _one_by_one(designs[number - 1 :], formats)
        finally:
            for worker in multiprocessing.active_children():
                worker.terminate()


def build_all(arguments: list[Path], folder: Path, formats: list[str]) -> int:
    """The worst exit status of all the designs."""
    designs, refused = sort_out(arguments)
    # Each worker loads the kernel, which takes seconds and half a gigabyte.
    workers = min(len(designs), os.cpu_count() or 1, 4)
    built = (
        _in_parallel(designs, formats, workers) if workers > 1 else _one_by_one(designs, formats)
    )
    return max(
        [deliver(outcome, folder, formats) for batch in (refused, built) for outcome in batch]
    )


def deliver(outcome: Outcome, folder: Path, formats: list[str]) -> int:
    design, paths = outcome.design, []
    if outcome.files:
        try:
            paths = write_build(folder, design.stem, formats, outcome.files, not outcome.status)
        except CamError as error:
            outcome.fail(error)
    complain(design.name, outcome.findings)
    if paths:
        files = f"{len(paths)} files in {folder / design.stem}" if len(paths) > 1 else paths[0]
        say(f"{design.name}: wrote {files} ({outcome.summary})")
    return outcome.status
