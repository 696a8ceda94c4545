"""How near a follower comes to points of a part, as the cam turns."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..checks.findings import Notes
from ..core.numerics import Array, Function
from ..profiles.kinematics import Linkage
from ..profiles.shapes import FlatFace, Roller

IN_PLANE = np.array([1, 1, 0])
_GOLDEN = (np.sqrt(5) - 1) / 2


class Approach(NamedTuple):
    """The closest, for each point."""

    gaps: Array
    """Beyond the design's clearance: negative where the follower cuts, infinite out of reach."""
    angles: Array
    """Those of the gauge's own linkage."""
    shifts: Array
    """Added to the travel, these give the roller of a turret."""
    towards: Array
    """Unit vectors to the follower."""
    bears: Array
    """False where it is not meant to touch: past a roller's end, or over a hollow."""

    @classmethod
    def none(cls, count: int) -> Approach:
        zeros = np.zeros(count)
        return cls(zeros + np.inf, zeros, zeros.copy(), np.zeros((count, 3)), zeros > 0)

    def put(self, rows: Array, other: Approach) -> None:
        for own, values in zip(self, other, strict=True):
            own[rows] = values

    def only(self, rows: Array) -> Approach:
        return Approach(*(values[rows] for values in self))


class Drive(NamedTuple):
    """What a gauge's faces move."""

    linkage: Linkage
    shape: Roller | FlatFace
    turn: float = 0.0
    """About Z, for a copy of a track."""


def closest(distance: Function, angles: Array, reach: Array | float, steps: int) -> Array:
    """The angle within `reach` of each at which a distance is least, by golden-section search.

    See Kiefer, "Sequential Minimax Search for a Maximum". Each step leaves 0.618 of the bracket.
    SciPy's `find_minimum` needs a dip within the bracket, which a stroke's end does not give.
    """
    low, high = angles - reach, angles + reach
    inner = low + _GOLDEN * (high - low)
    at_inner = distance(inner)
    for _ in range(steps):
        # `high` is always the end nearer to the inner point, on whichever side that is.
        trial = inner + (1 - _GOLDEN) * (low - inner)
        at_trial = distance(trial)
        better = at_trial < at_inner
        low, high = np.where(better, low, high), np.where(better, inner, trial)
        inner, at_inner = np.where(better, trial, inner), np.minimum(at_trial, at_inner)
    return inner


class Gauge(ABC):
    heights: tuple[float, float] | None = None
    """For a plate: the z between which the follower runs."""
    pace: float = 1.0
    """The linkage's angle for each cam degree."""

    @property
    @abstractmethod
    def reach(self) -> float:
        """About how far the part should reach from its axis."""

    @property
    def drive(self) -> Drive | None:
        return None

    @abstractmethod
    def measure(self, points: Array) -> Approach: ...

    def approach(self, points: Array) -> Approach:
        found, rows = Approach.none(len(points)), np.arange(len(points))
        if self.heights:
            shares = (points[:, 2] - self.heights[0]) / np.ptp(self.heights)
            rows = np.flatnonzero(abs(shares - 0.5) < 0.5 + 1e-5)
        if len(rows):
            found.put(rows, self.measure(points[rows]))
        return found

    def is_floor(self, points: Array, margin: float) -> Array:
        """Whether points of the designed part lie on a groove's floor."""
        return np.zeros(len(points), bool)

    def within_blank(self, points: Array, margin: float) -> Array:
        """Whether points in the follower's way would be in a groove, where no fixture can be."""
        return np.zeros(len(points), bool)

    def note_sizes(self, notes: Notes, feet: Array, normals: Array, heights: Array) -> None:  # noqa: B027
        """Any figures of its own, from how far its faces stand out at some `feet`."""
