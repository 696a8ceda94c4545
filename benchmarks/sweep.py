"""Seeded designs of every kind and form. Each is refused, or is built and must fit its follower.

python -m benchmarks.sweep [COUNT] [--log FILE] [--workers N]

Each result goes to the log at once, and a run goes on from what is there. To try a design again,
remove its line.
"""

import argparse
import json
import multiprocessing
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from random import Random

import numpy as np

from benchmarks.page import table, write_section
from cam_cadquery import Design
from cam_cadquery.designs.base import mechanism_of
from tests import random_designs
from tests.barrels import designs as barrels
from tests.barrels.fit import barrel_faults
from tests.drives import designs as drives
from tests.fit import exported, mesh_faults, profile_error, read_step, spatial_faults
from tests.forms import designs as flats
from tests.forms.fit import flat_faults

FORMS = [*random_designs.KINDS, *flats.FORMS, *barrels.FORMS, "housing", "train"]
_SIZES = (8, 40, 100, 300)
_LOG = Path(tempfile.gettempdir()) / "cam-cadquery-sweep.jsonl"


def _train(random: Random) -> Design:
    design = random_designs.valve(random, 40)
    if mechanism_of(design).tracks[0].turns:
        return design.replace(valve={"arm_length": 60, "rest_angle": random.uniform(-15, 5)})
    return design.replace(valve={"ratio": random.uniform(1, 2), "lash": 0.05})


def design_of(number: int) -> Design:
    form, seed = FORMS[number % len(FORMS)], number // len(FORMS)
    if form in random_designs.KINDS:
        return random_designs.KINDS[form](Random(number), _SIZES[seed % len(_SIZES)])
    if form in ("housing", "train"):
        return drives.seeded(seed) if form == "housing" else _train(Random(number))
    return (flats if form in flats.FORMS else barrels).seeded(form, seed)


def _own_faults(design: Design) -> list[str]:
    """A spatial solid is refused unless the rollers fit it. A plate gets `verify`'s gauges here."""
    mechanism = mechanism_of(design)
    if not all(solid.isValid() for solid in mechanism.solids):
        return ["not valid"]
    for reference in mechanism.references if mechanism.flat else ():
        walls = [face for face in reference.solid.Faces() if face.geomType() != "PLANE"]
        points = []
        for face in walls[:: len(walls) // 40 + 1]:
            first, last, low, high = face.uvBounds()
            places = np.linspace(first, last, 9)[1::2]
            points += [face.positionAt(u, (low + high) / 2).toTuple() for u in places]
        gaps = reference.approach(np.array(points))[0].gaps
        if not abs(gaps.min()) <= mechanism.settings.tolerance:
            return [f"the least gap is {gaps.min():.2g}"]
    return []


def _independent_faults(form: str, design: Design) -> list[str]:
    parts = [read_step(data) for data in exported(design, "step").values()]
    if form in flats.FORMS:
        return flat_faults(design, parts)
    if form in barrels.FORMS:
        return barrel_faults(design, *parts)
    if not mechanism_of(design).flat:
        return spatial_faults(design, *parts)
    # The tests' pins stand on the circle for which the disc is made.
    if shift := getattr(design, "pin_circle_shift", 0):
        made = {"pin_circle_radius": design.pin_circle_radius - shift, "pin_circle_shift": 0}
        design = design.replace(**made, housing=None)
    error = profile_error(design, parts[0])
    return [f"off by {error:.2g}"] * (not error < design.tolerance) + mesh_faults(design)


def judge(number: int) -> dict[str, object]:
    form = FORMS[number % len(FORMS)]
    result = {"number": number, "form": form}
    try:
        design = design_of(number)
        if not mechanism_of(design).faults.ok:
            return result | {"outcome": "refused"}
        measured = number // len(FORMS) % 10 == 0
        faults = _own_faults(design) + (_independent_faults(form, design) if measured else [])
    except Exception as error:
        faults = [repr(error)[:300]]
    if faults:
        return result | {"outcome": "wrong", "faults": faults}
    return result | {"outcome": "measured" if measured else "fit"}


def section(count: int = 10_000, log: Path = _LOG, workers: int = 2) -> str:
    log.touch()
    # A run that was cut off may have left half a line.
    lines = [line for line in log.read_text().splitlines() if line.endswith("}")]
    results = {one["number"]: one for one in map(json.loads, lines)}
    left = [number for number in range(count) if number not in results]
    with multiprocessing.get_context("spawn").Pool(workers) as pool, log.open("a") as file:
        for result in pool.imap_unordered(judge, left):
            results[result["number"]] = result
            print(json.dumps(result), file=file, flush=True)
    counts = defaultdict(Counter)
    for number in range(count):
        for name in (f"`{results[number]['form']}`", "All"):
            counts[name][results[number]["outcome"]] += 1
    counts["All"] = counts.pop("All")
    rows = (
        (name, one["refused"], one["fit"] + one["measured"], one["measured"], one["wrong"])
        for name, one in counts.items()
    )
    return f"""## Seeded designs

`python -m benchmarks.sweep` writes this section, from {count:,} designs. One that fits is a valid
solid on whose faces the follower was run. Of every tenth seed, the exported STEP is also measured
with the tests' own kinematics.

{table("Form | Refused | Fit | Of those, measured | Wrong", rows)}
"""


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=10_000)
    parser.add_argument("--log", type=Path, default=_LOG)
    parser.add_argument("--workers", type=int, default=2)
    write_section(section(**vars(parser.parse_args())))
