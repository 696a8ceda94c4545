"""parts/: what must be made besides the cam, as STEP and STL, and a list of what must be bought."""

from __future__ import annotations

import csv
import io
from pathlib import Path

from ...mechanisms.base import Mechanism
from ...meshes.stl import binary_stl
from ..names import PARTS_LIST

_NAMES = ("ring", "eccentric", "output")


def _list(to_buy: dict[str, tuple[int, str]]) -> bytes:
    text = io.StringIO()
    rows = [(name.replace("_", " "), *rest) for name, rest in to_buy.items()]
    csv.writer(text, lineterminator="\n").writerows([("part", "count", "size"), *rows])
    return text.getvalue().encode()


def files(mechanism: Mechanism, name: str) -> dict[str, bytes]:
    if not (parts := mechanism.made_parts()):
        return {}
    from ...solids.bodies import sound_solid
    from ...solids.mesh import tessellate
    from ...solids.step import step_text

    found = {PARTS_LIST: _list(mechanism.to_buy())}
    for part in parts:
        solid = sound_solid(part)
        found[f"parts/{part.name}.step"] = step_text(part.name, solid)
        found[f"parts/{part.name}.stl"] = binary_stl(
            tessellate(solid, mechanism.settings.mesh_tolerance)
        )
    return found


def earlier_files(folder: Path, name: str) -> list[str]:
    parts = [f"parts/{part}.{suffix}" for part in _NAMES for suffix in ("step", "stl")]
    return [*parts, PARTS_LIST] if (folder / PARTS_LIST).is_file() else []
