"""Distances from points of the cam to the space that the rollers sweep.

No contact equation is used, so these can judge the flanks that one produced.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.numerics import Array, Stretch, chunks, norm, rotate_z
from .grooves import Grooves

_MOST_POSES = 40_000
# In cam degrees.
_LONGEST_STEP = 3
# In roller radii: a dip whose pose is this near a point's own belongs to the same passage.
_SAME_PASSAGE = 0.6
# In roller radii: a search has converged if its last step changed the distance by less.
_SETTLED = 1e-6
# In steps: how far apart the three poses of each successive parabola stand.
_PARABOLA_SPACINGS = np.array([1, 0.3, 0.03, 0.002])
# In steps: the half widths of successive scans. Each covers the spacing of the one before.
_BRACKET_SCANS = np.array([1, 0.05, 0.0025, 0.000125])
_WIDE_SCANS = np.array([3, 0.15, 0.008, 0.0004])
_SCAN = np.linspace(-1, 1, 41)
# A table of this size stays in the processor's cache, and is worked out three times as fast.
_CELLS = 40_000


class Sweep:
    def __init__(self, grooves: Grooves, window: Stretch | None = None) -> None:
        """Of a stroke, only the dips within a `window` of cam angle are found, if one is given."""
        self.grooves, roller = grooves, grooves.roller
        numbers = np.arange(grooves.count)[:, None]
        motion = grooves.linkage.motion
        first, last = window or motion.window
        own = motion.grid if motion.cyclic else np.unique(motion.grid.clip(first, last))
        pose = grooves.pose(own, numbers)
        tip, axis = roller.placed(pose)
        # A roller is fastest at one of its ends.
        root = tip + roller.length * axis
        speed = np.maximum(norm(pose.relative_velocity(tip)), norm(pose.relative_velocity(root)))
        fastest = np.where(grooves.may_touch(pose), speed, 0).max(axis=0)
        # Poses half a roller's radius apart show every passage as a dip of its own.
        step = roller.radius / 2 / fastest.max().clip(1e-9)
        self.step = float(np.clip(step, 360 / _MOST_POSES, _LONGEST_STEP))
        # A little over a turn, so that a dip at 0° has poses on both sides.
        angles = np.arange(-2 * self.step, 360 + 3 * self.step, self.step)
        if not motion.cyclic:
            angles = self._of_stroke(first, last)
        # Keep the poses near the blank, and one more at each end of a passage.
        near = np.pad(grooves.may_touch(grooves.pose(angles, numbers)), ((0, 0), (1, 1)))
        self.number, index = np.nonzero(near[:, :-2] | near[:, 1:-1] | near[:, 2:])
        self.angle, self.pose = angles[index], grooves.pose(angles[index], self.number)
        self.tips = self.pose.in_cam_frame(roller.placed(self.pose)[0])
        joined = (np.diff(index) == 1) & (np.diff(self.number) == 0)
        self.within_passage = joined[1:] & joined[:-1]

    def _of_stroke(self, first: float, last: float) -> Array:
        """With two more at each end. At the stroke's own end the cam turns back, which is a dip."""
        count = max(4, math.ceil((last - first) / self.step))
        self.step = (last - first) / count
        start, end = self.grooves.linkage.motion.window
        angles = first + self.step * np.arange(-2, count + 3)
        return end - abs(end - start - abs(angles - start))

    def distance(
        self, points: Array, own_tips: Array | None = None, thorough: bool = False
    ) -> Array:
        """Beyond the flanks' play; negative in a groove.

        With `own_tips`, each point's own passage, where the roller's tip stands there, is left
        out. What remains is the thickness of the rib behind a point of a flank.
        `thorough` is slower, but right even beside an undercut, where a dip has a flat bottom.
        """
        # First the nearest of the sampled poses, then the true minimum beside it.
        found = [
            self._nearest(points[rows], None if own_tips is None else own_tips[rows])
            for rows in chunks(len(points), len(self.angle), _CELLS)
        ]
        nearest = np.concatenate([np.zeros(0, int), *found])
        result, some = np.full(len(points), np.inf), nearest >= 0
        points, angle, number = points[some], self.angle[nearest[some]], self.number[nearest[some]]
        if thorough:
            least = self._scanned(points, angle, number, _WIDE_SCANS)
        else:
            least, unsettled = self._closest(points, angle, number)
            # No parabola fits a flat bottom, or the sharp one where a roller's axis passes the
            # point. A scan keeps its bracket, so it cannot fail.
            if unsettled.any():
                least[unsettled] = self._scanned(
                    points[unsettled], angle[unsettled], number[unsettled], _BRACKET_SCANS
                )
        result[some] = least
        return result

    def _nearest(self, points: Array, own_tips: Array | None) -> Array:
        """For each point, the pose of the deepest dip in distance; −1 for none."""
        table = self.grooves.roller.distance_table(points, self.pose)
        # A dip is a local minimum among three successive poses of one roller.
        middle = table[:, 1:-1]
        rows, poses = np.nonzero(
            (middle <= table[:, :-2]) & (middle < table[:, 2:]) & self.within_passage
        )
        poses += 1
        keep = self.grooves.blank.same_side(points[rows], self.tips[poses])
        if own_tips is not None:
            apart = norm(self.tips[poses] - own_tips[rows])
            keep &= apart > _SAME_PASSAGE * self.grooves.roller.radius
        rows, poses = rows[keep], poses[keep]
        # Judge each dip by the vertex of the parabola through its three samples.
        before, at, after = (table[rows, poses + shift] for shift in (-1, 0, 1))
        deepest = at - (after - before) ** 2 / (8 * (before - 2 * at + after))
        # Of several values for one index the last is kept, so write each point's deepest last.
        order = np.argsort(-deepest)
        nearest = np.full(len(points), -1)
        nearest[rows[order]] = poses[order]
        return nearest

    def _closest(self, points: Array, angle: Array, number: Array) -> tuple[Array, Array]:
        """The least distance near each angle, and where the search for it has not converged.

        By successive parabolic interpolation (Brent, "Algorithms for Minimization without
        Derivatives").
        """
        for step in self.step * _PARABOLA_SPACINGS:
            trials = angle[:, None] + step * np.array([-1, 0, 1])
            before, at, after = self._exact(points[:, None], trials, number[:, None]).T
            # Go to the vertex. If the parabola does not open upwards, go a whole step downhill.
            shift = (before - after) / (2 * np.maximum(before - 2 * at + after, 1e-300))
            angle = angle + np.clip(step * shift, -self.step, self.step)
        last = self._exact(points, angle, number)
        settled = abs(last - at) <= _SETTLED * self.grooves.roller.radius
        return np.minimum(at, last), ~settled

    def _scanned(self, points: Array, angle: Array, number: Array, reaches: Array) -> Array:
        """The least distance within the first of `reaches` of each angle, by grid refinement."""
        for reach in self.step * reaches:
            trials = angle[:, None] + reach * _SCAN
            found = self._exact(points[:, None], trials, number[:, None])
            angle = trials[np.arange(len(angle)), found.argmin(axis=1)]
        return found.min(axis=1)

    def _exact(self, points: Array, angle: Array, number: Array) -> Array:
        grooves, pose = self.grooves, self.grooves.pose(angle, number)
        return grooves.roller.distance(points, pose) - grooves.play_beside(points, pose)


