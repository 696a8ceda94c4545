"""The checks of a cycloid drive. Their angles are phases of a lobe, from root to root."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...checks.bore import FOIL, check_bore
from ...checks.findings import Notes, where
from ...checks.limits import Bounds, Limits, beyond, note_radii, note_wall
from ...core.numerics import Array, Function, maximum, minimum, norm, stretches, vector
from ...core.rounding import down, up
from ...profiles.bore import Bore
from ...profiles.contact import pressure_angle
from .play import ARC_MINUTES, backlash, gaps_along_a_lobe
from .profile import FLANK, CycloidProfile

LOBE = np.concatenate([FLANK, 360 - FLANK[-2::-1]])


def tightest_bend(profile: CycloidProfile) -> float:
    """The smallest convex radius of the pins' path, which no pin may reach."""
    path = replace(profile, pin_radius=0, clearance=0)
    return minimum(lambda phase: path.bend(path.angle(phase)).radius(1), FLANK).value


def _room(profile: CycloidProfile) -> float:
    """The radius at which neighbouring pins touch."""
    return profile.pin_circle_radius * math.sin(math.pi / profile.pins)


def _is_sound(profile: CycloidProfile) -> bool:
    size = profile.pin_radius + profile.clearance
    if profile.k_factor >= 1 or size >= tightest_bend(profile):
        return False
    around = profile.angle(np.arange(0, 360 * min(profile.lobes, 3), 3))
    return profile.gouging(profile.angle(FLANK[::3]), around).max() < 1e-6 * size


def _check_profile(notes: Notes, profile: CycloidProfile) -> None:
    units, size = notes.units, profile.pin_radius + profile.clearance
    if profile.k_factor >= 1:
        shifted = " with the shift" if profile.pin_circle_shift else ""
        notes.error(
            "loop",
            f"the pins' path loops: K = eccentricity * pins / pin_circle_radius is "
            f"{profile.k_factor:.4g}{shifted}, and must be below 1.",
        )
    if profile.pin_radius >= _room(profile):
        notes.error(
            "pins",
            f"neighbouring pins overlap: they touch at a radius of {units.length(_room(profile))}.",
        )
    if notes.check.ok and not _is_sound(profile):

        def speed(phase: Array) -> Array:
            return profile.bend(profile.angle(phase)).speed

        places = beyond(LOBE, speed(LOBE), minimum(speed, LOBE))
        notes.error(
            "undercut",
            f"each lobe is undercut {where(places)} of its phase.\nThe pin (radius "
            f"{units.length(size)}) is too large for its path, whose tightest bend is "
            f"{units.length(tightest_bend(profile))}.",
            places,
        )


def _check_mesh(notes: Notes, profile: CycloidProfile) -> None:
    """A disc that is made for a larger circle than the ring's needs the clearance to cover that."""
    if profile.pin_circle_shift >= 0 or not notes.check.ok:
        return
    gaps = gaps_along_a_lobe(profile, LOBE)
    if (least := float(gaps.min())) < -1e-9:
        notes.error(
            "interference",
            f"the ring's pins cut {notes.units.length(-least)} into the disc's roots and tips, "
            "where the gap is clearance plus pin_circle_shift.",
            stretches(LOBE, gaps + 1e-9),
            [
                {"pin_circle_shift": -down(profile.clearance / notes.units.scale)},
                {"clearance": up(-profile.pin_circle_shift / notes.units.scale)},
            ],
        )


def _nearest(profile: CycloidProfile, distance: Function, phases: Array, foil: float) -> float:
    """The least `distance` of the rim from a hole, which is exact if it may be below `foil`.

    A distance changes no faster than a point moves. So only a stretch of the rim that is longer
    than its ends are clear can hide a breach, such as a keyway's corner, and is looked at again.
    """
    rows, least = phases[None].astype(float), math.inf
    for _ in range(4):
        rim = profile.contact(profile.angle(rows)).point
        values = distance(rim)
        least = min(least, float(values.min()))
        bound = np.minimum(values[:, :-1], values[:, 1:]) - norm(np.diff(rim, axis=1))
        doubtful = bound < min(foil, least)
        if least <= 0 or not doubtful.any():
            break
        rows = np.linspace(rows[:, :-1][doubtful], rows[:, 1:][doubtful], 13, axis=1)
    return least


def _bore_wall(profile: CycloidProfile, bore: Bore) -> float:
    phases = np.arange(0, 360 * profile.lobes + 1, 5) if bore.keyway else FLANK
    bores = [profile.bore_of(disc, bore) for disc in range(profile.discs)]

    def distance(rim: Array) -> Array:
        return np.minimum.reduce([one.distance(rim) for one in bores])

    return _nearest(profile, distance, phases, FOIL * bore.radius)


def _rim_wall(profile: CycloidProfile) -> float:
    """Between the rim and the nearest hole of any disc."""
    centres = np.concatenate([profile.hole_centres(disc) for disc in range(profile.discs)])
    # All lobes are alike, so each hole is turned to the first.
    turn = np.arctan2(centres[:, 1], centres[:, 0]) % (2 * np.pi / profile.lobes)
    centres = norm(centres)[:, None] * vector(np.cos(turn), np.sin(turn))
    phases = np.linspace(-180, 540, 1441)
    rim = profile.contact(profile.angle(phases)).point
    # The rim is single-valued in polar angle, so a centre beyond its radius there is outside.
    outside = norm(centres) > np.interp(
        turn, np.unwrap(np.arctan2(rim[360:, 1], rim[360:, 0])), norm(rim[360:])
    )
    distances = norm(centres[:, None] - rim).min(axis=1)
    wall = float(np.where(outside, -distances, distances).min() - profile.hole_radius)
    if not 0 < wall < (foil := FOIL * profile.hole_radius) + norm(np.diff(rim, axis=0)).max():
        return wall

    def distance(points: Array) -> Array:
        return norm(points[..., None, :] - centres).min(axis=-1) - profile.hole_radius

    return _nearest(profile, distance, phases, foil)


