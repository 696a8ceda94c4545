"""Seeded cycloid drives with a housing, each searched for solids that overlap.

python -m benchmarks.drives [COUNT]
"""

import sys
from collections import Counter

from benchmarks.page import table, write_section
from tests.drives.designs import mended, overlaps, seeded
from tests.fit import exported, read_step, read_stl


def outcome(seed: int) -> str:
    design = mended(given := seeded(seed))
    files = exported(design, "parts")
    solids = [read_step(data) for name, data in files.items() if name.endswith("step")]
    sound = all(len(one.Solids()) == 1 and one.isValid() for one in solids)
    sound &= all(read_stl(data).is_volume for name, data in files.items() if name.endswith("stl"))
    if (found := overlaps(design)) or not sound:
        print(seed, sound, found, file=sys.stderr)
        return "**wrong**"
    return "sound" if design is given else "refused, and sound with its remedy"


def section(count: int = 30) -> str:
    return f"""## Cycloid drives

`python -m benchmarks.drives` writes this section. In a sound drive each part is one valid solid
with a closed mesh, and the kernel finds no two solids that overlap at 12 angles over a turn of the
output.

{table("Outcome | Seeded drives", Counter(map(outcome, range(count))).most_common())}
"""


if __name__ == "__main__":
    write_section(section(*map(int, sys.argv[1:])))
