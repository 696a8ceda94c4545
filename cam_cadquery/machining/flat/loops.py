"""Closed chains of arcs, on which a cutter's centre runs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.numerics import Array
from ...profiles.arcs import tangent_arcs
from ...profiles.outline import Outline, area
from ...profiles.sweeps.kerf import AlongArcs
from ...profiles.sweeps.walk import edge_round

# In radians: neighbours that turn by less are tangent.
_TANGENT = 1e-6


@dataclass(frozen=True, eq=False)
class Loop:
    starts: Array
    turns: Array
    """Of each arc, in radians; positive to the left."""

    @classmethod
    def along(cls, outline: Outline, is_hole: bool, tolerance: float) -> Loop:
        """With the part on its right."""
        starts, bulges = tangent_arcs(outline, tolerance)
        loop = cls(starts, 4 * np.arctan(bulges))
        return loop if (area(outline) > 0) == is_hole else loop.reversed()

    @cached_property
    def _chords(self) -> Array:
        return np.roll(self.starts, -1) - self.starts

    @cached_property
    def lengths(self) -> Array:
        return abs(self._chords) / np.sinc(self.turns / (2 * np.pi))

    @cached_property
    def marks(self) -> Array:
        """How far along each arc starts, and the last one ends."""
        return np.append(0, self.lengths.cumsum())

    @property
    def length(self) -> float:
        return float(self.marks[-1])

    @cached_property
    def headings(self) -> Array:
        """At the starts."""
        return np.exp(1j * (np.angle(self._chords) - self.turns / 2))

    def reversed(self) -> Loop:
        return Loop(np.roll(self.starts[::-1], 1), -self.turns[::-1])

    def _places(self, arcs: Array, shares: Array) -> Array:
        turned = self.turns[arcs] * shares
        chords = self.lengths[arcs] * shares * np.sinc(turned / (2 * np.pi))
        return self.starts[arcs] + chords * self.headings[arcs] * np.exp(0.5j * turned)

    def _arcs_at(self, marks: Array) -> tuple[Array, Array]:
        arcs = (np.searchsorted(self.marks, marks, "right") - 1).clip(0, len(self.starts) - 1)
        return arcs, (marks - self.marks[arcs]) / self.lengths[arcs].clip(1e-300)

    def __call__(self, marks: Array) -> Array:
        return self._places(*self._arcs_at(marks % self.length))

    def split(self, marks: Array) -> Loop:
        """The same loop, with arcs that also start there."""
        starts = np.union1d(self.marks[:-1], marks % self.length)
        arcs, shares = self._arcs_at(starts)
        parts = np.diff(starts, append=self.length) / self.lengths[arcs].clip(1e-300)
        return Loop(self._places(arcs, shares), self.turns[arcs] * parts)

    def from_longest_arc(self) -> Loop:
        """Starting in the middle of that, which is where a lead has the most room."""
        arc = int(self.lengths.argmax())
        loop = self.split(np.array([self.marks[arc : arc + 2].mean()]))
        first = int(abs(loop.marks[:-1] - self.marks[arc : arc + 2].mean()).argmin())
        return Loop(np.roll(loop.starts, -first), np.roll(loop.turns, -first))

    def polygon(self, sag: float, spacing: float = np.inf) -> Array:
        counts = np.maximum(
            np.sqrt(self.lengths * abs(self.turns) / (8 * sag)), self.lengths / spacing
        )
        ends = np.append(0, np.ceil(counts).clip(1).cumsum())
        return self(np.interp(np.arange(ends[-1]), ends, self.marks))

    def offset(self, distance: float, free: complex) -> Loop:
        """To the left, round the region that holds the point `free`, with loops cut out."""
        leaving = self.headings * np.exp(1j * self.turns)
        smooth = abs(np.angle(np.roll(self.headings, -1) / leaving)).max() < _TANGENT
        if smooth and (self.lengths - distance * self.turns).min() > -1e-9:
            return Loop(self.starts + 1j * distance * self.headings, self.turns)
        stretches = edge_round([AlongArcs(self.starts, np.tan(self.turns / 4), distance)], free)
        points, normals = np.swapaxes([one.edge(np.linspace(0, 1, 3)) for one in stretches], 0, 1)
        turns = np.angle(normals[:, 1:] / normals[:, :-1]).sum(axis=1)
        real = abs(points[:, 2] - points[:, 0]) > 1e-7
        loop = Loop(points[real, 0], turns[real])
        # No control takes much more than half a turn in one arc.
        return loop.split((loop.marks[:-1] + loop.lengths / 2)[abs(loop.turns) > 2.2])
