"""Times as ratios, each measured side by side with its yardstick on the same cam."""

import compileall
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from benchmarks import peers
from benchmarks.booleans import by_booleans
from benchmarks.page import table, write_section
from benchmarks.peers import Row, ratio_row
from benchmarks.timing import fresh, python, seconds
from cam_cadquery import Design
from tests.samples import ROOT, example, example_path

FIRST_RELEASE = "df06fb8"
DISK, CHANGER = "disk_offset_asymmetric", "globoidal_tool_changer"
_SIMULATE = """
import sys, time
sys.path.insert(0, sys.argv[1])
import cadquery, cam_cadquery
cam, began = cam_cadquery.load(sys.argv[2]).replace(rpm=140), time.perf_counter()
print(cam.simulate().figures["peak_velocity_error"], time.perf_counter() - began)
"""


def cold(folder: Path) -> Iterator[Row]:
    # As pip leaves it, and as CadQuery is.
    compileall.compile_dir(ROOT / "cam_cadquery", quiet=1)
    commands = {
        "`check` of a disk cam": ("check", example_path(DISK)),
        "A disk cam's every file": ("build", example_path(DISK), "--out", folder),
        "The tool changer's every file": ("build", example_path(CHANGER), "--out", folder),
        "The printed drive's every file": (
            "build",
            example_path("cycloid_printed_drive"),
            "--out",
            folder,
        ),
    }
    runs = [("-c", "import cadquery"), *(("-m", "cam_cadquery", *one) for one in commands.values())]
    # In turns, so that a slow spell of the machine meets them all.
    rounds = [[seconds(lambda run=run: python(*run), 1) for run in runs] for _ in range(4)]
    kernel, *ours = map(min, zip(*rounds, strict=True))
    for what, own in zip(commands, ours, strict=True):
        yield ratio_row(f"{what} from cold, against `import cadquery`", own, kernel)
    yield ratio_row(
        "A disk cam's every file after a save, against from cold", _saved(folder), ours[1]
    )


def _saved(folder: Path) -> float:
    design = Path(shutil.copy(example_path(DISK), folder))
    command = [sys.executable, "-m", "cam_cadquery", "build", design, "--watch", "--out", folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as watch:

        def save() -> None:
            design.write_text(design.read_text() + "\n")
            next(line for line in watch.stdout if "wrote" in line)

        next(line for line in watch.stdout if "wrote" in line)
        took = seconds(save)
        watch.kill()
    return took


def booleans() -> Row:
    design, began = example(CHANGER), time.perf_counter()
    part = by_booleans(design)
    theirs = time.perf_counter() - began
    assert abs(part.Volume() / design.solid().Volume() - 1) < 0.03
    return ratio_row(
        "The tool changer's solid, against booleans", fresh(design, Design.solid), theirs
    )


def simulations(folder: Path) -> Iterator[Row]:
    archive = subprocess.run(
        ["git", "archive", FIRST_RELEASE], cwd=ROOT, capture_output=True, check=True
    )
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    for name in (DISK, "barrel_cup_machine"):
        design = folder / "examples" / f"{name}.toml"
        rounds = [
            [python("-c", _SIMULATE, root, design).split() for root in (ROOT, folder)]
            for _ in range(3)
        ]
        (error, ours), (before, theirs) = np.array(rounds, float).min(axis=0)
        errors = f"{100 * error:.3f} and {100 * before:.3f} %"
        what = f"One turn of `{name}`, against {FIRST_RELEASE}. Peak speed errors: {errors}"
        yield ratio_row(what, ours, theirs)


def section() -> str:
    with tempfile.TemporaryDirectory() as folder:
        rows = [*cold(Path(folder)), booleans(), *simulations(Path(folder))]
    rows += peers.cycloidgen() if find_spec("cycloidgen") else []
    return f"""## Speed

The booleans are those of `benchmarks/booleans.py`, which cuts lofted grooves from the blank. A cold
build and `simulate` use two cores on Linux. For cycloidgen's rows, first run
`pip install --no-deps cycloidgen==8.0.0`.

{table("What | Ours | The yardstick | Ratio", rows)}
"""


if __name__ == "__main__":
    write_section(section())
