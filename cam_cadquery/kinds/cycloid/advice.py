"""Levers and sizes for a cycloid drive."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import ClassVar, cast

import numpy as np

from ...advice.adviser import Adviser, Candidate
from ...advice.brief import Brief, required_sizes
from ...advice.levers import Lever, counted, fixed, larger, smaller, smaller_bore
from ...checks.loads import hertz_stress
from ...core.dotted import Keys, value_at, with_changes
from ...core.errors import CamError, Changes
from ...core.numerics import boundary
from ...core.rounding import down, near, round_sizes, tidy, up
from ...designs.base import unread_mechanism
from .bearings import BEARINGS, Bearing
from .housing_checks import nearest_bearings
from .keys import CycloidDrive
from .play import ARC_MINUTES, backlash
from .profile import OutputPins
from .track import CycloidTrack

# The diameters of dowel pins.
_DOWELS = {
    "mm": (0.6, 0.8, 1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 25, 30, 40, 50),
    "in": tuple(n / 32 for n in (1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32)),
}
# The pins take at most this share of their circle, so that the ring keeps metal between them.
_FILL = 0.65
# Near 0.7 the pins' forces are low, and the lobes not yet sharp.
_K_FACTORS = (0.7, 0.6, 0.8, 0.5, 0.4, 0.3)


def _pin_radii(brief: Brief, key: str, largest: float, most: int = 8) -> list[float]:
    """The stoutest first, down to `most` times less."""
    if given := brief.given(key):
        return [given]
    stock = _DOWELS[brief.design.units]
    others = round_sizes(largest / 4, 2 * largest)[::2]
    diameters = [*stock, *(one for one in others if not stock[0] <= one <= stock[-1])]
    return sorted(
        (tidy(one / 2) for one in diameters if largest / most <= one / 2 <= largest), reverse=True
    )


def _output(brief: Brief, circle: float, pin: float, throw: float, bore: float) -> Candidate:
    """The stoutest output pins whose holes leave good walls, between the bore and the roots."""
    wall = max(pin / 2, 1.05 * brief.limit("rib_thickness", 0))
    outer = circle - throw - pin - brief.design.clearance - wall
    inner = (brief.bore_reach or bore / 2 or circle / 4) + wall
    count = brief.either("output.pins", 6)
    for radius in _pin_radii(brief, "output.pin_radius", circle / 7, most=4):
        hole = radius + throw + brief.design.clearance
        place = brief.either("output.pin_circle_radius", down(max(outer - hole, hole)))
        keys = {
            "output.pins": count,
            "output.pin_circle_radius": place,
            "output.pin_radius": radius,
        }
        apart = 2 * (place * math.sin(math.pi / count) - hole) - wall if count > 1 else wall
        if (spare := min(place - hole - inner, outer + wall / 2 - place - hole, apart)) >= 0:
            return Candidate(keys, {})
    return Candidate(keys, {"holes": spare / circle - 1})


def _track(design: CycloidDrive) -> CycloidTrack:
    return cast(CycloidTrack, unread_mechanism(design).tracks[0])


def _seated(bearing: Bearing, scale: float) -> Changes:
    sizes = {"bore": bearing.outside, "housing.eccentric_diameter": bearing.inside}
    return {key: tidy(round(size / scale, 5)) for key, size in sizes.items()}


def _stock_bearings(design: CycloidDrive) -> list[Lever]:
    track = _track(design)
    if not track.drive:
        return []
    drive = (
        track.drive
        if design.bore
        else replace(track.drive, bore=0.6 * track.profile.pin_circle_radius)
    )
    return [fixed(_seated(one, track.settings.units.scale)) for one in nearest_bearings(drive)[:4]]


def _housing_levers(design: CycloidDrive) -> dict[str, list[Lever]]:
    if not design.housing:
        return {}
    bolts, seat = design.housing.bolts, "housing.eccentric_diameter"
    plain = [] if design.bore else [fixed({"bore": near(0.6 * design.pin_circle_radius)})]
    thinner = [smaller(design, "housing.bolt_diameter"), smaller(design, "limits.rib_thickness")]
    shaft = tidy(round(0.9 * (design.housing.shaft_diameter or 0), 5))
    return {
        "seat": [
            *_stock_bearings(design)[:2],
            smaller(design, seat),
            larger(design, "bore"),
            *plain,
        ],
        "shaft_flat": [fixed({"housing.shaft_flat": shaft})],
        "pin_seat": [
            fixed({"housing.ring_pins": "integral"}),
            smaller(design, "eccentricity"),
            larger(design, "pin_radius"),
            smaller(design, "pin_radius"),
        ],
        "eccentric_wall": [
            smaller(design, "housing.shaft_diameter", "housing.shaft_flat"),
            larger(design, seat),
            *_stock_bearings(design)[:2],
            larger(design, "bore", seat),
            smaller(design, "eccentricity"),
        ],
        "ring_wall": [
            larger(design, "housing.outer_diameter"),
            larger(design, "housing.wall", most=20),
            *thinner,
        ],
        "bolts": [
            counted("housing.bolts", bolts, range(3, bolts), "fewer housing.bolts"),
            *thinner,
        ],
    }


def _bearings(brief: Brief, circle: float, width: float) -> list[Changes]:
    """For a housing whose bore is open: the largest stock ones that leave room for output pins."""
    if not brief.design.housing or brief.given("bore"):
        return [{}]
    seat, scale = brief.given("housing.eccentric_diameter"), brief.scale
    widest = (brief.given("width") or 1.5 * width) * scale
    stock = [
        one
        for one in BEARINGS
        if 0.4 < one.outside / (circle * scale) < 0.8 and one.width <= widest
        if not seat or abs(one.inside / scale - seat) < 1e-3
    ]
    stock.sort(key=lambda one: (-one.outside, -one.width))
    # The inch series has few sizes, so a design in inches falls back on the metric ones.
    inch = [one for one in stock if one.name.startswith("R")]
    metric = [one for one in stock if one not in inch]
    # Output pins that are given cannot make way for a large bearing.
    most = len(stock) if brief.given("output.pin_radius") else 3
    found = [
        _seated(one, scale) | {"width": max(width, up(one.width / scale))}
        for one in (*(inch[:most] if scale > 1 else ()), *metric[:most])
    ]
    return [*found, {"bore": near(0.6 * circle)}]


def _for_backlash(brief: Brief, keys: Changes) -> Changes:
    """The clearance that gives the backlash asked for; or, where that is given, the shift."""
    key = "clearance" if brief.given("clearance") is None else "pin_circle_shift"
    if not (wanted := brief.limit("backlash", 0)) or brief.given(key) is not None:
        return {}
    try:
        own = {name: one for name, one in keys.items() if brief.given(name) is None}
        profile = _track(CycloidDrive(**with_changes(brief.keys, own))).profile
    except CamError:
        return {}
    if profile.k_factor >= 1:
        return {}

    def within(size: float) -> bool:
        return backlash(replace(profile, **{key: size})).whole * ARC_MINUTES <= 0.999 * wanted  # type: ignore[arg-type]

    other = profile.pin_circle_shift if key == "clearance" else profile.clearance
    least = max(-other, 0) if key == "clearance" else -other
    size = boundary(within, least + profile.eccentricity / 2, least, 16)
    return {key: down(size / brief.scale, 3)}


class CycloidAdviser(Adviser):
    trial_seconds = 0.012
    comments: ClassVar = {
        "pins": "the disc has one lobe fewer",
        "pin_circle_radius": "of the ring's pins",
        "pin_radius": "of each of those pins",
        "eccentricity": "below pin_circle_radius / pins",
        "width": "of each disc",
        "clearance": "round every pin",
        "pin_circle_shift": "the discs are made for a pin circle so much smaller",
        "output.pins": "they take the discs' turn",
        "output.pin_circle_radius": "of the output pins",
        "output.pin_radius": "of each of those pins",
    }

    def levers(self, design: CycloidDrive) -> dict[str, list[Lever]]:
        flatter, slimmer = (
            smaller(design, "eccentricity", most=10),
            smaller(design, "pin_radius", most=10),
        )
        wider = larger(design, "pin_circle_radius")
        bends = [flatter, slimmer, wider, smaller(design, "clearance")]
        walls = smaller_bore(design)
        if design.output:
            count = design.output.pins
            walls += [
                smaller(design, "output.pin_radius", most=2.5),
                smaller(design, "output.pin_circle_radius"),
                larger(design, "output.pin_circle_radius"),
                counted("output.pins", count, range(3, count), "fewer output.pins"),
                smaller(design, "output.pin_circle_radius", "output.pin_radius", "bore"),
                larger(design, "pin_circle_radius", "output.pin_circle_radius"),
                smaller(design, "eccentricity", most=2),
            ]
        walls.append(wider)
        looser = [
            smaller(design, *keys, most=20)
            for keys in (["clearance"], ["pin_circle_shift"], ["clearance", "pin_circle_shift"])
        ]
        return {
            "loop": [flatter, wider],
            "pins": [slimmer, wider],
            "undercut": bends,
            "interference": [],
            "bore": [*smaller_bore(design), wider],
            "holes": walls,
            **_housing_levers(design),
            "curvature": bends,
            "cutter_radius": [flatter, larger(design, "pin_radius"), wider],
            "thin_wall": walls,
            "pressure_angle": [larger(design, "eccentricity")],
            "skips": looser,
            "backlash": looser,
            "bearing": _stock_bearings(design),
            "contact_stress": [
                larger(design, "width"),
                larger(design, "pin_circle_radius", "eccentricity"),
            ],
        }

    def placeholders(self, keys: Keys) -> Changes:
        sizes = required_sizes(CycloidDrive)
        if value_at(keys, "output") is not None:
            sizes |= required_sizes(OutputPins, "output.") | {"output.pins": 6}
        return sizes

    def candidates(self, brief: Brief) -> Iterator[Candidate]:
        pins = brief.design.pins
        room = _FILL * math.sin(math.pi / pins)
        # Here the nominal size is the smallest circle that is worth a look.
        shares = {
            "pin_circle_radius": 1,
            "pin_radius": 1 / room,
            "eccentricity": pins / 0.8,
            "bore": 0.8,
            "width": 4,
            "housing.outer_diameter": 0.25,
        }
        least = brief.nominal_roller(shares)
        circles = brief.sizes("pin_circle_radius", least, 8 * least)
        if (across := brief.given("housing.outer_diameter")) and len(circles) > 1:
            # The largest that leaves the ring its walls.
            circles = round_sizes(0.25 * across, 0.41 * across)[::-1]
        for circle in circles:
            widths = brief.sizes("width", circle / 7, circle / 2.5)[::3]
            throws = dict.fromkeys(
                brief.either("eccentricity", near(k * circle / pins)) for k in _K_FACTORS
            )
            # Few pins would be so large that they left no disc.
            for pin, throw in product(
                _pin_radii(brief, "pin_radius", circle * min(room, 0.16)), throws
            ):
                keys = {"pin_circle_radius": circle, "pin_radius": pin, "eccentricity": throw}
                for width in widths if brief.limit("contact_stress", 0) else widths[:1]:
                    yield from _completed(brief, keys | {"width": width})


def _completed(brief: Brief, keys: Changes) -> Iterator[Candidate]:
    """With a bearing, the output pins and the modification."""
    circle, pin, throw, width = keys.values()
    for seat in _bearings(brief, circle, width):
        output = Candidate({}, {})
        if brief.design.output:
            output = _output(brief, circle, pin, throw, seat.get("bore", 0))
        margins = _margins(brief, circle, pin, throw, (keys | seat)["width"]) | output.margins
        whole = keys | seat | output.keys
        # The modification takes a search, which only a likely design is worth.
        likely = min(margins.values()) > -0.1
        yield Candidate(whole | (_for_backlash(brief, whole) if likely else {}), margins)


def _margins(
    brief: Brief, circle: float, pin: float, throw: float, width: float
) -> dict[str, float]:
    """From the closed form of the path's tightest bend, which docs/cycloid.md gives."""
    pins, load = brief.design.pins, brief.design.load
    k = min(throw * pins / circle, 0.999)
    bend = circle * (1 + k) ** 2 / (1 + pins * k)
    if k > (pins - 2) / (2 * pins - 1):
        bend = circle * math.sqrt(27 * (1 - k**2) * (pins - 1) / (pins + 1) ** 3)
    lobe = bend - pin - brief.design.clearance
    # A lobe as sharp as the limit allows would wear, so a pin is only chosen with room to spare.
    wanted = max(
        brief.limit("convex_radius", pin / 10), 0 if brief.given("pin_radius") else pin / 2
    )
    margins = {"curvature": 1.0 if lobe >= wanted else lobe / wanted - 2}
    if (wall := circle - throw - pin - brief.bore_reach) < pin / 4:
        margins["thin_wall"] = wall / circle - 1
    if (limit := brief.limit("contact_stress", 0)) and load.torque and lobe > 0:
        scale = brief.scale
        force = 4000 * abs(load.torque) / brief.design.discs / (pins * (pins - 1) * throw * scale)
        stress = hertz_stress(
            load, np.array(force), width * scale, np.array((1 / pin + 1 / lobe) / scale)
        )
        margins["contact_stress"] = 1 - float(stress) / limit
    return margins
