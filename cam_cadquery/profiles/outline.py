"""Closed outlines in the XY plane, and the flat parts that they bound."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..core.errors import BuildError
from ..core.numerics import Z_AXIS, Array, cross, gauss_rule, norm, rotate, vector
from ..core.splines import Spline


@dataclass(frozen=True)
class Arc:
    """From `start` about `centre`, counter-clockwise about `axis` when `sweep` is positive."""

    centre: Array
    start: Array
    sweep: float
    axis: Array = field(default_factory=lambda: Z_AXIS)

    def __call__(self, share: Array) -> Array:
        return self.centre + rotate(self.start - self.centre, self.axis, share * self.sweep)

    @property
    def radius(self) -> float:
        return float(np.linalg.norm(self.start - self.centre))


def circle(centre: Array, radius: float) -> Arc:
    return Arc(centre, centre + vector(radius, 0), 360)


def line(start: Array, end: Array) -> Spline:
    return Spline(np.array([0.0, 1.0]), np.array([start, end]), degree=1)


Outline = list[Arc | Spline]
_MOST_ROUNDS = 200


def along(curve: Arc | Spline, share: Array) -> Array:
    """Points at shares from 0 to 1 of the curve's parameter."""
    if isinstance(curve, Arc):
        return curve(share)
    return curve(curve.breaks[0] + share * (curve.breaks[-1] - curve.breaks[0]))


def area(outline: Outline) -> float:
    """The enclosed area, positive for a counter-clockwise outline, by Green's theorem."""
    total = 0.0
    for curve in outline:
        if isinstance(curve, Arc):
            chord = curve(np.array(1.0)) - curve.start
            total += curve.radius**2 * np.radians(curve.sweep) + cross(curve.centre, chord)[2]
        else:
            # Five points to a span are exact for a quintic times its derivative.
            t, weights = gauss_rule(curve.breaks, 5)
            total += float(cross(curve(t), curve.derivative(t))[:, 2] @ weights)
    return float(total / 2)


def polygon(outline: Outline, tolerance: float) -> Array:
    """Corners of a closed polygon within `tolerance` of the outline; the first is not repeated."""
    return np.concatenate([along(curve, _chords(curve, tolerance)[:-1]) for curve in outline])


def _chords(curve: Arc | Spline, tolerance: float) -> Array:
    """Shares of a curve's parameter between which chords stay within `tolerance` of it."""
    if isinstance(curve, Arc):
        widest = 2 * np.degrees(np.arccos(max(1 - tolerance / curve.radius, 0.99)))
        return np.linspace(0, 1, int(abs(curve.sweep) / widest) + 2)
    shares = (curve.breaks - curve.breaks[0]) / np.ptp(curve.breaks)
    for _ in range(_MOST_ROUNDS):
        inner = np.linspace(shares[:-1], shares[1:], 9, axis=1)
        points = along(curve, inner.ravel()).reshape(-1, 9, 3)
        chords = points[:, -1:] - points[:, :1]
        sags = 1.03 * (norm(cross(points - points[:, :1], chords)) / norm(chords)).max(axis=1)
        if sags.max() <= tolerance:
            return shares
        if not np.isfinite(sags).all():
            break
        # Equidistribution: a chord's sag grows as the square of its length, so level it out.
        need = np.cumsum(np.append(0, np.sqrt(sags / tolerance).clip(0.3)))
        count = max(len(shares), int(1.05 * need[-1]))
        shares = np.interp(np.linspace(0, need[-1], count + 1), need, shares)
    raise BuildError(
        f"no polygon follows the profile within {tolerance:.2g} mm. Use a larger tolerance."
    )


def sparing(wall: float, tolerance: float) -> float:
    """A tolerance that is fine enough to leave a thin wall standing."""
    return min(tolerance, wall / 3) if wall > 0 else tolerance


@dataclass(frozen=True)
class Groove:
    """The ring between two outlines, sunk into a plate's top."""

    outer: Outline
    inner: Outline
    depth: float


@dataclass(frozen=True)
class Plate:
    """An outline with holes, from z = 0 to `width`."""

    outline: Outline
    holes: list[Outline]
    width: float
    wall: float = np.inf
    """The thinnest beside a hole or a groove."""
    groove: Groove | None = None
    chamfer: float = 0.0
    """On both edges of the outline."""

    @property
    def deviation(self) -> float:
        flanks = [*self.groove.outer, *self.groove.inner] if self.groove else self.outline
        fitted = (curve.deviation for curve in flanks if isinstance(curve, Spline))
        return max(fitted, default=0.0)
