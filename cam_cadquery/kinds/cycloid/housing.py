"""The [housing] table, and the sizes of the parts round the discs."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np

from ...core.numerics import Array
from ...core.schema import Number, Size, Table, one_of
from .bearings import BEARINGS, SAME_SIZE, Bearing
from .profile import CycloidProfile

_SHAFTS = (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 14, 19, 24, 28, 38, 48)
# By thread, from M1.6 to M16: the medium clearance holes of ISO 273.
BOLT_HOLES = {1.6: 1.8, 2: 2.4, 3: 3.4, 4: 4.5, 5: 5.5, 6: 6.6, 8: 9, 10: 11, 12: 13.5, 16: 17.5}


class Housing(Table):
    """A drive's ring, eccentric and output carrier. What is left out is chosen to suit."""

    ring_pins: Annotated[str, one_of("integral", "loose")] = "integral"
    eccentric_diameter: Size | None = None
    """Of a bearing's seat."""
    shaft_diameter: Size | None = None
    """Of the hole through the eccentric."""
    shaft_flat: Size | None = None
    """Across that hole, from a flat to the far side."""
    wall: Size | None = None
    outer_diameter: Size | None = None
    bolts: Annotated[int, Number(0, 100, whole=True)] = 6
    bolt_diameter: Size | None = None
    """Of their holes."""


