"""Planted faults on every form, scans in random poses, and a million points."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.page import table, write_section
from benchmarks.timing import peak_memory
from tests.inspection import scans
from tests.samples import example_path


def form(name: str, seed: int) -> tuple[str, ...]:
    design = scans.design_of(name)
    solid, (point, normal, _), found = design.solid(), scans.on_flank(design), []
    for height, across in ((0.015, 0.6), (0.001, 0.02)):
        check = design.verify(scans.with_bump(solid, point, normal, height, across))
        found.append(f"{1000 * check.figures['max_interference']:.2f}")
    (points, normals), pose = scans.scanned(scans.as_trimesh(solid)), scans.random_pose(seed)
    sound, worn = (
        design.verify(scans.posed(one, pose), 0.02, align=True)
        for one in (points, scans.worn(points, normals, point, normal))
    )
    worst = max(sound.figures[f"max_{fault}"] for fault in ("gap", "interference"))
    return (
        f"`{name}`",
        *found,
        f"{'passes' if sound.ok else '**fails**'}, {1000 * worst:.1f}",
        f"{'**passes**' if worn.ok else 'fails'}, {1000 * worn.figures['max_gap']:.0f}",
        f"{sound.figures['smallest_defect']:.1f}",
    )


def million() -> Iterator[tuple[str, ...]]:
    for name in ("disk_offset_asymmetric", "globoidal_tool_changer"):
        points = scans.scanned(scans.as_trimesh(scans.design_of(name).solid()), 10**6)[0]
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "scan.xyz"
            np.savetxt(path, scans.posed(points, scans.random_pose(0)), "%.4f")
            design, began = f"load({str(example_path(name))!r})", time.perf_counter()
            memory = peak_memory(
                "from cam_cadquery import load\n"
                f"assert {design}.verify({str(path)!r}, 0.02, align=True, report='{folder}/a').ok"
            )
        yield f"`{name}`", f"{time.perf_counter() - began:.0f} s", f"{memory:.0f} MB"


def section() -> str:
    heading = (
        "Example | Bump of 15 µm, 0.6 mm across | Bump of 1 µm, 0.02 mm across | Sound scan, µm | "
        "Scan worn by 80 µm | `smallest_defect`, mm"
    )
    return f"""## Inspection

`python -m benchmarks.inspection` writes this section. A bump is fused to the solid, and its column
is the height that `verify` finds. A scan is 40,000 points with ±2 µm of noise in a random pose,
judged at 0.02 mm with `--align`.

{table(heading, (form(name, seed) for seed, name in enumerate(scans.FORMS)))}

A million such points in a text file, from a cold start, with `--align` and the report:

{table("Example | Time | Memory", million())}
"""


if __name__ == "__main__":
    write_section(section())
