"""What a part is cut from."""

from __future__ import annotations

import cadquery as cq

from ..core.numerics import Array
from ..profiles.bore import Bore
from ..profiles.outline import Outline
from .geometry import wire
from .guard import kernel_error, kernel_errors
from .plate import prism


def flat_stock(corners: Array, thickness: float) -> cq.Solid:
    (x, y), (length, width) = corners[0], corners[1] - corners[0]
    return cq.Solid.makeBox(length, width, thickness, (x, y, 0))


def turned_stock(section: Outline, bore: Bore | None) -> cq.Solid:
    """From its section in the XZ plane."""
    with kernel_errors():
        face = cq.Face.makeFromWires(wire(section))
        solids = [cq.Solid.revolve(face, 360, (0, 0, 0), (0, 0, 1))]
        if bore:
            box = solids[0].BoundingBox()
            hole = prism(bore.outline(), [], box.zlen + 2).translate(cq.Vector(0, 0, box.zmin - 1))
            solids = solids[0].cut(hole).Solids()
        if len(solids) != 1 or not solids[0].isValid():
            raise kernel_error("could not turn the blank")
    return solids[0]
