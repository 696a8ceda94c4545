"""NumPy arrays as the kernel's points, curves and edges."""

from __future__ import annotations

from typing import Any

import cadquery as cq
import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeWire
from OCP.Geom import Geom_BSplineCurve, Geom_Circle
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.TColgp import TColgp_Array1OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

from ..core.numerics import Array
from ..core.splines import Spline
from ..profiles.outline import Arc, Outline


def filled(kind: Any, values: list[Any]) -> Any:
    array = kind(1, len(values))
    for index, value in enumerate(values, 1):
        array.SetValue(index, value)
    return array


def knot_arrays(breaks: Array, degree: int) -> tuple[Any, Any]:
    """Distinct knots and their multiplicities."""
    repeats = [degree + 1, *[1] * (len(breaks) - 2), degree + 1]
    return filled(TColStd_Array1OfReal, breaks.tolist()), filled(TColStd_Array1OfInteger, repeats)


def spline_curve(spline: Spline) -> Geom_BSplineCurve:
    poles = filled(TColgp_Array1OfPnt, [gp_Pnt(*pole) for pole in spline.poles.tolist()])
    return Geom_BSplineCurve(poles, *knot_arrays(spline.breaks, spline.degree), spline.degree)


def circle_curve(arc: Arc) -> Geom_Circle:
    """Its parameter runs from 0 at the arc's start, in radians."""
    axis, reference = gp_Dir(*arc.axis * np.sign(arc.sweep)), gp_Dir(*(arc.start - arc.centre))
    return Geom_Circle(gp_Ax2(gp_Pnt(*arc.centre), axis, reference), arc.radius)


def _edge(curve: Arc | Spline) -> Any:
    if isinstance(curve, Arc):
        return BRepBuilderAPI_MakeEdge(circle_curve(curve), 0, np.radians(abs(curve.sweep))).Edge()
    if curve.degree == 1:
        return BRepBuilderAPI_MakeEdge(*(gp_Pnt(*pole) for pole in curve.poles)).Edge()
    return BRepBuilderAPI_MakeEdge(spline_curve(curve)).Edge()


def edge(curve: Arc | Spline) -> cq.Edge:
    return cq.Edge(_edge(curve))


def wire(outline: Outline) -> cq.Wire:
    builder = BRepBuilderAPI_MakeWire()
    for curve in outline:
        builder.Add(_edge(curve))
    return cq.Wire(builder.Wire())
