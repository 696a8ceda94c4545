"""A globoidal cam's blank: a cylinder that is hollowed to a throat round the turret."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ...core.numerics import Array, cross, dot, norm, vector
from ...profiles.spatial.blank import ROLLER_MARGIN, Blank
from ...profiles.spatial.revolved import Torus

# The lowest end wall that is no feather edge, as a share of the groove's depth.
_LOWEST_WALL = 0.15
# The least half angle of a throat, in radians. A shallower one would graze the cylinder.
_LEAST_THROAT = 0.1


@dataclass(frozen=True)
class GloboidalBlank(Blank):
    """Levels are distances from the circle on which the turret's centre runs round the cam."""

    centre: float

    def level(self, points: Array) -> Array:
        return np.hypot(self.centre - np.hypot(points[..., 0], points[..., 1]), points[..., 2])

    def across(self, points: Array) -> Array:
        # The angle about the turret's centre, as an arc length on the floor.
        inward = self.centre - np.hypot(points[..., 0], points[..., 1])
        return self.floor * np.arctan2(points[..., 2], inward)

    def place(self, across: float, level: float) -> Array:
        angle = across / self.floor
        return np.array([self.centre - level * math.cos(angle), level * math.sin(angle)])

    def surface_at(self, level: float) -> Torus:
        return Torus(self.centre, level)

    def may_touch(self, tip: Array, root: Array, radius: float) -> Array:
        # The half angle that a roller fills, seen from the turret's centre, and 3° to spare.
        spread = ROLLER_MARGIN * math.asin(min(radius / self.top, 1)) + 0.05
        nearest = np.minimum(abs(self.across(tip)), abs(self.across(root)))
        return nearest < self.floor_end + self.floor * spread

    def resting(self, centres: Array, axes: Array, radius: float, level: float) -> Array:
        # On the sphere about the turret's centre, which touches the torus from inside.
        spokes = vector(self.centre, 0) - centres
        aside = (norm(cross(spokes, axes)) + radius).clip(0, level)
        return dot(spokes, axes) - np.sqrt(level**2 - aside**2)

    def same_side(self, points: Array, tips: Array) -> Array:
        # Continued the other way, a roller's axis comes out on the far side of the turret.
        apart = abs(self.across(points) - self.across(tips)) / self.floor
        return super().same_side(points, tips) & (apart < math.pi / 2)

    def _meets_cylinder(self, level: float) -> float:
        """The place across at which the torus of a level leaves the blank's cylinder."""
        return self.floor * math.acos(max(-1, min((self.centre - self.radius) / level, 1)))

    @cached_property
    def floor_end(self) -> float:
        # The floor runs out through the cylinder or through the end face, whichever comes first.
        sine = self.length / 2 / self.floor
        at_face = self.floor * math.asin(sine) if sine < 1 else math.inf
        return min(self._meets_cylinder(self.floor), at_face)

    @property
    def least_setback(self) -> float:
        """Ribs that ran on to where the floor meets the cylinder would end in a feather edge."""
        return max(0, self.floor_end - self._meets_cylinder(self.floor - _LOWEST_WALL * self.depth))

    @cached_property
    def corner(self) -> float:
        return self._meets_cylinder(self.top)

    def rim_level(self, across: float) -> float:
        if abs(across) < self.corner:
            return self.top
        # Beyond the corner the rim is the cylinder.
        return (self.centre - self.radius) / math.cos(across / self.floor)

    def deeper_throats(self, step: float) -> list[Self]:
        if not 0 < self.corner < self.floor_end:
            return [self]
        first = max(self.corner, _LEAST_THROAT * self.floor)
        tops = (self.rim_level(first + step * index) for index in range(12))
        # The ribs may lose up to a quarter of their height.
        found = [replace(self, top=top) for top in tops if top < self.top + self.depth / 4]
        return found or [self]
