"""The edge that a chamfer leaves on a plate's face: its outline, set in curve by curve."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..core.errors import DesignError
from ..core.numerics import Z_AXIS, Array, Function, cross, dot, norm, unit
from ..core.splines import Spline, fit
from .outline import Arc, Outline, along, area, line

# In millimetres. Nothing runs on a chamfer, but its faces must meet.
_TOLERANCE = 5e-5
_SHARES = np.linspace(0, 1, 65)


def _heading(curve: Arc | Spline, shares: Array) -> Array:
    if isinstance(curve, Arc):
        return unit(cross(Z_AXIS, curve(shares) - curve.centre)) * np.sign(curve.sweep)
    return unit(along(curve.derivative, shares))


def _parallel(curve: Arc | Spline, left: float) -> Function:
    return lambda shares: along(curve, shares) + left * cross(Z_AXIS, _heading(curve, shares))


def _too_large() -> DesignError:
    return DesignError("the chamfer is larger than a bend or a corner of the edge can take.")


def _meeting(before: Function, after: Function) -> Array:
    """The shares at which two curves cross beside a corner, by Newton's method."""
    shares, step = np.array([1.0, 0.0]), np.array([0, -1e-7, 1e-7])
    for _ in range(30):
        first, second = before(shares[0] + step), after(shares[1] + step)
        if norm(first[0] - second[0]) < 1e-9:
            return shares
        slopes = np.column_stack([first[2] - first[1], second[1] - second[2]])[:2] / 2e-7
        shares -= np.linalg.lstsq(slopes, (first[0] - second[0])[:2])[0].clip(-0.2, 0.2)
    raise _too_large()


def set_in(outline: Outline, distance: float) -> Outline:
    """One curve for each, with mitred corners."""
    curves = [_parallel(curve, distance * np.sign(area(outline))) for curve in outline]
    ends = np.tile([0.0, 1.0], (len(curves), 1))
    for index, after in enumerate(curves):
        if norm(curves[index - 1](np.ones(1)) - after(np.zeros(1)))[0] > distance / 500:
            ends[index - 1, 1], ends[index, 0] = _meeting(curves[index - 1], after)
    found = Outline()
    for curve, parallel, (first, last) in zip(outline, curves, ends, strict=True):
        shares = first + _SHARES * (last - first)
        points = parallel(shares)
        if last <= first or (dot(np.diff(points, axis=0), _heading(curve, shares[1:])) <= 0).any():
            raise _too_large()
        if isinstance(curve, Arc):
            found.append(Arc(curve.centre, points[0], curve.sweep * (last - first)))
        elif curve.degree == 1:
            found.append(line(points[0], points[-1]))
        else:
            # Over the same parameter as the wall's, so that the chamfer is ruled square to it.
            breaks = (curve.breaks - curve.breaks[0]) / np.ptp(curve.breaks)
            found.append(fit(_between(parallel, first, last), breaks, _TOLERANCE))
    return _closed(found)


def _between(function: Function, first: float, last: float) -> Function:
    return lambda shares: function(first + shares * (last - first))


def _closed(curves: Outline) -> Outline:
    """Two fits that are tangent but for their errors have parallels that just miss each other."""
    for index, after in enumerate(curves):
        before = curves[index - 1]
        if isinstance(after, Spline):
            curves[index] = replace(
                after, poles=np.vstack([along(before, np.ones(1)), after.poles[1:]])
            )
        elif isinstance(before, Spline):
            curves[index - 1] = replace(before, poles=np.vstack([before.poles[:-1], after.start]))
    return curves