def _hole_walls(profile: CycloidProfile, bore: Bore | None) -> dict[str, float]:
    """The wall between the output holes and each thing that they may break into."""
    assert profile.output
    count, circle = profile.output.pins, profile.output.pin_circle_radius
    walls = {"the rim": _rim_wall(profile)}
    if bore:
        walls["the bore"] = bore.distance(profile.hole_centres(0)).min() - profile.hole_radius
    if count > 1:
        walls["each other"] = 2 * (circle * math.sin(math.pi / count) - profile.hole_radius)
    return walls


def thinnest_wall(profile: CycloidProfile, bore: Bore | None) -> float:
    """Beside any hole; infinite if there is none."""
    walls = [_bore_wall(profile, bore)] if bore else []
    if profile.output:
        walls += _hole_walls(profile, bore).values()
    return min(walls, default=math.inf)


def _check_holes(notes: Notes, profile: CycloidProfile, bore: Bore | None) -> None:
    walls = _hole_walls(profile, bore)
    if broken := [name for name, wall in walls.items() if wall <= FOIL * profile.hole_radius]:
        notes.error(
            "holes",
            f"the output holes (diameter {notes.units.length(2 * profile.hole_radius)}: the pin's, "
            f"plus twice the eccentricity and clearance) break into {' and '.join(broken)}.",
        )


def find_faults(notes: Notes, profile: CycloidProfile, bore: Bore | None) -> None:
    _check_profile(notes, profile)
    _check_mesh(notes, profile)
    if notes.check.ok and bore:
        check_bore(notes, bore, _bore_wall(profile, bore), "the rim")
    if notes.check.ok and profile.output:
        _check_holes(notes, profile, bore)


def _note_pressure_angle(notes: Notes, profile: CycloidProfile, limit: float) -> None:
    """A pin at a root or a tip always stands at 90°. What counts is the best-placed one."""

    def of_pin(phase: Array) -> Array:
        return pressure_angle(profile.driven_joint, profile.touch(profile.angle(phase)))

    def of_best_pin(phase: Array) -> Array:
        pitch = 360 / profile.pins
        near = best.angle + (phase - best.angle) % pitch
        phases = (near[:, None] + np.arange(-1, 2) * pitch).clip(0, 180)
        return of_pin(phases).min(axis=1)

    best = minimum(of_pin, FLANK)
    worst = maximum(of_best_pin, best.angle + np.linspace(0, 360 / profile.pins, 25)).value
    notes.curve("pressure_angle", LOBE, of_best_pin(LOBE), "°", limit)
    notes.curve("pressure_angle_of_one_pin", LOBE, of_pin(LOBE), "°")
    notes.figure("min_pressure_angle", best, "°")
    notes.figure("max_pressure_angle", worst, "°")
    if worst > limit:
        notes.warn(
            "pressure_angle",
            f"even the best-placed pin meets a pressure angle of {worst:.1f}°, above the limit of "
            f"{limit:g}°.",
        )


def _note_play(notes: Notes, profile: CycloidProfile, limit: float | None) -> None:
    found, gaps = backlash(profile), gaps_along_a_lobe(profile, LOBE)
    if profile.clearance or profile.pin_circle_shift:
        notes.curve("gap", LOBE, gaps, "mm")
    notes.figure("min_gap", max(gaps.min(), 0), "mm")
    for name, value in zip(("ring_backlash", "backlash", "transmission_error"), found, strict=True):
        notes.figure(name, round(value * ARC_MINUTES, 3), "arcmin")
    if math.isinf(found.whole):
        notes.warn("skips", "the play is so large that the lobes slip past the pins.")
    elif limit and found.whole * ARC_MINUTES > limit:
        notes.warn(
            "backlash",
            f"the backlash is {found.whole * ARC_MINUTES:.4g} minutes of arc, above the limit of "
            f"{limit:g}.",
        )


def measure(notes: Notes, profile: CycloidProfile, bore: Bore | None, limits: Limits) -> None:
    notes.figure("ratio", profile.ratio)
    notes.check.labels["ratio"] = (
        f"{profile.pins}:{profile.lobes}" if profile.ring_turns else f"{profile.lobes}:1, reversed"
    )
    notes.figure("lobes", profile.lobes)
    notes.figure("k_factor", profile.k_factor)
    if notes.failed("loop"):
        return
    size, bend = profile.pin_radius, tightest_bend(profile)
    bounds = Bounds(80, size / 10, size, size / 4).under(limits)
    _note_pressure_angle(notes, profile, bounds.pressure_angle)
    note_radii(
        notes,
        lambda phase, sign: profile.bend(profile.angle(phase)).radius(sign),
        LOBE,
        bounds,
    )
    notes.figure("undercut_pin_radius", bend - profile.clearance, "mm")
    notes.figure("undercut_margin", 100 * (1 - (size + profile.clearance) / bend), "%")
    if not notes.check.ok:
        return
    _note_play(notes, profile, limits.backlash)
    notes.figure("max_radius", norm(profile.touch(profile.angle(FLANK)).point).max(), "mm")
    walls = {"round the bore": _bore_wall(profile, bore)} if bore else {}
    if profile.output:
        notes.figure("hole_diameter", 2 * profile.hole_radius, "mm")
        for name, wall in _hole_walls(profile, bore).items():
            walls[f"between the holes and {name}".removesuffix(" and each other")] = wall
    if walls:
        thinnest = min(walls, key=walls.__getitem__)
        note_wall(notes, walls[thinnest], bounds.rib_thickness, thinnest)