@dataclass(frozen=True)
class Drive:
    """All lengths in millimetres, with radii from the drive's axis."""

    profile: CycloidProfile
    keys: Housing
    bore: float
    thinnest: float
    """That any wall may be."""

    @property
    def loose(self) -> bool:
        return self.keys.ring_pins == "loose"

    @property
    def wall(self) -> float:
        usual = max(self.profile.pin_circle_radius / 18, min(2, self.profile.pin_radius))
        return self.keys.wall or max(usual, self.thinnest)

    @property
    def gap(self) -> float:
        """Along the axis, between parts that move against each other."""
        return max(self.profile.width / 20, self.profile.clearance)

    @property
    def levels(self) -> Array:
        """Of the discs' undersides."""
        levels = np.arange(self.profile.discs) * (self.profile.width + self.gap)
        # The middle one of three comes in over the top seat, and needs a neck to move across in.
        levels[2:] += self.profile.width + self.gap
        return levels

    @property
    def top(self) -> float:
        return float(self.levels[-1] + self.profile.width)

    @property
    def inside_radius(self) -> float:
        """Of the ring between its pins, which the lobes' tips must clear."""
        profile = self.profile
        pin, circle = profile.pin_radius, profile.pin_circle_radius
        tips = profile.disc_circle_radius + 2 * profile.eccentricity - pin - profile.clearance
        # A seat that is deeper than half its pin keeps that in place during assembly.
        return max(tips + max(profile.clearance, pin / 20), circle - 0.3 * pin * self.loose)

    @property
    def seat_angle(self) -> float:
        """In degrees: half of the arc by which a loose pin lies in the ring."""
        pin, circle = self.profile.pin_radius, self.profile.pin_circle_radius
        cosine = (self.inside_radius**2 - circle**2 - pin**2) / (2 * circle * pin)
        return math.degrees(math.acos(min(max(cosine, -1), 1)))

    @property
    def _deepest(self) -> float:
        seats = self.profile.pin_circle_radius + self.profile.pin_radius
        return max(self.inside_radius, seats if self.loose else 0)

    @property
    def bolt_hole(self) -> float:
        fitting = [
            hole for bolt, hole in BOLT_HOLES.items() if 11 * bolt <= self.profile.pin_circle_radius
        ]
        return self.keys.bolt_diameter or max(fitting, default=min(BOLT_HOLES.values()))

    @property
    def outer_radius(self) -> float:
        rim = self.wall + (self.bolt_hole + self.wall if self.keys.bolts else 0)
        return self.keys.outer_diameter / 2 if self.keys.outer_diameter else self._deepest + rim

    @property
    def bolt_circle_radius(self) -> float:
        return (self._deepest + self.outer_radius) / 2

    @property
    def ring_wall(self) -> float:
        rim = self.outer_radius - self._deepest
        return (rim - self.bolt_hole) / 2 if self.keys.bolts else rim

    def _neck(self, seat: float) -> float:
        """It lies within every seat, so that a bearing can slide over it."""
        room = seat / 2 - self.profile.eccentricity
        return room - min(0.25, abs(room) / 20)

    def suits(self, bearing: Bearing) -> bool:
        """Whether it is no wider than a disc, and leaves an eccentric that can stand."""
        shaft = self.keys.shaft_diameter or _SHAFTS[0]
        stands = self._neck(bearing.inside) - shaft / 2 >= self.thinnest
        return stands and bearing.width <= self.profile.width + SAME_SIZE

    @cached_property
    def bearing(self) -> Bearing | None:
        """The stock one for each disc."""
        seat = self.keys.eccentric_diameter
        fitting = (
            one
            for one in BEARINGS
            if abs(one.outside - self.bore) < SAME_SIZE and self.suits(one)
            if not seat or abs(one.inside - seat) < SAME_SIZE
        )
        return max(fitting, key=lambda one: (one.width, one.inside), default=None)

    @property
    def seat_diameter(self) -> float:
        """With no bearing, a disc runs on its seat."""
        plain = self.bore - 2 * self.profile.clearance
        return self.keys.eccentric_diameter or (self.bearing.inside if self.bearing else plain)

    @property
    def has_bush(self) -> bool:
        return self.bore - self.seat_diameter > 2 * self.profile.clearance + 0.2

    @property
    def neck_radius(self) -> float:
        return self._neck(self.seat_diameter)

    @property
    def shaft_diameter(self) -> float:
        most = min(1.2 * self.neck_radius, 2 * (self.neck_radius - self.thinnest))
        return self.keys.shaft_diameter or max((one for one in _SHAFTS if one <= most), default=1)

    @cached_property
    def carrier_bearing(self) -> Bearing | None:
        """The stock one on which the carrier runs, on the eccentric's end."""
        if not (output := self.profile.output):
            return None
        room = output.pin_circle_radius - max(output.pin_radius, self.bolt_hole / 2) - self.wall
        least = self.shaft_diameter + 2 * max(self.thinnest, self.wall / 2)
        fitting = (
            one
            for one in BEARINGS
            if least <= one.inside <= 2 * self.neck_radius and one.outside <= 2 * room
            if not one.name.startswith("R")
        )
        return max(
            fitting,
            key=lambda one: (one.inside, -abs(one.width - self.profile.width)),
            default=None,
        )

    @property
    def journal_radius(self) -> float:
        return self.carrier_bearing.inside / 2 if self.carrier_bearing else self.neck_radius

    @property
    def flange(self) -> float:
        """The carrier's thickness."""
        return max(2 * self.wall, self.carrier_bearing.width if self.carrier_bearing else 0)

    @property
    def carrier_bolts(self) -> int:
        """One between each two pins, if there is room."""
        if not ((output := self.profile.output) and self.keys.bolts):
            return 0
        circle, hole = output.pin_circle_radius, self.bolt_hole / 2
        to_pin = 2 * circle * math.sin(math.pi / (2 * output.pins)) - output.pin_radius
        to_middle = circle - self.journal_radius - self.profile.clearance
        return output.pins if min(to_pin, to_middle) - hole >= self.thinnest else 0

    def to_buy(self) -> dict[str, tuple[int, str]]:
        """By name, how many and of what size."""
        profile, found = self.profile, {}
        if self.has_bush:
            bush = Bearing("a bush", self.seat_diameter, self.bore, profile.width)
            found["eccentric_bearings"] = profile.discs, str(self.bearing or bush)
        if self.carrier_bearing:
            found["carrier_bearings"] = 1, str(self.carrier_bearing)
        if self.loose:
            found["dowel_pins"] = (
                profile.pins,
                f"{2 * profile.pin_radius:.4g} x {self.top + self.gap:.4g} mm",
            )
        threads = [
            f"M{bolt:g}" for bolt, hole in BOLT_HOLES.items() if hole <= self.bolt_hole + 1e-9
        ]
        thread = threads[-1] if threads else f"for {self.bolt_hole:.3g} mm"
        if self.keys.bolts:
            found["ring_bolts"] = self.keys.bolts, f"{thread}, through {self.top + self.gap:.3g} mm"
        if self.carrier_bolts:
            found["carrier_bolts"] = self.carrier_bolts, f"{thread}, countersunk"
        return found
