"""The examples' programs, and seeded designs that are each proved or refused.

python -m benchmarks.machining [COUNT [FIRST_SEED]]
"""

import multiprocessing
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

from benchmarks.page import table, write_section
from cam_cadquery import DesignError
from tests.machining import simulator
from tests.machining.designs import programs, seeded, with_cutter
from tests.samples import example

CUTTERS = {
    "disk_offset_asymmetric": (6, 0),
    "disk_face_groove": (8, 0),
    "parallel_indexer": (6, 0),
    "cycloid_two_discs": (5, 0),
    "barrel_slide": (10, 0),
    "barrel_end_cam": (8, 5),
    "barrel_zoom_tube": (3, 0),
    "barrel_cup_machine": (20, 5),
    "globoidal_indexer": (16, 0),
    "globoidal_tool_changer": (10, 0),
}


def examples() -> Iterator[tuple[object, ...]]:
    for name, (diameter, angle) in CUTTERS.items():
        design = with_cutter(example(name), diameter, cutter_angle=angle)
        design.solids()
        began, found = time.perf_counter(), programs(design)
        seconds, (text, proof) = (
            (time.perf_counter() - began) / len(found),
            (found[0].text, found[0].proof),
        )
        microns = (f"{1000 * worst.size:.1f}" for worst in (proof.gouge, proof.left))
        yield f"`{name}`", diameter, *microns, len(text) // 1000, f"{seconds:.1f}"


def outcome(number: int) -> str:
    design, words = seeded(number), "proved"
    try:
        try:
            programs(design)
        except DesignError as error:
            cause = next(
                (one.code for one in design.check().findings if one.level == "error"), "proof"
            )
            words = f"refused for `{cause}`, with no remedy"
            if cause == "proof" or not error.remedies:
                print(number, error, file=sys.stderr)
            if not error.remedies:
                return words
            words = f"refused for `{cause}`, and proved with its remedy"
            design = design.replace(**error.remedies[0])
        gouge, left = simulator.gouge_and_left(design, programs(design)[0].text, count=150)
        # The simulator's steps cost more with a small cutter, and it takes tabs for stock.
        limit = design.machining.tolerance + simulator.SPACING**2 / design.machining.cutter_diameter
        assert gouge < limit and (left < limit or design.machining.tabs), (gouge, left)
    except Exception as error:
        print(number, repr(error), file=sys.stderr)
        return "**wrong**"
    return words


def section(count: int = 100, first: int = 0) -> str:
    rows = list(examples())
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        outcomes = Counter(pool.map(outcome, range(first, first + count)))
    return f"""## G-code

`python -m benchmarks.machining` writes this section. The time is for one part's paths, text and
proof, with the solid already made.

{table("Example | Cutter, mm | Gouge, µm | Left, µm | Size, kB | Time, s", rows)}

{count} seeded cams of every kind and form, with cutters and controls that need not suit them. Each
program is also read by LinuxCNC's `rs274`, and measured by the tests' own simulator.

{table("Outcome | Designs", outcomes.most_common())}
"""


if __name__ == "__main__":
    write_section(section(*map(int, sys.argv[1:])))
