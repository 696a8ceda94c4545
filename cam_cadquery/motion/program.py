"""The follower's travel over a turn, as smooth pieces."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import groupby, pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..core.errors import Changes
from ..core.numerics import Array, Extreme, Stretch, maximum, minimum
from .laws import Curve, power_series

if TYPE_CHECKING:
    from .train import Train

# Samples stand this far inside their piece, in degrees, and so see each side of a joint.
INSIDE = 1e-9
LONGEST_STROKE = 3600


@dataclass(frozen=True)
class Piece:
    """A range of cam angle over which one formula holds."""

    start: float
    end: float
    function: Curve
    """Travel, or its derivative per degree, at cam angles."""
    dwell: bool = False
    detail: int = 1
    """How many wiggles the formula may have."""


def dwell(start: float, end: float, travel: float) -> Piece:
    return Piece(start, end, lambda angle, order: np.full(angle.shape, travel * (order == 0)), True)


class Remark(NamedTuple):
    """A warning that arose while a motion was made."""

    code: str
    message: str
    guesses: Sequence[Changes] = ()
    stretches: Sequence[Stretch] = ()


def _one_dwell(before: Piece, after: Piece, advance: float = 0.0) -> bool:
    """Whether two pieces are dwells with no step between them."""
    if not (before.dwell and after.dwell):
        return False
    first, second = (one.function(np.array(one.start), 0) for one in (before, after))
    return bool(abs(second + advance - first) < 1e-9)


@dataclass(frozen=True)
class Jump:
    angle: float
    size: float


class Motion:
    """Travel in millimetres or degrees against cam angle in degrees, over any number of turns."""

    train: Train | None = None
    """Of a follower that does not carry its load itself."""

    def __init__(
        self,
        pieces: Sequence[Piece],
        advance: float = 0.0,
        datum: float = 0.0,
        remarks: Sequence[Remark] = (),
        cyclic: bool = True,
    ) -> None:
        """`advance` is the travel gained each turn; `datum` is subtracted from all travel.

        Unless it is `cyclic`, the cam turns only through the pieces, and back.
        """
        merged: list[Piece] = []
        for piece in pieces:
            if merged and _one_dwell(merged[-1], piece):
                merged[-1] = replace(merged[-1], end=piece.end)
            else:
                merged.append(piece)
        if cyclic and len(merged) > 1 and _one_dwell(merged[-1], merged[0], advance):
            merged[0] = replace(merged[0], start=merged.pop().start - 360)
        self.pieces, self.advance, self.datum = tuple(merged), advance, datum
        self.remarks, self.cyclic = remarks, cyclic
        self.joints = np.array([piece.start for piece in merged])
        # Neighbours that share a function are evaluated in one call.
        self._runs = [list(run) for _, run in groupby(merged, lambda piece: piece.function)]
        self._run_starts = np.array([run[0].start for run in self._runs[1:]])

    @property
    def window(self) -> Stretch:
        """The cam angles that show all of the motion."""
        return (0.0, 360.0) if self.cyclic else (self.pieces[0].start, self.pieces[-1].end)

    @property
    def moves(self) -> list[Stretch]:
        """From each dwell to the next. A turn with no dwell has none."""
        dwells = [(piece.start, piece.end) for piece in self.pieces if piece.dwell]
        if self.cyclic:
            dwells += [(start + 360, end + 360) for start, end in dwells[:1]]
        else:
            dwells = [(self.window[0],) * 2, *dwells, (self.window[1],) * 2]
        return [(a[1], b[0]) for a, b in pairwise(dwells) if b[0] > a[1] + INSIDE]

    def evenly(self, step: float) -> Array:
        """Over the `window`, with both its ends."""
        first, last = self.window
        return np.append(np.arange(first, last - 1e-9, step), last)

    def reached(self, angle: Array) -> Array:
        """The nearest angle that the cam can stand at."""
        return angle if self.cyclic else np.clip(angle, *self.window)

    def __call__(self, angle: Array | float, derivative: int = 0) -> Array:
        return self.derivatives(angle, [derivative])[0]

    def derivatives(self, angle: Array | float, orders: Sequence[int]) -> Array:
        """Shape (orders, *angle.shape)."""
        angle = np.asarray(angle, float)
        if angle is vars(self).get("grid"):
            return self._on_grid[list(orders)]
        return self._evaluate(angle, orders)

    @cached_property
    def _on_grid(self) -> Array:
        """Every check asks for these, and sizing asks many times."""
        return self._evaluate(self.grid, range(4))

    def _evaluate(self, angle: Array, orders: Sequence[int]) -> Array:
        turns = np.floor((angle.ravel() - self.joints[0]) / 360) * self.cyclic
        within = angle.ravel() - 360 * turns
        owner = np.searchsorted(self._run_starts, within, "right")
        result = np.empty((len(orders), angle.size))
        for index in np.flatnonzero(np.bincount(owner)):
            run, mine = self._runs[index], owner == index
            angles = np.minimum(np.maximum(within[mine], run[0].start), run[-1].end)
            for row, order in zip(result, orders, strict=True):
                row[mine] = run[0].function(angles, order)
        if orders[0] == 0:
            result[0] += turns * self.advance - self.datum
        return result.reshape(len(orders), *angle.shape)

    def samples(self, step: float, least: int) -> list[Array]:
        """For each piece, at least `least` angles that are no more than `step` apart."""
        return [
            np.linspace(
                piece.start + INSIDE,
                piece.end - INSIDE,
                max(least, 6 * piece.detail, int((piece.end - piece.start) / step) + 2),
            )
            for piece in self.pieces
        ]

    @cached_property
    def grid(self) -> Array:
        """One turn or stroke of cam angles, fine enough to show every peak."""
        return np.concatenate(self.samples(0.5, 25))

    @cached_property
    def range(self) -> tuple[float, float]:
        """The lowest and highest travel within one turn."""
        return minimum(self, self.grid).value, maximum(self, self.grid).value

    def peak(self, derivative: int) -> Extreme:
        """The largest magnitude of a derivative."""
        return maximum(lambda angle: abs(self(angle, derivative)), self.grid)

    def from_lowest(self) -> Motion:
        """The same motion, with travel counted from its lowest point."""
        lowest, highest = self.range
        shifted = Motion(self.pieces, self.advance, self.datum + lowest, self.remarks)
        shifted.range = (0.0, highest - lowest)
        return shifted

    def delayed(self, phase: float) -> Motion:
        """s(θ − `phase`)."""
        if not phase:
            return self
        # The first joint stays within a turn of 0, where the checks and plots expect it.
        turns = math.floor((self.joints[0] + phase) / 360) * self.cyclic
        shift = phase - 360 * turns

        @cache
        def later(function: Curve) -> Curve:
            return lambda angle, order: function(angle - shift, order)

        pieces = [
            replace(one, start=one.start + shift, end=one.end + shift, function=later(one.function))
            for one in self.pieces
        ]
        delayed = Motion(
            pieces, self.advance, self.datum + turns * self.advance, self.remarks, self.cyclic
        )
        if not self.advance:
            delayed.range = self.range
        return delayed

    def in_pieces_below(self, longest: float) -> Motion:
        """The same motion, with each move that is longer cut into equal pieces."""
        pieces = []
        for piece in self.pieces:
            count = 1 if piece.dwell else math.ceil((piece.end - piece.start) / longest)
            edges = np.linspace(piece.start, piece.end, count + 1).tolist()
            detail = math.ceil(piece.detail / count)
            pieces += [replace(piece, start=a, end=b, detail=detail) for a, b in pairwise(edges)]
        return Motion(pieces, self.advance, self.datum, self.remarks, self.cyclic)

    def jumps(self, derivative: int) -> list[Jump]:
        """The joints at which a derivative steps."""
        before, after = self(self.joints + np.array([[-1e-12], [1e-12]]), derivative)
        noise = 1e-6 * np.abs(self(self.grid, derivative)).max() + 1e-14
        return [
            Jump(float(angle % 360 if self.cyclic else angle), float(size))
            for angle, size in zip(self.joints, after - before, strict=True)
            if abs(size) > noise
        ]


def steady(rate: float) -> Motion:
    """Travel in proportion to the cam angle, as in a gear."""
    return Motion([Piece(0, 360, power_series(0, rate))], 360 * rate)
