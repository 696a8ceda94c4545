"""The turned part before its grooves are cut: a core, and round it the ring that holds the ribs.

A point of the ring has a `level`, between the floor's and the top's, and a place `across` it.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from ...core.numerics import Array, Function, cross, dot, unit
from .revolved import Cone, Revolved, meridian

SIDES = (-1, 1)
# `may_touch` takes a roller as this much wider, to be safe when it stands askew.
ROLLER_MARGIN = 1.3


@dataclass(frozen=True)
class Band:
    """A stretch of the outline in (r, z), with the material on its left."""

    start: Array
    end: Array
    surface: Revolved
    exposed: Literal["always", "rib", "groove"]
    """Where round the cam the band is part of the surface."""

    def reversed(self) -> Band:
        return replace(self, start=self.end, end=self.start)


@dataclass(frozen=True)
class Border:
    """A surface that trims the flanks; `margin` is positive for points inside it."""

    surface: Revolved
    margin: Function


@dataclass(frozen=True)
class Blank(ABC):
    radius: float
    length: float
    floor: float
    top: float
    setbacks: tuple[float, float]
    """How far each end of the ribs stands back from the floor's end, at −Z and at +Z."""

    @abstractmethod
    def level(self, points: Array) -> Array: ...

    @abstractmethod
    def across(self, points: Array) -> Array:
        """Millimetres from the middle plane, measured along the floor."""

    @abstractmethod
    def place(self, across: float, level: float) -> Array:
        """(r, z)."""

    @abstractmethod
    def surface_at(self, level: float) -> Revolved: ...

    @abstractmethod
    def may_touch(self, tip: Array, root: Array, radius: float) -> Array:
        """False for rollers, in the world's frame, that are surely clear of the ring."""

    @abstractmethod
    def resting(self, centres: Array, axes: Array, radius: float, level: float) -> Array:
        """How far a disc, in the world's frame, must go up a roller's axis to rest on a level."""

    @property
    @abstractmethod
    def floor_end(self) -> float: ...

    @property
    def least_setback(self) -> float:
        return 0.0

    @property
    def corner(self) -> float:
        """The place across at which the top gives way to the blank's cylinder."""
        return math.inf

    @property
    def depth(self) -> float:
        return abs(self.floor - self.rim_level(0))

    def same_side(self, points: Array, tips: Array) -> Array:
        """False for points that a roller with its tip there could meet only if it were endless."""
        # A roller's axis, continued, comes out again on the far side of the cam.
        return (points[:, :2] * tips[:, :2]).sum(axis=1) > 0

    def rim_level(self, across: float) -> float:
        return self.top

    def deeper_throats(self, step: float) -> list[Self]:
        """This blank, then any alternatives whose corner stands farther and farther out."""
        return [self]

    def height(self, level: Any) -> Any:
        """0 at the floor and 1 at the top."""
        return (level - self.floor) / (self.top - self.floor)

    def wall(self, side: int) -> float:
        """The place across at which the ribs end."""
        return side * (self.floor_end - self._setback(side))

    def _setback(self, side: int) -> float:
        return self.setbacks[SIDES.index(side)]

    def margin(self, points: Array) -> Array:
        """Positive for points between the floor and the top that lie inside the ring."""
        return np.minimum.reduce([border.margin(points) for border in self.borders])

    @cached_property
    def floor_surface(self) -> Revolved:
        return self.surface_at(self.floor)

    @cached_property
    def top_surface(self) -> Revolved:
        return self.surface_at(self.top)

    @cached_property
    def _cylinder(self) -> Cone:
        return Cone(np.array([self.radius, 0.0]), np.array([0.0, 1]))

    def _end_bands(self, side: int) -> list[Band]:
        """From the axis to the top of one end wall, which is the last band."""
        height, wall = side * self.length / 2, self.wall(side)
        edge, foot = self.place(side * self.floor_end, self.floor), self.place(wall, self.floor)
        axis, outside = np.array([0, height]), np.array([edge[0], height])
        crest = self.place(wall, self.rim_level(wall))
        # The end face, from the axis out to the floor's radius.
        face = Cone.through(axis, outside)
        bands = [Band(axis, outside, face, "always")]
        # A collar, if the floor ends short of the end face.
        if abs(edge[1] - height) > 1e-9:
            bands.append(Band(outside, edge, Cone.through(outside, edge), "always"))
        # The strip of floor that a setback lays bare all round.
        if self._setback(side):
            bands.append(Band(edge, foot, self.floor_surface, "always"))
        # The wall. Flush with the end face it shares that surface, so no edge parts the two.
        flush = abs(crest[1] - height) < 1e-9 and len(bands) == 1
        wall_surface = face if flush else Cone.through(foot, crest)
        return [*bands, Band(foot, crest, wall_surface, "rib")]

    @cached_property
    def _ends(self) -> list[list[Band]]:
        return [self._end_bands(side) for side in SIDES]

    @cached_property
    def bands(self) -> list[Band]:
        """The outline from the axis at −Z to the axis at +Z, over both ribs and grooves."""
        low, high = self._ends
        rim = self._rim_bands(low[-1].end, high[-1].end)
        # Floor and rim are alternatives: a groove shows the one, and a rib the other.
        floor = Band(low[-1].start, high[-1].start, self.floor_surface, "groove")
        return [*low, floor, *rim, *(band.reversed() for band in reversed(high))]

    def _rim_bands(self, start: Array, end: Array) -> list[Band]:
        """Over the ribs, from the crest of one end wall to that of the other."""
        # With no throat, the rim is the cylinder from wall to wall.
        if not self.corner:
            return [Band(start, end, self._cylinder, "rib")]
        top_start, top_end = (
            self.place(side * min(self.corner, abs(self.wall(side))), self.top) for side in SIDES
        )
        rim = [Band(top_start, top_end, self.top_surface, "rib")]
        if self._trimmed(-1):
            rim.insert(0, Band(start, top_start, self._cylinder, "rib"))
        if self._trimmed(1):
            rim.append(Band(top_end, end, self._cylinder, "rib"))
        return rim

    def _trimmed(self, side: int) -> bool:
        """Whether the blank's cylinder cuts the ribs down before they reach this wall."""
        return bool(abs(self.wall(side)) > self.corner)

    @cached_property
    def borders(self) -> list[Border]:
        """The floor and the top are not among them: a flank ends there by itself."""

        def inside_wall(side: int) -> Function:
            return lambda points: side * (self.wall(side) - self.across(points))

        def inside_cylinder(points: Array) -> Array:
            margin = self.radius - meridian(points)[..., 0]
            # At an end where the cylinder cuts nothing, every point counts as well inside.
            active = np.where(points[..., 2] < 0, self._trimmed(-1), self._trimmed(1))
            return np.where(active, margin, self.radius)

        borders = [
            Border(end[-1].surface, inside_wall(side))
            for end, side in zip(self._ends, SIDES, strict=True)
        ]
        if any(self._trimmed(side) for side in SIDES):
            borders.append(Border(self._cylinder, inside_cylinder))
        return borders


