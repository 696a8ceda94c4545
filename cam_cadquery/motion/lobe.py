"""What valve lobes have in common: ramps, and two sides about a nose."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from ..core.numerics import Array
from ..core.schema import LARGEST_LENGTH, Number, Table
from ..core.units import Units
from .laws import Curve, power_series
from .program import Motion, Piece, Remark, dwell

Magnitude = Annotated[float, Number(1e-9, LARGEST_LENGTH)]
Span = Annotated[float, Number(1, 359)]


@dataclass(frozen=True, eq=False)
class Readings:
    """The rows or points that a motion was fitted to, in millimetres or degrees."""

    quantity: str
    """What the values are, such as "lift"."""
    across: str
    """What the angles are, such as "Cam angle"."""
    angles: Array
    values: Array
    residuals: Array
    """The fit less each value."""
    kept: Array
    """False for a reading that was left out of the fit."""
    fit: tuple[Array, Array]
    """Angles over a turn, and the fit's values there."""
    turn_with_phase: float = 1
    """How far the angles move with each degree of `phase`."""

    def delayed(self, phase: float, cyclic: bool = True) -> Readings:
        shift = phase * self.turn_with_phase
        if not cyclic:
            return replace(self, angles=self.angles + shift, fit=(self.fit[0] + shift, self.fit[1]))
        angles, values = (self.fit[0] + shift) % 360, self.fit[1]
        order = angles.argsort()
        return replace(self, angles=(self.angles + shift) % 360, fit=(angles[order], values[order]))


@dataclass(frozen=True)
class Event:
    """A lobe's motion, and the cam angles of its main event, which leaves out the ramps."""

    motion: Motion
    start: float
    nose: float
    end: float
    figures: dict[str, tuple[float, str]] = field(default_factory=dict)
    """Values in millimetres or degrees, each with what follows that in its unit."""
    remarks: Sequence[Remark] = ()
    readings: Readings | None = None
    envelope: tuple[Array, Array] | None = None
    """The nose accelerations that exist, and their area factors."""
    ramp_keys: Sequence[str] = ()
    """Those that set the heights of its ramps, if it is of a type that has them."""
    card_lift: float | None = None
    """At which its duration was asked for, in the design's units."""
    commanded: Motion | None = None
    """What the cam must give, where a flexible train is to make `motion` of it."""

    def delayed(self, phase: float) -> Event:
        if not phase:
            return self
        return replace(
            self,
            motion=self.motion.delayed(phase),
            commanded=self.commanded and self.commanded.delayed(phase),
            start=self.start + phase,
            nose=self.nose + phase,
            end=self.end + phase,
            readings=self.readings and self.readings.delayed(phase, self.motion.cyclic),
        )


class Lobe(Table):
    """A motion given as one table. Lifts are lengths, or degrees for a follower that swings."""

    @abstractmethod
    def event(self, units: Units | None) -> Event:
        """`units` is None where the lift is an angle."""


class Ramped(Table):
    """The keys of a ramp that takes up the valve's lash."""

    ramp_height: Annotated[float, Number(0, LARGEST_LENGTH)] = 0.0
    ramp_velocity: Annotated[float, Number(0, LARGEST_LENGTH)] = 0.0

    @model_validator(mode="after")
    def _ramp_is_whole(self) -> Self:
        if bool(self.ramp_height) != bool(self.ramp_velocity):
            raise ValueError("a ramp needs both ramp_height and ramp_velocity. Give both, or none.")
        if 0 < self._ramp_span < 0.05:
            raise ValueError("the ramp is shorter than 0.05°. Use a smaller ramp_velocity.")
        return self

    @property
    def _ramp_span(self) -> float:
        return 1.15 * self.ramp_height / self.ramp_velocity if self.ramp_height else 0.0

    def ramp(self, end: float) -> list[Piece]:
        """A parabolic bump of acceleration, then constant velocity up to the angle `end`."""
        if not self.ramp_height:
            return []
        speed, start = self.ramp_velocity, end - self._ramp_span
        bump = 0.3 * self.ramp_height / speed
        return [
            polynomial(start, start + bump, 0, 0, 0, speed * bump, -speed * bump / 2),
            polynomial(start + bump, end, 0.15 * self.ramp_height, 0.85 * self.ramp_height),
        ]


def check_room(lift: float, *sides: tuple[Ramped, float]) -> None:
    """For each side, its ramp and its span."""
    if any(ramp.ramp_height >= lift for ramp, _ in sides):
        raise ValueError(f"ramp_height must be below the lift of {lift:g}.")
    if (total := sum(ramp._ramp_span + span for ramp, span in sides)) > 360 + 1e-9:
        raise ValueError(
            f"the lobe and its ramps take {total:.5g}°, more than a turn. Spans and velocities "
            "are per cam degree, not crank degree. Use shorter spans, or a larger ramp_velocity."
        )


def polynomial(start: float, end: float, *coefficients: float) -> Piece:
    """A power series in the share of the way from `start` to `end`."""
    series, span = power_series(*coefficients), end - start
    return Piece(
        start, end, lambda angle, order: series((angle - start) / span, order) / span**order
    )


def powers(span: float, peak: float, factors: Array, exponents: Array) -> Piece:
    """peak + Σ factor × share ** exponent, where the share runs from 1 at −`span` to 0 at 0."""

    def function(angle: Array, order: int) -> Array:
        # The power rule: each derivative brings down a factor of the falling factorial.
        scale = np.prod(exponents[:, None] - np.arange(order), axis=1) / (-span) ** order
        terms = abs(angle / span)[..., None] ** (exponents - order).clip(0)
        return peak * (order == 0) + terms @ (factors * scale)

    return Piece(-span, 0, function, detail=int(min(exponents.max() / 2, 40)) + 1)


def two_sided(opening: list[Piece], closing: list[Piece], scale: float) -> Motion:
    """A turn from two sides, both given as rises that end at the nose, at angle 0."""

    def placed(function: Curve, way: int) -> Curve:
        return lambda angle, order: scale * way**order * function(way * angle, order)

    pieces = [replace(one, function=placed(one.function, 1)) for one in opening]
    pieces += [
        Piece(-one.end, -one.start, placed(one.function, -1), detail=one.detail)
        for one in reversed(closing)
    ]
    if pieces[-1].end < pieces[0].start + 360 - 1e-6:
        pieces.append(dwell(pieces[-1].end, pieces[0].start + 360, 0))
    motion = Motion(pieces)
    motion.range = (0.0, float(motion(0)))
    return motion
