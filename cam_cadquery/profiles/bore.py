"""The hole for the shaft: round, with a keyway or a flat, or a polygon."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..core.numerics import Array, rotate_z, vector
from ..core.schema import Angle, Size, Table
from .outline import Arc, Outline, circle, line


class Keyway(Table):
    """A slot `depth` beyond the bore on its centre line, at `angle` degrees from +X."""

    width: Size
    depth: Size
    angle: Angle = 0.0


@dataclass(frozen=True)
class Bore:
    radius: float
    keyway: Keyway | None = None

    @property
    def reach(self) -> float:
        """The hole's largest distance from the axis."""
        if not self.keyway:
            return self.radius
        return math.hypot(self.radius + self.keyway.depth, self.keyway.width / 2)

    @property
    def is_plain(self) -> bool:
        """Round, with no keyway or flat."""
        return len(self.outline()) == 1

    @property
    def dimensions(self) -> dict[str, float]:
        """As an inspector measures them. The name of one in degrees ends in "angle"."""
        sizes = {"bore": 2 * self.radius}
        if self.keyway:
            sizes |= {f"keyway_{name}": value for name, value in self.keyway}
        return sizes

    def measuring(self, *dimensions: float) -> Self:
        """This shape with other `dimensions`."""
        keys = dict(zip(Keyway.model_fields, dimensions[1:], strict=False))
        keyway = self.keyway and self.keyway.model_copy(update=keys)
        return replace(self, radius=dimensions[0] / 2, keyway=keyway)

    def distance(self, points: Array) -> Array:
        """From points (..., 3) to the hole; not above zero for a point in it."""
        to_circle = np.hypot(points[..., 0], points[..., 1]) - self.radius
        if not self.keyway:
            return to_circle
        local = rotate_z(points, -self.keyway.angle)
        # The signed distance to a box, which runs from the axis to the keyway's floor.
        half = (self.radius + self.keyway.depth) / 2
        x, y = abs(local[..., 0] - half) - half, abs(local[..., 1]) - self.keyway.width / 2
        return np.minimum(
            to_circle, np.hypot(x.clip(0), y.clip(0)) + np.maximum(x, y).clip(None, 0)
        )

    def outline(self) -> Outline:
        """Counter-clockwise."""
        if not self.keyway:
            return [circle(vector(0, 0), self.radius)]
        half, top = self.keyway.width / 2, self.radius + self.keyway.depth
        foot = math.sqrt(self.radius**2 - half**2)
        corners = vector(np.array([foot, top, top, foot]), np.array([-half, -half, half, half]))
        a, b, c, d = rotate_z(corners, self.keyway.angle)
        sweep = 360 - 2 * math.degrees(math.asin(half / self.radius))
        return [line(a, b), line(b, c), line(c, d), Arc(vector(0, 0), d, sweep)]


def _to_flat(local: Array, flat: float, half: float) -> Array:
    """From points to a flat at x = `flat` that reaches `half` to each side; negative behind it."""
    beyond, beside = local[..., 0] - flat, (abs(local[..., 1]) - half).clip(0)
    return np.where(beside > 0, np.hypot(beyond, beside), beyond)


@dataclass(frozen=True, kw_only=True)
class DBore(Bore):
    flat: float
    """From the axis."""
    angle: float

    @property
    def _half(self) -> float:
        return math.sqrt(max(self.radius**2 - self.flat**2, 0))

    @property
    def dimensions(self) -> dict[str, float]:
        return {"bore": 2 * self.radius, "flat_distance": self.flat, "flat_angle": self.angle}

    def measuring(self, *dimensions: float) -> Self:
        return replace(self, radius=dimensions[0] / 2, flat=dimensions[1], angle=dimensions[2])

    def distance(self, points: Array) -> Array:
        local, to_circle = rotate_z(points, -self.angle), super().distance(points)
        faces_flat = local[..., 0] * self.radius > self.flat * (to_circle + self.radius)
        return np.where(faces_flat, _to_flat(local, self.flat, self._half), to_circle)

    def outline(self) -> Outline:
        start, end = rotate_z(vector(self.flat, np.array([-self._half, self._half])), self.angle)
        sweep = 360 - 2 * math.degrees(math.acos(self.flat / self.radius))
        return [line(start, end), Arc(vector(0, 0), end, sweep)]


@dataclass(frozen=True, kw_only=True)
class PolygonBore(Bore):
    """Its `radius` is that to a flat."""

    sides: int
    angle: float

    @property
    def reach(self) -> float:
        return self.radius / math.cos(math.pi / self.sides)

    @property
    def dimensions(self) -> dict[str, float]:
        return {"bore": 2 * self.radius, "flat_angle": self.angle}

    def measuring(self, *dimensions: float) -> Self:
        return replace(self, radius=dimensions[0] / 2, angle=dimensions[1])

    def distance(self, points: Array) -> Array:
        pitch, polar = 360 / self.sides, np.degrees(np.arctan2(points[..., 1], points[..., 0]))
        nearest = self.angle + pitch * np.round((polar - self.angle) / pitch)
        half = self.radius * math.tan(math.pi / self.sides)
        return _to_flat(rotate_z(points, -nearest), self.radius, half)

    def outline(self) -> Outline:
        angles = self.angle + (np.arange(self.sides) + 0.5) * 360 / self.sides
        corners = rotate_z(vector(self.reach, 0), angles)
        return list(map(line, corners, np.roll(corners, -1, axis=0)))