class Passage(NamedTuple):
    """A sweep as it stands on a cam of several tracks."""

    track: int
    turn: float
    """About Z, for a copy."""
    sweep: Sweep
    low: float
    high: float
    """The heights that its roller's axis keeps between."""

    def distance(
        self, points: Array, reach: float, own_tips: Array | None = None, thorough: bool = False
    ) -> Array:
        """Infinite for points that are below its floor, or surely more than `reach` away."""
        blank, beside = self.sweep.grooves.blank, reach + self.sweep.grooves.widest
        near = (points[:, 2] > self.low - beside) & (points[:, 2] < self.high + beside)
        near &= blank.level(points) > blank.floor - self.sweep.grooves.widest / 50
        result, tips = np.full(len(points), np.inf), None if own_tips is None else own_tips[near]
        if near.any():
            result[near] = self.sweep.distance(rotate_z(points[near], -self.turn), tips, thorough)
        return result


def passages_of(grooves: Grooves, track: int, turns: Sequence[float]) -> list[Passage]:
    """A long stroke is taken a turn at a time, so that a point meets only those beside it."""
    first, last = grooves.linkage.motion.window
    edges = np.linspace(first, last, math.ceil((last - first) / 361) + 1).tolist()
    sweeps = [Sweep(grooves, window) for window in pairwise(edges)]
    return [
        Passage(track, turn, sweep, sweep.tips[:, 2].min(), sweep.tips[:, 2].max())
        for sweep in sweeps
        if len(sweep.tips) > 2
        for turn in turns
    ]
