"""The gaps between a disc and its real pins, and the backlash that they leave.

Points are complex numbers in the disc's frame. Phases and turns are radians.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...core.numerics import Array
from .profile import CycloidProfile

ARC_MINUTES = 60 * 180 / math.pi
_SAMPLES = 48


class Meshing(NamedTuple):
    """Shape (phases, pins)."""

    gaps: Array
    levers: Array
    """How fast each gap closes as the output gives way."""
    normals: Array
    """Along which a pin pushes the disc, with the drive's axis on −X."""


def ring_meshing(profile: CycloidProfile, phases: Array, turns: Array, pins: int = 0) -> Meshing:
    """The first pin stands at each of the lobe's `phases`, and the output is `turns` off.

    With a number of `pins`, only so many are taken.
    """
    count, throw, made = profile.pins, profile.eccentricity, profile.disc_circle_radius
    angles = (phases[:, None] + 2 * np.pi * np.arange(pins or count) / count) / profile.lobes
    centre, give = -throw * np.exp(1j * count * angles), np.exp(1j * turns)[:, None]
    spokes = profile.pin_circle_radius * np.exp(1j * angles) * give
    # The ring gives way about its own centre, and a disc about its own.
    pins = spokes + centre * (1 if profile.ring_turns else give)
    arms, near = spokes if profile.ring_turns else pins, angles
    # The rim is parallel to the path that it was made for. Newton's method finds the nearest point.
    for _ in range(12):
        slow, fast = made * np.exp(1j * near), throw * np.exp(1j * count * near)
        offset, outward = pins - slow + fast, slow - count * fast
        speed = abs(outward) ** 2
        bend = speed + (offset * (slow - count**2 * fast).conjugate()).real
        step = (offset * outward.conjugate()).imag / np.maximum(bend, speed / 4)
        if abs(step).max() < 1e-9 / count:
            break
        near = near + step.clip(-0.3 / count, 0.3 / count)
    normals = outward / abs(outward)
    gaps = (offset * normals.conjugate()).real + profile.clearance
    return Meshing(gaps, (arms * normals.conjugate()).imag, normals * centre.conjugate() / throw)


def ring_play(profile: CycloidProfile, phases: Array) -> Array:
    """How far the output turns until a pin on a rising flank touches; infinite if none does."""
    turns = np.zeros(len(phases))
    # Newton's method, on whichever pin would close first.
    for _ in range(12):
        gaps, levers, _ = ring_meshing(profile, phases, turns)
        closing = levers > 1e-3 * profile.eccentricity
        step = np.where(closing, gaps / levers.clip(1e-300), np.inf).min(axis=1)
        if abs(step).max() < 1e-10:
            break
        turns = (turns + step.clip(None, 0.5 / profile.pins)).clip(0, np.pi / profile.lobes)
    return np.where(abs(step) < 1e-7, turns, np.inf)


def _spokes(profile: CycloidProfile) -> Array:
    assert profile.output
    angles = 2 * np.pi * np.arange(profile.output.pins) / profile.output.pins
    return profile.output.pin_circle_radius * np.exp(1j * angles)


def hole_play(profile: CycloidProfile, throws: Array) -> Array:
    """How far the carrier turns on a disc that is thrown this way, by the law of cosines."""
    spokes, reach = _spokes(profile), profile.eccentricity + profile.clearance
    holes = spokes + profile.eccentricity * np.exp(1j * throws)[..., None]
    cosines = (abs(holes) ** 2 + abs(spokes) ** 2 - reach**2) / (2 * abs(holes * spokes))
    return (np.arccos(cosines.clip(-1, 1)) - np.angle(spokes / holes)).min(axis=-1).clip(0)


def hole_meshing(profile: CycloidProfile, throws: Array) -> Meshing:
    """With the play taken up."""
    way, spokes = np.exp(1j * throws)[:, None], _spokes(profile)
    pins = spokes * np.exp(1j * hole_play(profile, throws))[:, None]
    offsets = pins - spokes - profile.eccentricity * way
    normals = offsets / abs(offsets).clip(1e-300)
    gaps = profile.eccentricity + profile.clearance - abs(offsets)
    return Meshing(gaps, (normals * pins.conjugate()).imag, normals / way)


def gaps_along_a_lobe(profile: CycloidProfile, phases: Array) -> Array:
    """With the disc in the middle of its play. These phases are degrees."""
    return ring_meshing(profile, np.radians(phases), np.zeros(len(phases)), pins=1).gaps[:, 0]


class Backlash(NamedTuple):
    """In radians at the output, and the most in a turn."""

    ring: float
    whole: float
    transmission_error: float
    """From peak to peak, driving one way with no load."""


def backlash(profile: CycloidProfile) -> Backlash:
    pitch = 2 * np.pi / profile.pins
    phases = pitch * np.arange(_SAMPLES) / _SAMPLES
    play = ring_play(profile, phases)
    if not np.isfinite(play).all():
        return Backlash(math.inf, math.inf, math.inf)
    # The pins of ring and carrier both come back to the same places after this many pitches.
    pitches = profile.lobes // math.gcd(profile.lobes, profile.output.pins) if profile.output else 1
    inputs = pitch * np.arange(_SAMPLES * pitches) / _SAMPLES
    throws = np.radians([profile.throw(disc) for disc in range(profile.discs)])[:, None]
    ways = []
    # The other way is the mirror image. In a stack, the first disc to touch takes up the play.
    for way in (1, -1):
        lost = np.interp(-way * (inputs + throws), phases, play, period=pitch)
        if profile.output:
            holes = hole_play(profile, way * (inputs * profile.pins / profile.lobes + throws))
            lost += holes * (profile.ratio if profile.ring_turns else 1)
        ways.append(lost.min(axis=0))
    ring = play + np.roll(play[::-1], 1)
    return Backlash(float(ring.max()), float((ways[0] + ways[1]).max()), float(np.ptp(ways[0])))
