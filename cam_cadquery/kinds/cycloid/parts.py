"""The ring, the eccentric and the output carrier, about a drive's `axis`."""

from __future__ import annotations

import math

import numpy as np

from ...bodies.parts import BLUE, GREEN, ORANGE, Part, Shape, Slab, post
from ...core.numerics import Array, rotate_z, vector
from ...profiles.bore import Bore, DBore
from ...profiles.outline import Arc, Outline, circle, line
from .housing import Drive

_GREY = (0.42, 0.45, 0.5)


def places(axis: Array, radius: float, count: int, first: float = 0) -> Array:
    return axis + rotate_z(vector(radius, 0), first + np.arange(count) * 360 / max(count, 1))


def _ring_inside(drive: Drive, axis: Array) -> Outline:
    """Counter-clockwise: each pin or its seat, and the wall from there to the next."""
    profile, inside = drive.profile, drive.inside_radius
    radius, pin = profile.pin_circle_radius, profile.pin_radius
    # Where the wall lies beyond a pin's middle, an integral pin stands on a stem of its own width.
    stem = not drive.loose and inside > math.hypot(radius, pin) + 1e-6
    half = 90 if stem else drive.seat_angle
    edge = vector(radius, 0) + rotate_z(vector(pin, 0), half)
    foot = vector(math.sqrt(inside**2 - pin**2), pin) if stem else edge
    land = 360 / profile.pins - 2 * math.degrees(math.atan2(foot[1], foot[0]))
    mirror, outline = np.array([1, -1, 1]), Outline()
    for turn in np.arange(profile.pins) * 360 / profile.pins:
        corners = np.array([foot * mirror, edge * mirror, vector(radius, 0), edge, foot])
        before, start, centre, end, after = axis + rotate_z(corners, turn)
        tooth = Arc(centre, start, 2 * half if drive.loose else 2 * half - 360)
        outline += [line(before, start), tooth, line(end, after)] if stem else [tooth]
        outline.append(Arc(axis, after, land))
    return outline


def _holes(centres: Array, diameter: float) -> list[Outline]:
    return [[circle(centre, diameter / 2)] for centre in centres]


def ring(drive: Drive, axis: Array) -> Slab:
    bolts = _holes(places(axis, drive.bolt_circle_radius, drive.keys.bolts), drive.bolt_hole)
    holes = [_ring_inside(drive, axis), *bolts]
    return Slab([circle(axis, drive.outer_radius)], -drive.gap, drive.top, holes)


def _shaft_hole(drive: Drive, axis: Array) -> Outline:
    radius, flat = drive.shaft_diameter / 2, drive.keys.shaft_flat
    bore = DBore(radius, flat=flat - radius, angle=0) if flat else Bore(radius)
    return [
        Arc(axis, axis + curve.start, curve.sweep)
        if isinstance(curve, Arc)
        else line(*axis + curve.poles)
        for curve in bore.outline()
    ]


def eccentric(drive: Drive, axis: Array) -> Part:
    """The first seat is on +X of the axis."""
    profile, hole = drive.profile, [_shaft_hole(drive, axis)]
    seats = places(axis, profile.eccentricity, profile.discs)
    shapes: list[Shape] = []
    for centre, level, following in zip(
        seats, drive.levels, [*drive.levels[1:], None], strict=True
    ):
        top = level + profile.width
        shapes.append(Slab([circle(centre, drive.seat_diameter / 2)], level, top, hole))
        if following is not None:
            shapes.append(Slab([circle(axis, drive.neck_radius)], top, following, hole))
    if profile.output:
        end = drive.top + drive.gap + drive.flange
        shapes.append(Slab([circle(axis, drive.journal_radius)], drive.top, end, hole))
    return Part("eccentric", GREEN, shapes)


def carrier(drive: Drive, axis: Array) -> Part:
    output = drive.profile.output
    assert output
    bearing, radius, under = drive.carrier_bearing, output.pin_circle_radius, drive.top + drive.gap
    middle = bearing.outside / 2 if bearing else drive.journal_radius + drive.profile.clearance
    bolts = places(axis, radius, drive.carrier_bolts, 180 / output.pins)
    holes: list[Outline] = [[circle(axis, middle)], *_holes(bolts, drive.bolt_hole)]
    rim = radius + max(output.pin_radius, drive.bolt_hole / 2) + drive.wall
    flange = Slab([circle(axis, rim)], under, under + drive.flange, holes)
    pins = [post(one, output.pin_radius, 0, under) for one in places(axis, radius, output.pins)]
    return Part("output", BLUE, [flange, *pins])


def _bearing(
    name: str, centre: Array, inside: float, outside: float, low: float, high: float
) -> Part:
    return Part(
        name, _GREY, [Slab([circle(centre, outside / 2)], low, high, _holes(centre[None], inside))]
    )


def disc_bearings(drive: Drive, axis: Array) -> list[Part]:
    profile = drive.profile
    half = min(drive.bearing.width if drive.bearing else math.inf, profile.width) / 2
    seats = zip(
        places(axis, profile.eccentricity, profile.discs),
        drive.levels + profile.width / 2,
        strict=True,
    )
    return [
        _bearing(
            f"bearing_{number}",
            centre,
            drive.seat_diameter,
            drive.bore,
            middle - half,
            middle + half,
        )
        for number, (centre, middle) in enumerate(seats if drive.has_bush else (), 1)
    ]


def carrier_bearings(drive: Drive, axis: Array) -> list[Part]:
    if not (one := drive.carrier_bearing):
        return []
    low = drive.top + drive.gap
    return [_bearing("carrier_bearing", axis, one.inside, one.outside, low, low + one.width)]


def ring_parts(drive: Drive, axis: Array) -> list[Part]:
    profile = drive.profile
    centres = places(axis, profile.pin_circle_radius, profile.pins if drive.loose else 0)
    pins = (post(centre, profile.pin_radius, -drive.gap, drive.top) for centre in centres)
    return [
        Part("ring", BLUE, [ring(drive, axis)]),
        *(Part(f"ring_pin_{number}", ORANGE, [pin]) for number, pin in enumerate(pins)),
    ]
