"""The upright faces of a plate, in the order in which they are cut."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...core.numerics import Array
from ...profiles.outline import Outline, Plate, polygon
from ...profiles.sweeps.cutter import PLANE
from .loops import Loop

# Of the polygons that stand for exact curves, in millimetres.
SAG = 5e-5
_SPACING = 0.2


def as_rows(points: Array) -> Array:
    return np.ascontiguousarray(np.column_stack([points.real, points.imag]))


def distances(points: Array, corners: Array, sides: Array | None = None) -> Array:
    """To a closed polygon, or to those of its `sides` that are numbered."""
    import igl

    sides = np.arange(len(corners)) if sides is None else sides
    if not (len(points) and len(sides)):
        return np.full(len(points), np.inf)
    ends = np.column_stack([sides, (sides + 1) % len(corners)]).astype(np.int64)
    return np.sqrt(igl.point_mesh_squared_distance(as_rows(points), as_rows(corners), ends)[0])


def encloses(corners: Array, points: Array) -> Array:
    """By the winding number."""
    spokes = corners - points[:, None]
    return abs(np.angle(np.roll(spokes, -1, axis=1) * spokes.conjugate()).sum(axis=1)) > np.pi


@dataclass(frozen=True, eq=False)
class Wall:
    name: str
    outline: Outline
    is_hole: bool
    """Whether the cutter runs inside it."""
    depth: float | None = None
    """Of a groove. Other walls go through."""
    facing: Outline | None = None
    """A groove's other wall."""
    _loops: dict[float, Loop] = field(default_factory=dict)

    @cached_property
    def points(self) -> Array:
        corners = polygon(self.outline, SAG) @ PLANE
        closed = np.append(corners, corners[0])
        ends = np.append(0, np.ceil(abs(np.diff(closed)) / _SPACING).clip(1).cumsum())
        return np.interp(np.arange(ends[-1]), ends, closed)

    @cached_property
    def free(self) -> complex:
        """A point on the cutter's side, far from the wall."""
        if not self.is_hole:
            return complex(10 * abs(self.points).max() + 1000)
        if self.facing:
            return 0j
        centre = np.average(self.points, weights=abs(np.roll(self.points, 1) - self.points))
        if self.has_corners:
            # A keyway or a flat draws the mean away from the centre of the largest circle.
            steps = np.linspace(-1, 1, 11)
            grid = (steps + 1j * steps[:, None]).ravel() * abs(self.points - centre).max()
            for scale in 0.5 ** np.arange(22):
                trials = centre + scale * grid
                trials = trials[encloses(self.points, trials)]
                centre = trials[distances(trials, self.points).argmax()]
        return complex(centre)

    @cached_property
    def room(self) -> float:
        """The largest radius that fits in the hole or the groove."""
        if self.facing:
            return float(distances(polygon(self.facing, SAG) @ PLANE, self.points).min()) / 2
        return float(distances(np.array([self.free]), self.points)[0]) if self.is_hole else np.inf

    @property
    def has_corners(self) -> bool:
        """A bore with a keyway or flats, which no round cutter can finish."""
        return self.is_hole and not self.facing and len(self.outline) > 1

    def path(self, distance: float, tolerance: float) -> Loop:
        """For climb milling: the wall is on the right."""
        if tolerance not in self._loops:
            self._loops[tolerance] = Loop.along(self.outline, self.is_hole, tolerance)
        # A cutter that fills its hole still needs a path, however small.
        fitting = distance if self.facing else min(distance, self.room - 1e-5)
        return self._loops[tolerance].offset(fitting, self.free)


def walls_of(plate: Plate) -> list[Wall]:
    """The outline comes last, because it frees the part."""
    walls = [Wall(f"hole {n}", hole, is_hole=True) for n, hole in enumerate(plate.holes, 1)]
    if groove := plate.groove:
        walls += [
            Wall("inner flank", groove.inner, False, groove.depth, facing=groove.outer),
            Wall("outer flank", groove.outer, True, groove.depth, facing=groove.inner),
        ]
    return [*walls, Wall("outline", plate.outline, is_hole=False)]
