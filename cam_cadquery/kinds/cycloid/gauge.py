"""Measuring a cycloid disc's output holes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...checks.findings import Notes
from ...core.numerics import Array, norm
from ...inspection.gauge import IN_PLANE, Approach, Gauge
from .profile import CycloidProfile


@dataclass(eq=False)
class HoleGauge(Gauge):
    """The output pins, as they circle in the holes of one disc of the stack."""

    profile: CycloidProfile
    disc: int

    def __post_init__(self) -> None:
        self.heights = 0, self.profile.width

    @property
    def reach(self) -> float:
        return self.profile.pin_circle_radius

    def _nearest(self, points: Array) -> tuple[Array, Array]:
        """Each point's hole, and the way to its centre."""
        inwards = (self.profile.hole_centres(self.disc) - points[:, None]) * IN_PLANE
        holes = norm(inwards).argmin(axis=1)
        return holes, inwards[np.arange(len(points)), holes]

    def measure(self, points: Array) -> Approach:
        inwards, zeros = self._nearest(points)[1], np.zeros(len(points))
        radii = norm(inwards).clip(1e-12)
        gaps = radii - self.profile.hole_radius
        return Approach(gaps, zeros, zeros, inwards / radii[:, None], zeros == 0)

    def note_sizes(self, notes: Notes, feet: Array, normals: Array, heights: Array) -> None:
        """Of the worst holes. To first order, a wall stands out by n · shift less the growth."""
        holes, fits = self._nearest(feet)[0], []
        for hole in np.unique(holes):
            if (own := holes == hole).sum() >= 8:
                terms = np.column_stack([normals[own, :2], -np.ones(own.sum())])
                fits.append(np.linalg.lstsq(terms, heights[own])[0])
        if fits:
            x, y, growth = np.transpose(fits)
            radius = self.profile.hole_radius + growth[abs(growth).argmax()]
            notes.figure("hole_diameter", 2 * radius, "mm")
            notes.figure("hole_offset", np.hypot(x, y).max(), "mm")
