"""Measuring a flat part whose follower does not touch it once at every angle."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.numerics import Array, as_vectors
from ..profiles.sweeps.cutter import PLANE
from ..profiles.sweeps.followers import FollowerPath
from .gauge import Approach, Drive, Gauge


@dataclass(eq=False)
class SweptGauge(Gauge):
    path: FollowerPath
    largest_radius: float
    top: float
    floor: float = 0.0
    """Above zero for a groove."""
    room: float = np.inf
    """From the axis to a shaft on +X, which the part must clear."""

    def __post_init__(self) -> None:
        self.heights = self.floor, self.top

    @property
    def reach(self) -> float:
        return self.largest_radius

    @property
    def drive(self) -> Drive:
        return Drive(self.path.linkage, self.path.shape)

    def is_floor(self, points: Array, margin: float) -> Array:
        return (abs(points[:, 2] - self.floor) < margin) & (self.floor > 0)

    def within_blank(self, points: Array, margin: float) -> Array:
        return (points[:, 2] < self.top + margin) & (self.floor > 0)

    def measure(self, points: Array) -> Approach:
        path, places = self.path, points @ PLANE
        # Each point's closest approach of all.
        near = path.approaches(places, 4)
        order = np.lexsort((near.gap, near.point))
        first = np.searchsorted(near.point[order], np.arange(len(places)))
        best = order[first.clip(0, len(order) - 1)]
        gaps, legs, shares = near.gap[best], near.leg[best], near.share[best]
        if self.floor:
            # A floor that is too high cuts the roller by no more than its height.
            gaps = np.maximum(gaps, self.floor - points[:, 2])
        to_shaft = self.room - abs(places)
        bears = (gaps <= to_shaft) | (to_shaft > 0)
        passing = -path.linkage.sense * np.angle(places, deg=True)
        return Approach(
            np.where(bears, gaps, to_shaft),
            np.where(bears, path.pose(legs, shares).angle, passing),
            path.shifts[legs // len(path.legs)],
            as_vectors(path.edge(legs, shares, near.side[best])[1]),
            bears,
        )
