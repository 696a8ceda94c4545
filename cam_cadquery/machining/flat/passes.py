"""Roughing and finishing a wall."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core.numerics import Array
from ..setup import APPROACH, BREAKTHROUGH, RAMP_SLOPE, STEP_OVER, Setup
from ..work import Cut
from .loops import Loop
from .walls import SAG, Wall, distances

# A tab's sides rise by this much for each length along the path.
_TAB_SLOPE = 1.0


@dataclass(frozen=True, eq=False)
class Tabs:
    """Bridges that hold the part to the stock round it."""

    centres: Array
    half: float
    """Of the stretch of path over a tab's top."""
    top: float
    bottom: float

    @classmethod
    def on(cls, path: Loop, setup: Setup, width: float) -> Tabs:
        keys = setup.keys
        height = keys.tab_height or min(1.5, width / 3)
        centres = path((np.arange(keys.tabs) + 0.5) * path.length / max(keys.tabs, 1))
        half = (keys.tab_width or 2 * setup.radius) / 2 + setup.radius
        return cls(centres, half, height - width, -width - BREAKTHROUGH)

    @property
    def reach(self) -> float:
        """Along the path, from a tab's centre to where the cutter is back at its full depth."""
        return self.half + (self.top - self.bottom) / _TAB_SLOPE

    def over(self, path: Loop) -> tuple[Loop, Array]:
        """The path with the tabs' corners, and the lowest Z at each of its marks."""
        if not len(self.centres):
            return path, np.full(len(path.marks), -np.inf)
        marks = np.linspace(0, path.length, 4000)
        middles = marks[abs(path(marks) - self.centres[:, None]).argmin(axis=1), None]
        split = path.split(
            (middles + np.array([-self.reach, -self.half, self.half, self.reach])).ravel()
        )
        apart = abs((split.marks - middles + path.length / 2) % path.length - path.length / 2)
        return split, self.top - _TAB_SLOPE * (apart.min(axis=0) - self.half).clip(0)


def _cut(title: str, places: Array, heights: Array, turns: Array) -> Cut:
    """With the way down to the first place, and up from the last."""
    places, heights = np.pad(places, 1, "edge"), np.pad(heights, 1, constant_values=APPROACH)
    poses = np.column_stack([places.real, places.imag, heights, np.zeros((len(places), 2))])
    return Cut(title, poses, np.tan(np.pad(turns, 1) / 4))


@dataclass(frozen=True, eq=False)
class Passes:
    wall: Wall
    setup: Setup
    width: float

    @property
    def depth(self) -> float:
        return self.wall.depth or self.width + BREAKTHROUGH

    @cached_property
    def allowance(self) -> float:
        """Less if it would shut roughing out of a slot, which finishing would then cut whole."""
        radius = self.setup.radius
        most = max(min(self.setup.allowance, (self.wall.room - radius) / 2), 0)
        finishing = self.finishing_path.polygon(most / 20 + SAG, radius / 4)
        for allowance in (most, most / 2, most / 4):
            roughing = self._roughing_path(radius + allowance, allowance).polygon(most / 20 + SAG)
            if distances(finishing, roughing).max() < 1.5 * allowance + radius / 5:
                return allowance
        return 0.0

    def _path(self, distance: float, tolerance: float) -> Loop:
        path = self.wall.path(distance, tolerance)
        return (path if self.setup.climbs else path.reversed()).from_longest_arc()

    def _roughing_path(self, distance: float, allowance: float) -> Loop:
        return self._path(distance, max(0.4 * self.setup.fit, allowance / 10))

    @cached_property
    def finishing_path(self) -> Loop:
        return self._path(self.setup.radius, 0.4 * self.setup.fit)

    @cached_property
    def tabs(self) -> Tabs:
        tabs = Tabs.on(self.finishing_path, self.setup, self.width)
        frees_the_part = not (self.wall.is_hole or self.wall.facing)
        return tabs if frees_the_part else replace(tabs, centres=tabs.centres[:0])

    @property
    def distances(self) -> Array:
        """Of the roughing paths from the wall, the farthest first. They leave no loose core."""
        wall, radius = self.wall, self.setup.radius
        nearest = radius + self.allowance
        farthest = wall.room - radius / 2 if wall.is_hole or wall.facing else nearest
        farthest = max(farthest, nearest)
        # The last path that enters a keyway must reach its middle.
        step = radius if wall.has_corners else STEP_OVER * radius
        return np.linspace(farthest, nearest, math.ceil((farthest - nearest) / step) + 1)

    @property
    def count(self) -> float:
        return len(self.distances) * self.depth / self.setup.step_down

    def _roughing(self, distance: float) -> Cut:
        """A helix that follows the path down, and a level lap at the bottom."""
        path, lowest = self.tabs.over(self._roughing_path(distance, self.allowance))
        step = self.setup.step_down
        least = min(step, self.setup.radius) / 10
        laps = math.ceil(self.depth / np.clip(RAMP_SLOPE * path.length, least, step) - 1e-9)
        shares = (np.arange(laps + 1)[:, None] + path.marks[:-1] / path.length).ravel()
        heights = -self.depth * (np.append(shares, laps + 1) / laps).clip(0, 1)
        places = np.append(np.tile(path.starts, laps + 1), path.starts[0])
        lowest = np.append(np.tile(lowest[:-1], laps + 1), lowest[-1])
        turns = np.tile(path.turns, laps + 1)
        return _cut(f"Rough the {self.wall.name}", places, np.maximum(heights, lowest), turns)

    def finishing(self) -> Cut:
        """It comes in from the roughing path, and goes back to it, along tangent arcs."""
        path, lowest = self.tabs.over(self.finishing_path)
        # A lead bends away from the wall by 1 / `radius` more than the path does.
        radius = max(min(self.setup.radius, self.wall.room - self.setup.radius), SAG)
        length = math.sqrt(2 * self.allowance * radius)
        bend = path.turns[0] / path.lengths[0] + (1 if self.setup.climbs else -1) / radius
        turn = float(np.clip(length * bend, -2, 2))
        lead = length * np.sinc(turn / (2 * np.pi)) * path.headings[0]
        first, last = path.starts[0] + lead * np.array([-1, 1]) * np.exp(
            [-0.5j * turn, 0.5j * turn]
        )
        places = np.concatenate([[first], path.starts, [path.starts[0], last]])
        heights = np.maximum(-self.depth, np.pad(lowest, 1, "edge"))
        turns = np.pad(path.turns, 1, constant_values=turn)
        return _cut(f"Finish the {self.wall.name}", places, heights, turns)

    def roughing(self) -> list[Cut]:
        return [self._roughing(distance) for distance in self.distances]
