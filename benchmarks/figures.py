"""Measures the sections of docs/figures.md, and writes them. Run it on an idle machine."""

import os
import platform
import sys
import tempfile
import time
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from benchmarks import advice, drives, inspection, machining, speed, sweep
from benchmarks.growth import growth
from benchmarks.page import table, write_section
from benchmarks.timing import fresh, peak_memory
from cam_cadquery import Design
from tests.samples import EXAMPLES, example, example_path

Row = tuple[str, ...]
SIMULATED = [
    "disk_offset_asymmetric",
    "cycloid_fixed_ring",
    "barrel_cup_machine",
    "globoidal_tool_changer",
]


def examples() -> Iterator[Row]:
    for name in EXAMPLES:
        design = example(name)
        microns = 25_400 if design.units == "in" else 1000
        with tempfile.TemporaryDirectory() as folder:
            step, stl = (design.export(name, folder, only)[0] for only in ("step", "stl"))
            errors = []
            for path in (stl, step):
                began, figures = time.perf_counter(), design.verify(path).figures
                errors.insert(0, microns * max(figures["max_interference"], figures["max_gap"]))
            verifying = time.perf_counter() - began
            size, triangles = step.stat().st_size / 1000, (stl.stat().st_size - 84) // 50
        checking, solid = (1000 * fresh(design, work) for work in (Design.check, Design.solid))
        numbers = (
            f"{errors[0]:.3f} {errors[1]:.1f} {size:.0f} {triangles:,} {checking:.0f} {solid:.0f}"
        )
        yield f"`{name}`", *numbers.split(), f"{verifying:.1f}"


def memory() -> Iterator[Row]:
    path = str(example_path("globoidal_tool_changer"))
    loaded = f"import cam_cadquery, tempfile\ncam = cam_cadquery.load({path!r})\n"
    for what, code in {
        "`import cadquery` alone": "import cadquery",
        "Tool changer, checked": loaded + "cam.check()",
        "Tool changer, solid": loaded + "cam.solid()",
        "Tool changer, every file": loaded
        + "with tempfile.TemporaryDirectory() as f: cam.export('a', f)",
    }.items():
        yield what, f"{peak_memory(code):.0f} MB"


def simulations() -> Iterator[Row]:
    for name in SIMULATED:
        began, run = time.perf_counter(), example(name).replace(rpm=140).simulate()
        took = time.perf_counter() - began
        dwell = run.figures.get("dwell_error")
        yield (
            f"`{name}`",
            f"{run.figures['peak_velocity_error']:.3%}".replace("%", " %"),
            "" if dwell is None else f"{dwell:.2g} {run.units['dwell_error']}",
            f"{took:.1f} s",
        )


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


def accuracy() -> str:
    return f"""## Accuracy, size and time of the examples

An error is the larger of the interference and the gap that `verify` finds on the exported file.
The tolerances are the defaults: 0.1 µm for STEP and 10 µm for STL.

{table(_EXAMPLES_HEADING, examples())}
"""


def simulation() -> str:
    return f"""## Simulation

One turn at 140 rpm, with the [default masses and spring](dynamics.md#simulate).

{table("Example | Peak speed error | Dwell error | Time", simulations())}
"""


def remedies() -> str:
    return f"""## Advice

`python -m benchmarks.advice` checks 100 seeded designs of each kind, in round numbers.
Each remedy is written into the design's file, which is then checked and built. Times are of the
whole `check`, with both cores busy.

{table(advice.HEADING, advice.rows(100))}
"""


def head() -> str:
    return f"""# Measured figures

`python -m benchmarks.figures [SECTION ...]` writes this page, or some of it. It needs Linux, the
`test` extra and an idle machine. The sections are {", ".join(f"`{name}`" for name in SECTIONS)}.

Machine: {machine()}.
Times are the fastest of up to five runs, with imports done and nothing remembered, unless a row
says that it starts cold.
"""


SECTIONS = {
    "accuracy": accuracy,
    "speed": speed.section,
    "memory": lambda: f"## Peak memory\n\n{table('What | Resident', memory())}",
    "growth": lambda: f"## Growth\n\n{table('What | Before | After | Time | File', growth())}",
    "simulation": simulation,
    "advice": remedies,
    "inspection": inspection.section,
    "machining": machining.section,
    "drives": drives.section,
    "sweep": sweep.section,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or SECTIONS:
        write_section(SECTIONS[name]())
    write_section(head())
