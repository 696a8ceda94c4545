"""Cuts as the text of a program."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ..core.numerics import Array, norm
from .machine import tip_and_rim_travel
from .reading import AXES
from .setup import LOOSEST_FIT, Setup
from .work import Cut, Work

CAUTION = (
    "Proved by simulation only. No part has been cut with these programs. Holders and fixtures "
    "are not modelled. Run it in the air first."
)
# In millimetres. Fanuc takes no larger arc, and LinuxCNC calls a far smaller one a zero radius.
_LARGEST_RADIUS, _SMALLEST_RADIUS = 1000, 0.003
# A control that wraps A takes the short way round, so no block comes near half a turn.
_LONGEST_TURN = 120
# A move that falls more steeply than this is a plunge, and gets a third of the feed.
_PLUNGE_SLOPE, _PLUNGE_FEED = 0.2, 1 / 3
# In a deep track the rim passes the cutter far faster than the floor. It gets at most this feed.
_RIM_FEED = 1.5
_SPIN_UP_SECONDS = 3


class _Writer:
    """It remembers the place, the feed and the mode, and writes only what changes."""

    def __init__(self, setup: Setup, axes: str) -> None:
        self.setup, self.control, self.lines = setup, setup.control, list[str]()
        self._scales = np.array([*[setup.units.scale] * 3, 1, 1])
        self._decimals = [*[setup.decimals] * 3, *[self.control.decimals] * 2]
        self._axes, self._rotary = axes, "A" in axes
        self._at, self._feed = [math.nan] * len(AXES), math.nan

    def _rounded(self, poses: Array) -> Array:
        """In the program's units."""
        steps = 10.0 ** np.array(self._decimals)
        return np.round(poses / self._scales * steps) / steps

    def _move(self, code: str, pose: Sequence[float], *more: str) -> None:
        words = [
            axis + self.control.number(value, decimals)
            for axis, value, last, decimals in zip(
                AXES, pose, self._at, self._decimals, strict=True
            )
            if axis in self._axes and value != last and not math.isnan(value)
        ]
        if words:
            self.lines.append(" ".join([code, *words, *more]))
            self._at = list(pose)

    def rapid_to_height(self, height: float, code: str = "G0") -> None:
        z = float(self._rounded(np.full(5, height))[2])
        self._move(code, [*self._at[:2], z, *self._at[3:]])

    def cut(self, cut: Cut, safe_z: float) -> None:
        poses = self._rounded(cut.poses)
        above, turn = poses[0].copy(), abs(poses[0, 3] - self._at[3])
        above[2] = self._at[2]
        count = math.ceil(turn / _LONGEST_TURN) if turn > _LONGEST_TURN else 1
        steps = self._rounded(np.linspace(self._at, above, count + 1)[1:-1] * self._scales)
        # Every axis is named, so that the program can be started again from here.
        self._at = [math.nan, math.nan, self._at[2], math.nan, math.nan]
        for pose in [*steps.tolist(), above.tolist()]:
            self._move("G0", pose)
        self._feed = math.nan
        self._move("G0", poses[0].tolist())
        if self._rotary:
            self._in_inverse_time(poses, cut.stock_radius)
        else:
            self._in_arcs(poses, np.zeros(len(poses) - 1) if cut.bulges is None else cut.bulges)
        self.rapid_to_height(safe_z)

    def _feed_words(self, pose: Sequence[float], length: float) -> list[str]:
        plunges = self._at[2] - pose[2] > _PLUNGE_SLOPE * length
        feed = self.setup.keys.feed / self.setup.units.scale * (_PLUNGE_FEED if plunges else 1)
        if feed == self._feed or list(pose) == self._at:
            return []
        self._feed = feed
        return [f"F{self.control.number(feed, 2)}"]

    def _in_arcs(self, poses: Array, bulges: Array) -> None:
        scale, decimals = self.setup.units.scale, self.setup.decimals
        sag = 0.1 * self.setup.fit / scale
        for (before, pose), bulge in zip(pairwise(poses.tolist()), bulges.tolist(), strict=True):
            # The centre is worked out from the rounded ends, so that both radii agree.
            start = complex(*before[:2])
            chord, turn = complex(*pose[:2]) - start, 4 * math.atan(bulge)
            height, length = abs(bulge * chord) / 2, abs(chord) / np.sinc(turn / (2 * math.pi))
            centre = chord * (0.5 + 0.25j * (1 / bulge - bulge)) if height > sag else 0
            if _SMALLEST_RADIUS < scale * abs(centre) < _LARGEST_RADIUS - 1:
                i, j = (self.control.number(one, decimals) for one in (centre.real, centre.imag))
                feed = self._feed_words(pose, length)
                self._move("G3" if bulge > 0 else "G2", pose, f"I{i}", f"J{j}", *feed)
                continue
            count = math.ceil(math.sqrt(height / sag)) if centre else 1
            for share in np.arange(1, count) / count:
                place = start + centre * (1 - np.exp(1j * turn * share))
                z = before[2] + share * (pose[2] - before[2])
                between = np.round([place.real, place.imag, z, 0, 0], decimals).tolist()
                self._move("G1", between, *self._feed_words(between, length / count))
            self._move("G1", pose, *self._feed_words(pose, length / count))

    def _minutes(self, poses: Array, stock_radius: float) -> Array:
        tip, rim = tip_and_rim_travel(self.setup, poses * self._scales, stock_radius)
        minutes = np.maximum(tip, rim / _RIM_FEED) / self.setup.keys.feed
        return minutes.clip(1 / self.control.fastest_inverse_time)

    def _stairs(self, start: Array, end: Array, minutes: float) -> Iterator[Array]:
        """A creeping linear move as small, brisk steps, with only rotation between them."""
        rise = 0.3 * self.setup.budget / self.setup.units.scale
        count = math.ceil(norm(end[:3] - start[:3]) / rise)
        levels = self._rounded(np.linspace(start, end, count + 1) * self._scales)[:, :3]
        for stair, (low, high) in enumerate(pairwise(levels)):
            half = float(norm(high - low)) / minutes / (4 * self.control.slowest_linear_feed)
            for level, way in ((low, -1), (high, 1)):
                share = (stair + 0.5) / count + way * min(half, 0.5 / count)
                yield np.append(level, start[3:] + share * (end[3:] - start[3:]))

    def _without_creeping(self, poses: Array, stock_radius: float) -> Array:
        minutes, linear = self._minutes(poses, stock_radius), norm(np.diff(poses[:, :3], axis=0))
        creeps = (linear > 0) & (linear / minutes < 1.1 * self.control.slowest_linear_feed)
        places, stairs = list[int](), list[Array]()
        for move in np.flatnonzero(creeps):
            stairs += [*self._stairs(poses[move], poses[move + 1], minutes[move])]
            places += [int(move) + 1] * (len(stairs) - len(places))
        if not stairs:
            return poses
        return np.insert(poses, places, self._rounded(np.array(stairs) * self._scales), axis=0)

    def _in_inverse_time(self, poses: Array, stock_radius: float) -> None:
        poses, code = self._without_creeping(poses, stock_radius), "G93 G1"
        times = self._minutes(poses, stock_radius)
        for pose, minutes in zip(poses[1:].tolist(), times.tolist(), strict=True):
            if pose != self._at:
                self._move(code, pose, f"F{self.control.number(max(1 / minutes, 0.001), 3)}")
                code = "G1"
        feed = self.setup.keys.feed / self.setup.units.scale
        self.lines.append(f"G94 F{self.control.number(feed, 2)}")


