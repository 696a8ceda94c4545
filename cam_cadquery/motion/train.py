"""What stands between a follower and the mass that it moves: a lever, lash, and flexibility."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated

import numpy as np

from ..core.errors import DesignError
from ..core.numerics import RADIAN, Array
from ..core.rounding import up
from ..core.schema import Gap, Number, Size, Table
from .laws import Curve
from .program import Motion


class Valve(Table):
    """A pushrod's `ratio`, or the arm of a rocker or finger. The motion is then the valve's."""

    ratio: Annotated[float, Number(0.01, 100)] | None = None
    arm_length: Size | None = None
    """From the pivot to the valve."""
    rest_angle: Annotated[float, Number(-80, 80)] | None = None
    """Of that arm from square to the stem, with the follower on the base circle."""
    lash: Gap = 0.0

    def check_suits(self, turns: bool) -> None:
        if turns and (self.ratio or not self.arm_length):
            raise ValueError("valve: the follower swings, so give arm_length, and no ratio.")
        if not turns and (self.arm_length or self.rest_angle is not None):
            raise ValueError("valve: the follower slides, so give ratio, and no arm.")


def _gain(valve: Valve, travel: Array) -> Array:
    if not valve.arm_length:
        return np.full(np.shape(travel), valve.ratio or 1.0)
    return valve.arm_length * RADIAN * np.cos(RADIAN * ((valve.rest_angle or 0) + travel))


def _travel(valve: Valve, lift: Callable[[int], Array], order: int) -> Array:
    """A derivative of the follower's travel, from those of the valve's lift."""
    if not valve.arm_length:
        return lift(order) / (valve.ratio or 1)
    rest = RADIAN * (valve.rest_angle or 0)
    sine = lift(0) / valve.arm_length + math.sin(rest)
    if not order:
        return (np.arcsin(sine) - rest) / RADIAN
    # The chain rule, by Faà di Bruno's formula.
    secant = 1 / np.sqrt(1 - sine**2)
    first, second, third = (lift(n) / valve.arm_length if n <= order else 0 for n in (1, 2, 3))
    terms = (
        secant * first,
        secant * second + sine * secant**3 * first**2,
        secant * third
        + 3 * sine * secant**3 * first * second
        + (1 + 2 * sine**2) * secant**5 * first**3,
    )
    return terms[order - 1] / RADIAN


@dataclass(frozen=True)
class Train:
    """Both motions are at the mass, before lash."""

    wanted: Motion
    commanded: Motion
    """What a rigid train would give. It differs on a cam that is corrected for flexibility."""
    valve: Valve | None = None

    @property
    def lash(self) -> float:
        return self.valve.lash if self.valve else 0.0

    def gain(self, travel: Array) -> Array:
        """The mass's travel for each unit of the follower's."""
        return _gain(self.valve or Valve(), travel)

    def follower_motion(self, scale: float) -> Motion:
        """`scale` is the millimetres in a unit, for an error's guess."""
        lift, valve = self.commanded, self.valve or Valve()
        if valve.arm_length:
            reach = 0.99 - math.sin(RADIAN * (valve.rest_angle or 0))
            if lift.range[1] >= valve.arm_length * reach:
                raise DesignError("the valve's arm is too short for that lift.").guessing(
                    {"valve.arm_length": up(4 * lift.range[1] / scale)}
                )

        @cache
        def through(function: Curve) -> Curve:
            def travel(angle: Array, order: int) -> Array:
                return _travel(valve, lambda n: function(angle, n) - lift.datum * (n == 0), order)

            return travel

        pieces = [replace(piece, function=through(piece.function)) for piece in lift.pieces]
        motion = Motion(pieces, remarks=lift.remarks)
        motion.train = self
        return motion
