"""Unions and cuts whose result is measured, because the kernel's can be wrong and still "valid"."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import cadquery as cq
import numpy as np
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepClass3d import BRepClass3d_SolidClassifier
from OCP.gp import gp_Pnt
from OCP.TopAbs import TopAbs_OUT
from OCP.TopTools import TopTools_ListOfShape

from ..core.errors import BuildError
from ..core.numerics import Array
from .guard import kernel_errors
from .samples import Faces

_MOST_FACES = 40
# A probe stands this share of its solid's size off the face that it belongs to.
_STAND_OFF = 1e-3


def _listed(solids: Sequence[cq.Solid]) -> TopTools_ListOfShape:
    shapes = TopTools_ListOfShape()
    for solid in solids:
        shapes.Append(solid.wrapped)
    return shapes


def _probes(solid: cq.Solid) -> Array:
    """Points just inside and just outside each of a solid's largest faces."""
    faces = Faces(solid)
    firsts = np.flatnonzero(np.diff(faces.owners, prepend=-1))
    by_face = np.split(faces.surface.areas, firsts[1:])
    largest = np.argsort([-one.sum() for one in by_face])[:_MOST_FACES]
    triangles = np.array([firsts[face] + by_face[face].argmax() for face in largest])
    weights = np.tile([0.29, 0.34, 0.37], (len(triangles), 1))
    _, points, normals = faces.at(*faces.parameters(triangles, weights)[:2])
    step = _STAND_OFF * solid.BoundingBox().DiagonalLength * normals
    return np.concatenate([points - step, points + step])


def _membership(solids: Sequence[cq.Solid]) -> Callable[[Array], bool]:
    """Whether a point lies in any of the solids."""
    tests = [
        (one.BoundingBox().wrapped, BRepClass3d_SolidClassifier(one.wrapped)) for one in solids
    ]

    def holds(point: Array) -> bool:
        place = gp_Pnt(*point.tolist())
        for box, classifier in tests:
            if not box.IsOut(place):
                classifier.Perform(place, 1e-7)
                if classifier.State() != TopAbs_OUT:
                    return True
        return False

    return holds


def _is_true(
    result: cq.Shape, bases: Sequence[cq.Solid], tools: Sequence[cq.Solid], cut: bool
) -> bool:
    """Whether the result holds the points that it should, and no others."""
    in_base, in_tool, in_result = map(_membership, (bases, tools, result.Solids()))

    def is_wrong(point: Array) -> bool:
        if cut:
            return in_result(point) != (in_base(point) and not in_tool(point))
        return in_result(point) != (in_base(point) or in_tool(point))

    for solid in (*bases, *tools):
        # One ray can graze an edge and be miscounted, so a probe's neighbours must agree with it.
        nudges = _STAND_OFF / 3 * solid.BoundingBox().DiagonalLength * np.eye(3)
        for point in _probes(solid):
            if is_wrong(point) and sum(map(is_wrong, point + nudges)) >= 2:
                return False
    return True


def combined(bases: Sequence[cq.Solid], tools: Sequence[cq.Solid], cut: bool) -> cq.Shape:
    """The union of all the solids, or what the tools leave of the bases. Any may overlap."""
    with kernel_errors():
        operation = BRepAlgoAPI_Cut() if cut else BRepAlgoAPI_Fuse()
        # Each is an argument of its own: the solids of one compound must not overlap or touch.
        operation.SetArguments(_listed(bases))
        operation.SetTools(_listed(tools))
        operation.SetNonDestructive(True)
        operation.Build()
        if operation.IsDone() and not operation.Shape().IsNull():
            result = cq.Shape.cast(operation.Shape())
            if result.isValid() and _is_true(result, bases, tools, cut):
                return result
    raise BuildError(
        f"the CAD kernel got the {'cut' if cut else 'union'} wrong, as it may where two faces "
        "nearly coincide. Move the parts so that such faces meet exactly or stand 0.01 mm apart, "
        "or keep the parts separate with combine=False."
    )
