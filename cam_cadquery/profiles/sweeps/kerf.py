"""The path of a beam or a wire that leaves an outline: its offset, with loops cut out."""

from __future__ import annotations

import numpy as np

from ...core.errors import InputError
from ...core.numerics import Array
from ..arcs import tangent_arcs
from ..outline import Arc, Outline, circle, polygon
from .curves import outline_of
from .cutter import PLANE, Cutter, Stand, along
from .walk import edge_round


class AlongArcs(Cutter):
    """A circle whose centre runs along a closed chain of arcs."""

    def __init__(self, starts: Array, bulges: Array, radius: float) -> None:
        chords, turns = np.roll(starts, -1) - starts, 4 * np.arctan(bulges)
        headings = chords / abs(chords) * np.exp(-0.5j * turns)
        lengths, leaving = abs(chords) / np.sinc(turns / (2 * np.pi)), headings * np.exp(1j * turns)
        # After each arc comes its corner, which is an arc of no length.
        corners = (
            np.roll(starts, -1),
            leaving,
            0 * lengths,
            np.angle(np.roll(headings, -1) / leaving),
        )
        real = np.column_stack([lengths > 0, abs(corners[3]) > 1e-7]).ravel()
        self._starts, self._headings, self._lengths, self._turns = (
            np.column_stack(pair).ravel()[real]
            for pair in zip((starts, headings, lengths, turns), corners, strict=True)
        )
        self.radius, self.following = radius, np.roll(np.arange(real.sum()), -1)

    def is_corner(self, leg: int) -> bool:
        return not self._lengths[leg]

    def shares(self, leg: int) -> Array:
        # An odd number of steps, so that a walk can start from the middle of a polygon's side.
        return np.linspace(0, 1, 4 + 2 * int(5 * abs(self._turns[leg])))

    def stand(self, legs: Array, shares: Array) -> Stand:
        turned = self._turns[legs] * shares
        chord = self._lengths[legs] * shares * np.sinc(turned / (2 * np.pi))
        place = self._starts[legs] + chord * self._headings[legs] * np.exp(0.5j * turned)
        heading = self._headings[legs] * np.exp(1j * turned)
        return Stand(place, heading, along(place, heading))

    def edge(self, legs: Array | int, shares: Array, side: int) -> tuple[Array, Array]:
        place, heading, *_ = self.stand(np.asarray(legs), shares)
        return place + 1j * side * self.radius * heading, -1j * side * heading


def beam_path(outline: Outline, kerf: float, is_hole: bool, tolerance: float) -> Outline:
    """Half the `kerf` off the part. A hole must hold the mean of its own corners."""
    corners = polygon(outline, 100 * tolerance) @ PLANE
    middle = complex(np.average(corners, weights=abs(np.roll(corners, 1) - np.roll(corners, -1))))
    if (
        is_hole
        and abs(np.append(corners, (corners + np.roll(corners, 1)) / 2) - middle).min() < 0.6 * kerf
    ):
        raise InputError("the kerf is nearly as wide as a hole of the part. Use a smaller kerf.")
    if len(outline) == 1 and isinstance(whole := outline[0], Arc):
        return [circle(whole.centre, whole.radius + (-kerf if is_hole else kerf) / 2)]
    beam = AlongArcs(*tangent_arcs(outline, tolerance), kerf / 2)
    far = 2 * (corners[abs(corners).argmax()] * (1 + kerf / abs(corners).max()))
    return outline_of(edge_round([beam], middle if is_hole else far), tolerance)
