"""The multi-polynomial lobe of Kim and Park: dwell, rise, return, dwell in ten sections.

Each side has two sections of ramp, two of flank and a nose. Two shares describe a side:
`excess` is how far the nose acceleration stands above the least that could stop the follower in
time, and `peak_at` is the share of the flank after which its acceleration peaks.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import model_validator

from ..core.errors import Changes, DesignError
from ..core.numerics import Array, first_working
from ..core.rounding import near, tidy
from ..core.schema import LARGEST_LENGTH, Number, plain_keys
from ..core.units import Units, round_down, round_up
from .lobe import Event, Lobe, Magnitude, Ramped, Span, check_room, polynomial, powers, two_sided
from .program import Motion, Piece

# At the very ends of these ranges the jerk is infinite, and a section has no length.
EXCESS = (5e-4, 1 - 1e-6)
PEAK_AT = (2e-3, 1 - 2e-3)


def _drop(excess: Any) -> Any:
    """The lift of the nose section, over its span times the peak velocity."""
    return (1 + 3 * excess) / (2 + 4 * excess)


class LobeSide(Ramped):
    """Magnitudes per cam degree. `span` runs from the ramp's end to the nose."""

    span: Span
    velocity: Magnitude
    acceleration: Magnitude

    @model_validator(mode="after")
    def _flank_speeds_up(self) -> Self:
        if self.velocity <= self.ramp_velocity:
            raise ValueError("velocity must be above ramp_velocity.")
        return self

    @property
    def _flank(self) -> float:
        return 1.5 * (self.velocity - self.ramp_velocity) / self.acceleration

    @property
    def _nose(self) -> float:
        return self.span - self._flank

    def _flank_top(self, peak_at: Any) -> Any:
        gained = self.acceleration * self._flank**2 * (5 - 2 * peak_at) / 12
        return self.ramp_height + self.ramp_velocity * self._flank + gained

    def nose_range(self, lift: float) -> tuple[float, float] | None:
        """The nose accelerations for which this side exists."""
        if self._nose < 0.05 or self._flank < 0.5:
            return None
        drops = (lift - self._flank_top(np.array(PEAK_AT))) / (self.velocity * self._nose)
        drops = drops.clip(*_drop(np.array(EXCESS)))
        # `_drop` inverted gives 1 + excess.
        low, high = (2 * drops - 2) / (4 * drops - 3) * self.velocity / self._nose
        return (float(low), float(high)) if low < high else None

    def _shares(self, lift: float, nose_acceleration: Any) -> tuple[Any, Any]:
        """`excess`, and the `peak_at` with which the flank ends where the nose section starts."""
        excess = nose_acceleration * self._nose / self.velocity - 1
        top = lift - _drop(excess) * self.velocity * self._nose
        return excess, (self._flank_top(0) - top) / (self._flank_top(0) - self._flank_top(1))

    def reshaped(
        self, lift: float, flank: float, excess: float, peak_at: float
    ) -> tuple[LobeSide, float]:
        """The side of the same span and ramp that has these shares, and its nose acceleration."""
        nose, gain = self.span - flank, flank * (5 - 2 * peak_at) / 8
        rest = lift - self.ramp_height - self.ramp_velocity * (flank - gain)
        velocity = max(rest / (gain + nose * _drop(excess)), 1.001 * self.ramp_velocity)
        keys = {"velocity": velocity, "acceleration": 1.5 * (velocity - self.ramp_velocity) / flank}
        plain = {key: float(value) for key, value in keys.items()}
        return self.model_copy(update=plain), (1 + excess) * velocity / nose

    def area_factor(self, lift: float, nose_acceleration: Array) -> Array:
        excess, peak_at = self._shares(lift, nose_acceleration)
        power, rest, rise = 2 + 1 / excess, 1 - peak_at, lift - self.ramp_height
        moment = peak_at**3 / 15 + peak_at**2 * rest / 4 + peak_at * rest**2 / 3 + 0.15 * rest**3
        flank = (
            self.ramp_velocity * self._flank**2 / 2 + self.acceleration * self._flank**3 * moment
        )
        lost = nose_acceleration * self._nose**3 * (1 / 6 - 1 / (power**3 - power))
        return (flank + rise * self._nose - lost) / (rise * self.span)

    def pieces(self, lift: float, nose_acceleration: float) -> list[Piece]:
        excess, peak_at = self._shares(lift, nose_acceleration)
        a, b, power = peak_at * self._flank, (1 - peak_at) * self._flank, 2 + 1 / excess
        height, speed, peak = self.ramp_height, self.ramp_velocity, self.acceleration
        start, middle = -self.span, a - self.span
        lifted, faster = height + speed * a + peak * a**2 / 4, speed + 2 * peak * a / 3
        factors = nose_acceleration * self._nose**2 * np.array([-1 / 2, 1 / power / (power - 1)])
        return [
            *self.ramp(start),
            polynomial(start, middle, height, speed * a, 0, peak * a**2 / 3, -peak * a**2 / 12),
            polynomial(
                middle, -self._nose, lifted, faster * b, peak * b**2 / 2, 0, -peak * b**2 / 12
            ),
            powers(self._nose, lift, factors, np.array([2, power])),
        ]

    def _ranges(self, lift: float) -> dict[str, tuple[float, float]]:
        """The values of each key, changed alone, for which the side exists."""
        ranges = {}
        for key in ("velocity", "acceleration", "span"):

            def works(value: float, key: str = key) -> bool:
                return self.model_copy(update={key: value}).nose_range(lift) is not None

            trials = getattr(self, key) * np.geomspace(1e-4, 1e4, 1200)
            if good := next(filter(works, trials[trials < (360 if key == "span" else np.inf)]), 0):
                low, high = (
                    first_working(works, float(good * far), [good], 40) or good
                    for far in (0.5, 1e3)
                )
                ranges[key] = low, high
        return ranges

    def _refusal(self, name: str, lift: float) -> DesignError:
        ranges = self._ranges(lift)
        spans = [f"{key} from {round_up(a)} to {round_down(b)}" for key, (a, b) in ranges.items()]
        exists = f" That side exists with {', or '.join(spans)}." if spans else ""
        # At a range's end the jerk is infinite, so the guesses lie well inside.
        guesses = [
            {f"motion.{name}.{key}": near(low + share * (min(high, 2 * low) - low), 3)}
            for key, (low, high) in ranges.items()
            for share in (0.3, 0.7)
        ]
        usual = {"velocity": 1.8 * lift / self.span, "acceleration": 8 * lift / self.span**2}
        return DesignError(
            f"no lobe exists whose {name} side reaches the lift with this velocity and "
            f"acceleration, at any nose_acceleration.{exists}"
        ).guessing(*guesses, {f"motion.{name}.{key}": near(one) for key, one in usual.items()})


