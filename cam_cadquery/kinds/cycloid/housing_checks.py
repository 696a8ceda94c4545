"""Whether the parts round the discs can be made, and put together."""

from __future__ import annotations

import math

from ...checks.findings import Notes
from .bearings import BEARINGS, Bearing
from .housing import Drive

# In degrees: how far a loose pin's seat must reach past the line of its force.
_SEAT_MARGIN = 10


def nearest_bearings(drive: Drive) -> list[Bearing]:
    """The stock ones that suit the discs' width, by how little the bore and seat must change."""

    def change(one: Bearing) -> float:
        seat = drive.keys.eccentric_diameter or one.inside
        return abs(one.outside - drive.bore) + abs(one.inside - seat) / 3

    return sorted(filter(drive.suits, BEARINGS), key=change)


def _check_seats(notes: Notes, drive: Drive) -> None:
    length, flat = notes.units.length, drive.keys.shaft_flat
    if not drive.bore:
        notes.error("seat", "a housing needs a bore in the discs, for the eccentric.")
    elif drive.seat_diameter > drive.bore + 1e-9:
        notes.error(
            "seat",
            f"the eccentric's seat, {length(drive.seat_diameter)} across, does not fit the bore of "
            f"{length(drive.bore)}.",
        )
    elif flat and not 0.5 * drive.shaft_diameter < flat < drive.shaft_diameter:
        notes.error(
            "shaft_flat",
            f"shaft_flat must be between half and all of {length(drive.shaft_diameter)}.",
        )
    # A pin's force swings by asin K to each side of the radius.
    needed = math.degrees(math.asin(drive.profile.k_factor)) + _SEAT_MARGIN
    if drive.loose and drive.seat_angle < needed:
        notes.error(
            "pin_seat",
            f"loose pins would be pushed out of their seats. The lobes' tips leave those only "
            f"{2 * drive.seat_angle:.0f}° of arc, and they need {2 * needed:.0f}°.",
        )


def _walls(drive: Drive) -> list[tuple[str, str, float]]:
    """The code, the place and the thickness of each."""
    profile, bolts = drive.profile, drive.keys.bolts
    walls = [
        ("eccentric_wall", "round the shaft's hole", drive.neck_radius - drive.shaft_diameter / 2),
        ("ring_wall", "of the ring", drive.ring_wall),
    ]
    if drive.keys.wall:
        walls.append(("ring_wall", "that is stated", drive.wall))
    if bolts > 1:
        apart = 2 * drive.bolt_circle_radius * math.sin(math.pi / bolts)
        walls.append(("bolts", "between the bolt holes", apart - drive.bolt_hole))
    if drive.loose:
        apart = 2 * profile.pin_circle_radius * math.sin(math.pi / profile.pins)
        walls.append(("pin_seat", "between the pins' seats", apart - 2 * profile.pin_radius))
    return walls


def find_faults(notes: Notes, drive: Drive) -> None:
    _check_seats(notes, drive)
    length, codes = notes.units.length, set[str]()
    for code, place, wall in _walls(drive) if notes.check.ok else ():
        if wall < drive.thinnest * (1 - 1e-9) and code not in codes:
            codes.add(code)
            state = f"is only {length(wall)} thick" if wall > 0 else "is broken through"
            notes.error(code, f"the wall {place} {state}, and must be {length(drive.thinnest)}.")


def measure(notes: Notes, drive: Drive) -> None:
    notes.figure("outer_diameter", 2 * drive.outer_radius, "mm")
    notes.figure(
        "overall_length",
        drive.gap + drive.top + (drive.gap + drive.flange) * bool(drive.profile.output),
        "mm",
    )
    if drive.keys.bolts:
        notes.figure("bolt_circle_diameter", 2 * drive.bolt_circle_radius, "mm")
    notes.figure("eccentric_diameter", drive.seat_diameter, "mm")
    notes.figure("shaft_diameter", drive.shaft_diameter, "mm")
    output, force = drive.profile.output, notes.check.figures.get("max_output_pin_force")
    if output and force:
        # A cantilever, loaded by the farthest disc. The others push at other times, or against it.
        moment = force * (drive.top + drive.gap - drive.profile.width / 2)
        notes.figure("output_pin_stress", 4 * moment / (math.pi * output.pin_radius**3), "MPa")
    for name, (count, size) in drive.to_buy().items():
        notes.figure(name, count)
        notes.check.labels[name] = size
    if not drive.bearing:
        nearest = "; ".join(map(str, nearest_bearings(drive)[:2]))
        notes.warn(
            "bearing",
            "no stock bearing suits the bore, the seat and the discs' width, so the discs run on "
            f"{'bushes' if drive.has_bush else 'the eccentric itself'}."
            + (f" The nearest are {nearest}." if nearest else ""),
        )