@dataclass(frozen=True)
class CylindricalBlank(Blank):
    """Levels are radii."""

    def level(self, points: Array) -> Array:
        return np.hypot(points[..., 0], points[..., 1])

    def across(self, points: Array) -> Array:
        return points[..., 2]

    def place(self, across: float, level: float) -> Array:
        return np.array([level, across])

    def surface_at(self, level: float) -> Cone:
        return Cone(np.array([level, 0.0]), np.array([0.0, 1]))

    def may_touch(self, tip: Array, root: Array, radius: float) -> Array:
        # The roller lies square to the cam's axis, so the rim of its tip comes nearest to that.
        axis = unit(root - tip)
        nearest = np.hypot(dot(tip, axis), (abs(cross(axis, tip)[..., 2]) - radius).clip(0))
        return (abs(tip[..., 2]) < self.length / 2 + ROLLER_MARGIN * radius) & (nearest < self.top)

    def resting(self, centres: Array, axes: Array, radius: float, level: float) -> Array:
        """With a negative radius, until the disc's far edge is at the level."""
        aside = (abs(cross(axes, centres)[..., 2]) - radius).clip(0, level)
        return np.sqrt(level**2 - aside**2) - dot(centres, axes)

    @property
    def floor_end(self) -> float:
        return self.length / 2
