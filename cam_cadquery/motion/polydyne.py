"""Polydyne lobes: one polynomial from the ramp to the nose.

See Thoren, Engemann and Stoddart, "Cam Design as Related to Valve Train Dynamics".
"""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from ..core.errors import DesignError
from ..core.numerics import Array
from ..core.rounding import down, up
from ..core.schema import Mistake, Number, listed
from ..core.units import Units
from .lobe import Event, Lobe, Magnitude, Ramped, Span, check_room, polynomial, powers, two_sided
from .lobe_shape import crossings
from .program import Piece

_USUAL_EXPONENTS = (2.0, 10.0, 18.0, 26.0, 34.0)
# A rise from rest to rest, and one from rest to a slope of 2. Both are smooth through the jerk,
# and the second through one derivative more.
_RISE = np.array([0, 0, 0, 0, 35, -84, 70, -20])
_RUN_UP = 2 * np.polynomial.polynomial.polyint(_RISE)
# In cam degrees: the least time in which a preload is taken up.
_TAKE_UP = 15


class Flexure(NamedTuple):
    """How far a train yields, in the lobe's units."""

    preload: float = 0.0
    spring: float = 0.0
    """For each unit of lift."""
    inertia: float = 0.0
    """For each unit of acceleration per cam degree squared, at one turn a minute."""