def instructions(setup: Setup, work: Work) -> dict[str, str]:
    keys, length = setup.keys, setup.size
    taper = (
        f" at its tip, and tapered by {keys.cutter_angle:g} degrees a side" if setup.taper else ""
    )
    tool = f"T{keys.tool_number}, a flat end mill, {length(keys.cutter_diameter)} across{taper}."
    cutting = (
        f"{keys.direction.capitalize()} milling at {keys.feed / setup.units.scale:g} "
        f"{setup.units.name} a minute and {keys.spindle_rpm:.0f} rpm, in steps of "
        f"{length(setup.step_down)} at the most."
    )
    return work.instructions(setup) | {"Tool": tool, "Cutting": cutting}


def program_text(setup: Setup, work: Work, cuts: Sequence[Cut], name: str, number: int) -> str:
    writer, control, keys = _Writer(setup, work.axes), setup.control, setup.keys
    lines, safe_z, title = writer.lines, work.safe_z(setup), ""
    lines += control.comment(f"Written by cam-cadquery for {control.name}. {CAUTION}")
    for heading, words in instructions(setup, work).items():
        lines += control.comment(f"{heading} - {words}")
    blending = control.number(
        min(setup.tolerance, LOOSEST_FIT) / 5 / setup.units.scale, setup.decimals + 1
    )
    lines += ["G21" if setup.units.scale == 1 else "G20", *control.modes(blending)]
    rise = "G0"
    if control.changes_tools:
        lines.append(f"T{keys.tool_number} M6")
        # A pivot's length holds the tool's already.
        if not (keys.pivot_length and "A" in work.axes):
            rise = f"G0 G43 H{keys.tool_number}"
    writer.rapid_to_height(safe_z, rise)
    lines.append(f"S{keys.spindle_rpm:.0f} M3")
    if not control.changes_tools:
        # Nor does such a machine wait for its spindle.
        lines.append(f"G4 P{_SPIN_UP_SECONDS}")
    for cut in cuts:
        if cut.title != title:
            lines += control.comment(title := cut.title)
        writer.cut(cut, safe_z)
    return "\n".join(control.framed(name, number, [*lines, "M5"])) + "\n"
