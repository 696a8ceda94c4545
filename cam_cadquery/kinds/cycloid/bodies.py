"""A whole cycloid drive as bodies, and its pins as spheres."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...bodies.parts import BLUE, GREEN, ORANGE, STEEL, Body, Part, Product, Shape, Slab, bar, post
from ...bodies.spheres import Spheres, crossing_level
from ...core.numerics import Z_AXIS, Array
from ...profiles.bore import Bore
from ...profiles.kinematics import Joint
from ...profiles.outline import circle
from .housing import Drive
from .parts import carrier, carrier_bearings, disc_bearings, eccentric, places, ring_parts
from .profile import CycloidProfile


def _geared(
    profile: CycloidProfile, sense: int, levels: Array, parts: dict[str, list[Part]]
) -> list[Body]:
    """The first disc starts on the origin, as it is exported; the drive's axis is at x = −E."""
    axis = profile.linkage.joint

    def body(name: str, own: list[Part], joint: Joint, ratio: float) -> Body:
        return Body(name, own, joint if ratio else None, lambda angle: sense * ratio * angle)

    # Rates are turns for each turn of the input, which is the discs' if the ring rotates.
    eccentric_rate, spin = (0, 1.0) if profile.ring_turns else (1, profile.ratio)
    shaft = body("eccentric", parts["eccentric"], axis, eccentric_rate)
    bodies = [body("ring", parts["ring"], axis, profile.ratio * profile.ring_turns), shaft]
    # Each disc rides on the eccentric, so its joint has only the difference of their rates.
    centres = places(axis.origin, profile.eccentricity, profile.discs)
    for disc, (centre, level) in enumerate(zip(centres, levels, strict=True)):
        name = f"disc_{disc + 1}" if disc else "disc"
        product = Product(disc, -profile.hole_phase(disc), centre + level * Z_AXIS)
        bearing, own = Joint(centre, Z_AXIS, turns=True), [Part(name, STEEL, [product])]
        bodies.append(replace(body(name, own, bearing, spin - eccentric_rate), parent=shaft))
    return [*bodies, body("output", parts["output"], axis, spin)] if profile.output else bodies


def housed_bodies(drive: Drive, sense: int) -> list[Body]:
    axis = drive.profile.linkage.joint.origin
    parts = {
        "ring": ring_parts(drive, axis),
        "eccentric": [eccentric(drive, axis), *disc_bearings(drive, axis)],
    }
    if drive.profile.output:
        parts["output"] = [carrier(drive, axis), *carrier_bearings(drive, axis)]
    return _geared(drive.profile, sense, drive.levels, parts)


def cycloid_bodies(profile: CycloidProfile, bore: Bore | None, sense: int) -> list[Body]:
    """With stand-ins for all but the discs and the pins."""
    width, gap, throw = profile.width, profile.width / 20, profile.eccentricity
    axis, levels = profile.linkage.joint.origin, np.arange(profile.discs) * (width + gap)
    top, below, centres = levels[-1] + width, -gap - width / 2, places(axis, throw, profile.discs)

    def pins(name: str, where: Array, radius: float, low: float, high: float) -> list[Part]:
        return [
            Part(f"{name}_{number}", ORANGE, [post(place, radius, low, high)])
            for number, place in enumerate(where)
        ]

    # The ring: a washer under the stack, which carries the pins.
    radius, size = profile.pin_circle_radius, profile.pin_radius
    outer, inner = circle(axis, radius + 1.4 * size), circle(axis, radius - size)
    washer = Part("ring", BLUE, [Slab([outer], below, -gap, [[inner]])])
    parts = {
        "ring": [washer, *pins("ring_pin", places(axis, radius, profile.pins), size, -gap, top)]
    }

    # The eccentric: a seat in each bore, or a crank under a disc that has none.
    shapes: list[Shape]
    if bore:
        shapes = [
            post(centre, bore.radius, level, level + width)
            for centre, level in zip(centres, levels, strict=True)
        ]
        if bore.radius > 1.1 * throw:
            shapes.append(post(axis, 0.8 * (bore.radius - throw), 2 * below, top))
    else:
        crank = bar(axis, centres[0], min(2 * throw, (radius - size - throw) / 2))
        shapes = [Slab(crank, below, -gap)]
    parts["eccentric"] = [Part("eccentric", GREEN, shapes)]

    if output := profile.output:
        radius, size = output.pin_circle_radius, output.pin_radius
        flange = Slab([circle(axis, radius + 1.4 * size)], top + gap, top - below)
        own = pins("output_pin", places(axis, radius, output.pins), size, 0, top + gap)
        parts["output"] = [Part("output", BLUE, [flange]), *own]
    return _geared(profile, sense, levels, parts)


def _heights(shape: Shape, width: float) -> tuple[float, float]:
    if isinstance(shape, Product):
        return shape.shift[2], shape.shift[2] + width
    return (shape.bottom, shape.top) if isinstance(shape, Slab) else (shape.tip[2], shape.root[2])


def exploded(bodies: Sequence[Body], profile: CycloidProfile) -> dict[str, float]:
    """How far each part rises, to stand clear above the last. Pins stay with what holds them."""
    order = ["ring", "eccentric"]
    for disc in range(1, profile.discs + 1):
        order += [f"bearing_{disc}", f"disc_{disc}".removesuffix("_1")]
    parts, lifts = [part for body in bodies for part in body.parts], dict[str, float]()
    top: float | None = None
    for name in [*order, "carrier_bearing", "output"]:
        if own := [part for part in parts if part.name.partition("_pin_")[0] == name]:
            heights = [_heights(shape, profile.width) for part in own for shape in part.shapes]
            lift = 0.0 if top is None else top + profile.pin_circle_radius / 4 - np.min(heights)
            lifts |= {part.name: float(lift) for part in own}
            top = lift + np.max(heights)
    return lifts


def cycloid_spheres(profile: CycloidProfile, sense: int) -> Spheres:
    ring_turns = profile.ring_turns
    joint, middle, pins = profile.linkage.joint, profile.width / 2, profile.pins
    centres = places(joint.origin + middle * Z_AXIS, profile.pin_circle_radius, pins)
    gearing = sense * np.array([[-1, 0], [0, 1]] if ring_turns else [[1, -1], [-1, 0]])
    radii, output = np.full(pins, profile.pin_radius), "ring" if ring_turns else "disc"
    return Spheres(
        joint,
        centres,
        radii,
        gearing,
        crossing_level(middle),
        output,
        flat=True,
        copies=profile.discs,
    )
