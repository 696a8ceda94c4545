"""What DXF and SVG share: each flat part as loops on layers, allowing for the kerf."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..core.errors import InputError
from ..core.numerics import norm
from ..mechanisms.base import Mechanism
from ..profiles.outline import Groove, Outline, polygon, sparing
from .names import numbered

Layers = dict[str, list[Outline]]


def _width(groove: Groove, tolerance: float) -> float:
    """Where the roller is nearest the axis, it spans the groove along a radius."""
    outer, inner = (norm(polygon(flank, tolerance)).min() for flank in (groove.outer, groove.inner))
    return float(outer - inner)


def _check_slot(name: str, width: float, kerf: float) -> None:
    """A beam that cannot enter a slot would leave it out, or cut it too wide."""
    if kerf >= width:
        raise InputError(f"the kerf is as wide as the {name}, or wider. Use a smaller kerf.")


def part_drawings(mechanism: Mechanism, name: str) -> Iterator[tuple[str, Layers, float]]:
    """Each part's name and layers, and how far arcs may yet stray from those."""
    # A tenth of the tolerance goes to the spline, and the rest to the arcs that follow it.
    tolerance, kerf = mechanism.settings.dxf_tolerance, mechanism.settings.kerf
    plates = mechanism.plates_within(tolerance / 10)
    tolerance = sparing(min((plate.wall for plate in plates), default=math.inf), tolerance)
    if (bore := mechanism.settings.bore) and bore.keyway:
        _check_slot("keyway", bore.keyway.width, kerf)

    def cut(outline: Outline, is_hole: bool) -> Outline:
        if not kerf:
            return outline
        from ..profiles.sweeps.kerf import beam_path

        return beam_path(outline, kerf, is_hole, 0.8 * tolerance)

    for part, plate in numbered(name, plates):
        layers = {
            "PROFILE": [cut(plate.outline, False)],
            "HOLES": [cut(hole, True) for hole in plate.holes],
        }
        if groove := plate.groove:
            if kerf:
                _check_slot("groove", _width(groove, tolerance), kerf)
            layers["GROOVE"] = [cut(groove.outer, True), cut(groove.inner, False)]
        yield part, layers, (0.1 if kerf else 0.9) * tolerance
    for part, slab in mechanism.flat_parts().items():
        layers = {
            "PROFILE": [cut(slab.outline, False)],
            "HOLES": [cut(one, True) for one in slab.holes],
        }
        yield f"parts/{part}", layers, (0.1 if kerf else 0.9) * tolerance
