"""The follower's working surface: a roller or a flat face, given at zero travel."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..core.numerics import Z_AXIS, Array, dot
from .contact import Touch, flat_contact, roller_contact
from .kinematics import Pose


def offset_table(points: Array, tip: Array, axis: Array) -> tuple[Array, Array]:
    """From each roller's tip to each point: the length along its axis, and the whole squared."""
    # |p − t|² expanded, so that one matrix product serves every pair.
    ones = np.ones(len(tip))
    terms = np.column_stack([points, np.ones(len(points)), dot(points, points)])
    along = terms[:, :4] @ np.vstack([axis.T, -dot(tip, axis)])
    return along, terms @ np.vstack([-2 * tip.T, dot(tip, tip), ones])


@dataclass(frozen=True)
class Roller:
    """A cylinder or cone that runs from `tip` along `axis`; with no radius, a knife edge."""

    tip: Array
    radius: float
    length: float
    axis: Array = field(default_factory=lambda: Z_AXIS)
    taper: float = 0.0

    @property
    def root(self) -> Array:
        return self.tip + self.length * self.axis

    def placed(self, pose: Pose) -> tuple[Array, Array]:
        """Tip and axis in the world's frame."""
        return pose.joint.point(self.tip, pose.travel), pose.joint.direction(self.axis, pose.travel)

    def touch(self, pose: Pose, clearance: float, side: Any = 1) -> Touch:
        """The contact with a disk cam; on `side` −1, with the outer flank of a groove."""
        tip, axis = self.placed(pose)
        return roller_contact(
            tip, axis, self.radius + clearance, pose.relative_velocity, -pose.sense * side
        )

    def distance(self, points: Array, pose: Pose) -> Array:
        """From points in the cam's frame to the roller's side, continued past both its ends."""
        tip, axis = map(pose.in_cam_frame, self.placed(pose))
        offset = points - tip
        along = dot(offset, axis)
        return self.side_distance(along, dot(offset, offset))

    def distance_table(self, points: Array, pose: Pose) -> Array:
        """`distance` from every point to every pose, shape (points, poses)."""
        tip, axis = np.broadcast_arrays(*map(pose.in_cam_frame, self.placed(pose)))
        return self.side_distance(*offset_table(points, tip, axis))

    def side_distance(self, along: Any, squared: Any) -> Array:
        across = np.sqrt(np.maximum(squared - along**2, 0))
        return (across - self.radius - self.taper * along) / np.sqrt(1 + self.taper**2)


@dataclass(frozen=True)
class FlatFace:
    """A plane through `origin`, the point on the stem or arm, whose normal points off the cam."""

    origin: Array
    normal: Array

    def placed(self, pose: Pose) -> tuple[Array, Array]:
        joint = pose.joint
        return joint.point(self.origin, pose.travel), joint.direction(self.normal, pose.travel)

    def touch(self, pose: Pose, clearance: float, side: Any = 1) -> Touch:
        """A face has only one side."""
        origin, normal = self.placed(pose)
        return flat_contact(origin - clearance * normal, normal, pose.relative_velocity)

    def distance(self, points: Array, pose: Pose) -> Array:
        origin, normal = map(pose.in_cam_frame, self.placed(pose))
        return dot(origin - points, normal)

    def distance_table(self, points: Array, pose: Pose) -> Array:
        origin, normal = map(pose.in_cam_frame, self.placed(pose))
        return dot(origin, normal) - points @ normal.T
