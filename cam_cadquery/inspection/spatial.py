"""Measuring barrel and globoidal cams."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..core.numerics import Array, chunks, dot, norm, rotate_z, unit
from ..profiles.shapes import offset_table
from ..profiles.spatial.grooves import Grooves
from .gauge import Approach, Drive, Gauge, closest


class Places(NamedTuple):
    """Rollers in the part's frame."""

    angle: Array
    number: Array
    tip: Array
    axis: Array


@dataclass(eq=False)
class SpatialGauge(Gauge):
    grooves: Grooves
    step: float
    """Cam degrees in which no roller moves by more than a part of its radius."""
    turn: float = 0.0
    """About Z, for a copy of a track."""

    @property
    def reach(self) -> float:
        return max(float(band.end[0]) for band in self.grooves.blank.bands)

    @property
    def drive(self) -> Drive:
        return Drive(self.grooves.linkage, self.grooves.roller, self.turn)

    def is_floor(self, points: Array, margin: float) -> Array:
        blank = self.grooves.blank
        return abs(blank.level(points) - blank.floor) < margin

    def within_blank(self, points: Array, margin: float) -> Array:
        blank = self.grooves.blank
        height = blank.height(blank.level(points))
        return (blank.margin(points) > -margin) & (height < 1 + margin / blank.depth)

    def _placed(self, angle: Array, number: Array) -> Places:
        pose = self.grooves.pose(angle, number)
        tip, axis = np.broadcast_arrays(*map(pose.in_cam_frame, self.grooves.roller.placed(pose)))
        return Places(angle, number, tip, axis)

    @cached_property
    def _places(self) -> Places:
        grooves, angles = self.grooves, self.grooves.linkage.motion.evenly(self.step)
        number, angle = np.meshgrid(range(grooves.count), angles, indexing="ij")
        return self._placed(angle.ravel(), number.ravel())

    def _near(self, points: Array) -> tuple[Array, Places]:
        """The rows of the points that a roller comes near, and the rollers that do."""
        from scipy.spatial import KDTree

        roller, places = self.grooves.roller, self._places
        middles = places.tip + roller.length / 2 * places.axis
        reach = 1.5 * np.hypot(self.grooves.widest, roller.length / 2)
        close, near = (
            KDTree(known).query(asked, distance_upper_bound=reach)[0] < np.inf
            for known, asked in ((middles, points), (points, middles))
        )
        return np.flatnonzero(close), Places(*(one[near] for one in places))

    def _distance(self, along: Array, squared: Array, play: Any) -> Array:
        """To the roller with its ends, from points `along` its axis and √`squared` from its tip."""
        roller = self.grooves.roller
        side = roller.side_distance(along, squared) - play
        return np.maximum(side, abs(along - roller.length / 2) - roller.length / 2)

    def _exact(self, points: Array, angle: Array, number: Array) -> Array:
        pose = self.grooves.pose(angle, number)
        tip, axis = map(pose.in_cam_frame, self.grooves.roller.placed(pose))
        offset, play = points - tip, self.grooves.play_beside(points, pose)
        return self._distance(dot(offset, axis), dot(offset, offset), play)

    def _closest(self, points: Array, places: Places) -> tuple[Array, Places]:
        """Each point's least distance, and the roller then. A thin rib has two that come close."""
        # Broad phase: the nearest roller, then the nearest that is not a neighbouring pose of it.
        found = np.zeros((2, len(points)), int)
        for rows in chunks(len(points), len(places.angle)):
            along, squared = offset_table(points[rows], places.tip, places.axis)
            table = self._distance(along, squared, self.grooves.clearance)
            found[0, rows] = best = table.argmin(axis=1)
            around = (best[:, None] + np.arange(-3, 4)).clip(0, table.shape[1] - 1)
            np.put_along_axis(table, around, np.inf, axis=1)
            found[1, rows] = table.argmin(axis=1)
        # Narrow phase: the closest approach of each, between the poses.
        numbers, both = places.number[found], np.array([points, points])
        motion = self.grooves.linkage.motion

        def distance(angle: Array) -> Array:
            # Past a stroke's end nothing moves, and the search would find no slope to follow.
            return self._exact(both, angle, numbers) + abs(angle - motion.reached(angle))

        angles = closest(distance, places.angle[found], 2 * self.step, 22)
        distances = self._exact(both, angles, numbers)
        nearer = distances.argmin(axis=0), np.arange(len(points))
        reached = motion.reached(angles[nearer])
        return distances[nearer], self._placed(reached, numbers[nearer])

    def measure(self, points: Array) -> Approach:
        roller, found = self.grooves.roller, Approach.none(len(points))
        points = rotate_z(points, -self.turn)
        rows, places = self._near(points)
        if not len(rows):
            return found
        gaps, at = self._closest(points[rows], places)
        # Each point in its roller's cylindrical coordinates, and the way from it to that roller.
        station = dot(points[rows] - at.tip, at.axis)
        radial = points[rows] - at.tip - station[:, None] * at.axis
        towards = unit(roller.taper * at.axis - radial / norm(radial).clip(1e-12)[:, None])
        # Near the roller's end, a gap may be that end's and not the side's.
        bears = abs(station - roller.length / 2) < roller.length / 2 - 1.01 * gaps.clip(1e-9)
        shifts = at.number * 360 / self.grooves.count
        found.put(rows, Approach(gaps, at.angle, shifts, rotate_z(towards, self.turn), bears))
        return found