class Polydyne(Lobe, Ramped):
    """`lift` at cam angle 0, and `span` degrees from there to each ramp.

    With k exponents, the lift and its first k − 1 derivatives meet the ramp's.
    """

    tag = ("type", "polydyne")
    lift: Magnitude
    span: Span | None = None
    duration: Annotated[float, Number(2, 718)] | None = None
    """In crank degrees and after lash, in place of `span`."""
    duration_lift: Magnitude | None = None
    design_rpm: Annotated[float, Number(0, 100_000, above=True)] | None = None
    """Of the cam, at which it is corrected for the train's flexibility."""
    exponents: Annotated[
        tuple[Annotated[float, Number(2, 200)], ...], listed(2, 8, "[2, 12, 14, 16, 26]")
    ] = _USUAL_EXPONENTS

    @model_validator(mode="after")
    def _is_one_lobe(self) -> Self:
        if np.diff(sorted(self.exponents)).min() < 0.1:
            raise ValueError("exponents: they must all differ, by 0.1 or more.")
        if any(2 < exponent < 3 for exponent in self.exponents):
            raise ValueError("exponents: between 2 and 3 the jerk is infinite. Use 2, or 3 and up.")
        if (self.span is None) == (self.duration is None):
            raise ValueError("give span in cam degrees, or duration in crank degrees: one of them.")
        if self.duration_lift and not self.duration:
            raise ValueError("duration_lift belongs to duration. Set that, or remove it.")
        check_room(self.lift, *[(self, self.span or 1)] * 2)
        if self.design_rpm and (
            len(self.exponents) < 5 or any(one < 5 and one not in (2, 4) for one in self.exponents)
        ):
            raise Mistake(
                "exponents: the correction for design_rpm needs a motion that is smooth through "
                "its fourth derivative. That takes five or more of them, each 2, 4, or 5 and up.",
                {("exponents",): list(_USUAL_EXPONENTS)},
            )
        return self

    def _lagrange(self, at: float) -> Array:
        """The Lagrange polynomials through the exponents, which solve the end conditions.

        SciPy's `BarycentricInterpolator` takes over three times as long, after 0.3 s of import.
        """
        exponents = np.array(self.exponents)
        others = np.array([np.delete(exponents, index) for index in range(len(exponents))])
        return np.prod((at - others) / (exponents[:, None] - others), axis=1)

    def _flank(self, span: float) -> Piece:
        exponents, rise = np.array(self.exponents), self.lift - self.ramp_height
        # The end conditions are a Vandermonde system in the exponents. Its solution has one part
        # that meets the ramp's height, and one in proportion to the ramp's slope.
        plain = -rise * self._lagrange(0)
        per_slope = self._lagrange(0) - self._lagrange(1)
        factors = plain + self.ramp_velocity * span * per_slope
        # The lowest power rules at the nose, so its factor must bend the lobe down.
        first = exponents.argmin()
        if factors[first] >= 0:
            fastest = -plain[first] / per_slope[first] / span
            raise DesignError(
                "the ramp is so fast that the lobe would overshoot its lift before the nose."
            ).guessing({"motion.ramp_velocity": down(fastest / 2)})
        return powers(span, self.lift, factors, exponents)

    def _corrected(self, span: float, lash: float, flexure: Flexure) -> tuple[list[Piece], ...]:
        """A side at the valve, and at the cam.

        The cam first takes up the lash and the preload. The valve then leaves its seat from rest,
        because a knock there would set it vibrating whatever the flank did.
        """
        if lash and lash >= self.ramp_height:
            ramp = {
                "motion.ramp_height": up(1.6 * lash),
                "motion.ramp_velocity": self.ramp_velocity or up(lash / 10),
            }
            raise DesignError(
                "the motion is not smooth enough for design_rpm: the valve must leave its seat on "
                "the ramp, so ramp_height must be above the lash."
            ).guessing(ramp)
        moving, above = [self._flank(span)], self.ramp_height - lash
        if above:
            moving.insert(
                0,
                polynomial(
                    -span - 2 * above / self.ramp_velocity, -span, lash, *above * _RUN_UP[1:]
                ),
            )
        inertia, seated = flexure.inertia * (self.design_rpm or 0) ** 2, lash + flexure.preload

        def commanded(piece: Piece) -> Piece:
            def function(angle: Array, order: int) -> Array:
                lift, constant = (
                    piece.function(angle, order),
                    flexure.preload - flexure.spring * lash,
                )
                yielding = flexure.spring * lift + inertia * piece.function(angle, order + 2)
                return lift + yielding + constant * (order == 0)

            return replace(piece, function=function)

        end = moving[0].start
        start = end - max(_TAKE_UP, 1.5 * seated / (self.ramp_velocity or np.inf))
        valve, cam = (
            [polynomial(start, end, *height * _RISE)] * bool(seated) for height in (lash, seated)
        )
        return valve + moving, cam + [commanded(piece) for piece in moving]

    def _event(self, span: float, scale: float, lash: float, flexure: Flexure) -> Event:
        sides: tuple[list[Piece], ...] = ([*self.ramp(-span), self._flank(span)],)
        if self.design_rpm:
            sides = self._corrected(span, lash, flexure)
        if (whole := -2 * sides[0][0].start) > 360 + 1e-9:
            raise DesignError(
                f"the lobe and its ramps take {whole:.5g}°, more than a turn."
            ).guessing({"motion.ramp_velocity": up(2 * self.ramp_velocity)})
        motion, *commanded = (two_sided(side, side, scale) for side in sides)
        for one in commanded:
            # Its peak need not be at the nose.
            del one.range
        keys = ["motion.ramp_height"]
        return Event(motion, -span, 0, span, ramp_keys=keys, commanded=next(iter(commanded), None))

    def _card_lift(self, units: Units | None) -> float:
        """At which the `duration` holds: by default 1 mm, 0.050 in, or 1°."""
        usual = 0.05 if units and units.scale > 1 else 1
        return self.duration_lift or usual

    def event(self, units: Units | None, lash: float = 0, flexure: Flexure | None = None) -> Event:
        """The `lash` is in the lobe's units too."""
        scale, flexure = units.scale if units else 1, flexure or Flexure()
        if self.span:
            return self._event(self.span, scale, lash, flexure)
        half, level = (self.duration or 0) / 4, lash + self._card_lift(units)
        if level >= self.lift:
            raise DesignError("the lift is no more than duration_lift and the lash.").guessing(
                {"motion.duration_lift": down((self.lift - lash) / 8)}
            )
        # The secant method. The width is nearly in proportion to the span.
        span, slope, before = half, 1.0, None
        for _ in range(20):
            event = self._event(span, scale, lash, flexure)
            miss = crossings(event.motion, 0, level * scale)[1] - half
            if abs(miss) < 1e-5:
                return replace(event, card_lift=self._card_lift(units))
            if before:
                slope = max((miss - before[1]) / (span - before[0]), 0.05)
            before, span = (span, miss), max(span - miss / slope, 1 + abs(miss) * 1e-6)
        raise DesignError("the ramps alone take longer than that duration.").guessing(
            {"motion.ramp_velocity": up(3 * self.ramp_velocity)}
        )
