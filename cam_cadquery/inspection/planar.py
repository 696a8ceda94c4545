"""Measuring the edge of a flat part."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..core.numerics import Array, chunks, cross, dot, norm
from ..profiles.planar import PlanarProfile
from ..profiles.shapes import FlatFace
from .gauge import IN_PLANE, Approach, Drive, Gauge, closest


@dataclass(eq=False)
class PlanarGauge(Gauge):
    profile: PlanarProfile
    angles: Array
    """Rising angles that take the follower once round the part."""
    pace: float = 1.0
    hollows: Sequence[tuple[float, float]] = field(default=(), kw_only=True)
    """Where the follower is meant to bridge the edge: polar angles and widths, in radians."""

    def __post_init__(self) -> None:
        self.heights = 0, self.profile.width

    @property
    def drive(self) -> Drive:
        return Drive(self.profile.linkage, self.profile.shape)

    def _placed(self, angle: Array) -> Array:
        """The roller's centre and axis, or the face's origin and normal, in the part's frame."""
        pose = self.profile.linkage.pose(angle)
        return np.array(
            np.broadcast_arrays(*map(pose.in_cam_frame, self.profile.shape.placed(pose)))
        )

    @cached_property
    def reach(self) -> float:
        shape, (place, direction) = self.profile.shape, self._placed(self.angles)
        if isinstance(shape, FlatFace):
            return float(dot(place, direction).max())
        return float(norm(place).max() - shape.radius)

    def _distance(self, points: Array, angle: Array) -> tuple[Array, Array]:
        """At the closest approach: the signed distance, and the direction to the follower."""
        shape, linkage = self.profile.shape, self.profile.linkage
        place, direction = self._placed(angle)
        if isinstance(shape, FlatFace):
            return dot(place - points, direction), direction
        path = self._placed(angle + 1e-4)[0] - self._placed(angle - 1e-4)[0]
        outward = cross(direction, path) * linkage.sense
        # A point beyond the roller's path is not clear of it: the roller would be buried.
        offset = (place - points) * IN_PLANE
        distance = np.copysign(norm(offset), dot(offset, outward)) - shape.radius
        return distance, outward / norm(outward)[:, None]

    def _broad_phase(self, points: Array) -> Array:
        """The index of the angle nearest to each point."""
        shape = self.profile.shape
        if isinstance(shape, FlatFace):
            # A tree finds the nearest point, not the nearest plane, so every pair is tried.
            poses, some = self.profile.linkage.pose(self.angles), chunks(len(points), 720)
            return np.concatenate(
                [shape.distance_table(points[rows], poses).argmin(axis=1) for rows in some]
            )
        from scipy.spatial import KDTree

        return KDTree(self._placed(self.angles)[0, :, :2]).query(points[:, :2])[1]

    def measure(self, points: Array) -> Approach:
        shape, linkage = self.profile.shape, self.profile.linkage

        def distance(angle: Array) -> Array:
            if isinstance(shape, FlatFace):
                return shape.distance(points, linkage.pose(angle))
            return norm((self._placed(angle)[0] - points) * IN_PLANE)

        # Narrow phase: each point's closest approach, between the poses.
        nearest = self.angles[self._broad_phase(points)]
        angles = closest(distance, nearest, 1.5 * np.diff(self.angles).max(), 32)
        found, towards = self._distance(points, angles)
        polar, bears = np.arctan2(points[:, 1], points[:, 0]), np.ones(len(points), bool)
        for start, width in self.hollows:
            bears &= (polar - start) % (2 * np.pi) > width
        return Approach(found - self.profile.clearance, angles, 0 * angles, towards, bears)