class Drrd(Lobe):
    """A lobe with its nose at cam angle 0. Keys that `closing` leaves out are as in `opening`."""

    tag = ("type", "drrd")
    lift: Magnitude
    nose_acceleration: Annotated[
        float | Literal["auto"], Number(1e-12, LARGEST_LENGTH, auto=True)
    ] = "auto"
    opening: LobeSide
    closing: LobeSide | None = None

    @classmethod
    def prepare_keys(cls, keys: dict[str, Any]) -> dict[str, Any]:
        opening, closing = keys.get("opening"), keys.get("closing")
        if isinstance(closing, Mapping) and isinstance(opening, Mapping | LobeSide):
            keys["closing"] = plain_keys(dict(opening)) | plain_keys(closing)
        return keys

    @model_validator(mode="after")
    def _fits_a_turn(self) -> Self:
        check_room(self.lift, *((side, side.span) for side in self.sides))
        return self

    @property
    def sides(self) -> tuple[LobeSide, LobeSide]:
        return self.opening, self.closing or self.opening

    def nose_range(self) -> tuple[float, float]:
        ranges = []
        for name, side in zip(("opening", "closing"), self.sides, strict=True):
            if not (found := side.nose_range(self.lift)):
                raise side._refusal(name, self.lift)
            ranges.append(found)
        low, high = max(low for low, _ in ranges), min(high for _, high in ranges)
        if low >= high:
            needs = [f"{round_up(low)} to {round_down(high)}" for low, high in ranges]
            raise DesignError(
                f"the sides share no nose_acceleration: the opening needs {needs[0]}, the closing "
                f"{needs[1]}."
            ).guessing(*self._alike())
        return low, high

    def _alike(self) -> list[Changes]:
        """The closing side with one of the opening's values, or with all."""
        same = {f"motion.closing.{key}": tidy(value) for key, value in self.opening}
        return [*({key: value} for key, value in same.items()), same]

    def envelope(self) -> tuple[Array, Array]:
        """The nose accelerations at which this lobe exists, in order, and their area factors."""
        noses = np.linspace(*self.nose_range(), 101)
        areas = [side.area_factor(self.lift, noses) for side in self.sides]
        return noses, np.average(areas, axis=0, weights=[side.span for side in self.sides])

    def motion(self, scale: float) -> Motion:
        (low, high), nose = self.nose_range(), float(self.nose_acceleration)
        if not low <= nose <= high:
            raise DesignError(
                f"no lobe exists with a nose_acceleration of {nose:g}. "
                f"It exists with one from {round_up(low)} to {round_down(high)}."
            ).guessing({"motion.nose_acceleration": "auto"})
        opening, closing = (side.pieces(self.lift, nose) for side in self.sides)
        return two_sided(opening, closing, scale)

    def event(self, units: Units | None) -> Event:
        scale, (opening, closing) = units.scale if units else 1, self.sides
        motion, (noses, areas) = self.motion(scale), self.envelope()
        figures = {"nose_acceleration": (float(self.nose_acceleration) * scale, "/°²")}
        keys = ["motion.opening.ramp_height", "motion.closing.ramp_height"]
        event = Event(motion, -opening.span, 0, closing.span, figures, ramp_keys=keys)
        return replace(event, envelope=(noses * scale, areas))
