"""How a cycloid drive's pins share its torque, as their deflection takes up their gaps.

All pins of a kind are the same linear spring: Hertz's, at the peak force with no play. With no play
they then bear in proportion to their levers.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...checks.findings import Notes
from ...checks.loads import Forces, Load, hertz_stress
from ...core.numerics import Array
from .play import ARC_MINUTES, Meshing, hole_meshing, ring_meshing, ring_play
from .profile import CycloidProfile

_SHARES = np.arange(24) / 24


class Sharing(NamedTuple):
    forces: Array
    """Shape (phases, pins)."""
    resultants: Array
    stiffnesses: Array
    """In N·mm for each radian."""


def _shared(meshing: Meshing, spring: float, torque: float) -> Sharing:
    """The pins close one after another, so the torque is piecewise linear in the wind-up."""
    gaps, levers = meshing.gaps, meshing.levers.clip(0)
    order = np.argsort(np.where(levers > 1e-9, gaps / levers.clip(1e-9), np.inf))
    own_gaps, own_levers = (np.take_along_axis(one, order, axis=1) for one in (gaps, levers))
    # The wind-up if the first n bore. Too few or too many would each need more than the true one.
    squares = (own_levers**2).cumsum(axis=1).clip(1e-300)
    wind_ups = (torque / spring + (own_gaps * own_levers).cumsum(axis=1)) / squares
    forces = spring * (wind_ups.min(axis=1)[:, None] * levers - gaps).clip(0) * (levers > 1e-9)
    stiffnesses = spring * (levers**2 * (forces > 0)).sum(axis=1)
    return Sharing(forces, (forces * meshing.normals).sum(axis=1), stiffnesses)


@dataclass(frozen=True)
class Loaded:
    """The discs bear equal shares."""

    profile: CycloidProfile
    load: Load

    @property
    def _torque(self) -> float:
        """At the output, in N·mm for each disc."""
        return 1000 * abs(self.load.torque or 0) / self.profile.discs

    def _spring(self, force: float, radius: float, curvature: float) -> float:
        """A cylinder's approach, from Johnson, "Contact Mechanics", for both bodies."""
        modulus, width = self.load.contact_modulus, self.profile.width
        half_width = math.sqrt(4 * force / (math.pi * width * modulus * max(curvature, 1e-9)))
        return math.pi * modulus * width / max(2 * math.log(4 * radius / half_width) - 1, 1)

    @cached_property
    def _ring_spring(self) -> float:
        profile = self.profile
        lever = profile.eccentricity * (profile.pins if profile.ring_turns else profile.lobes)
        # The longest lever is at this phase.
        phase = np.array(math.degrees(math.acos(profile.k_factor)))
        curvature = float(profile.contact_curvature(profile.angle(phase)))
        force = 4 * self._torque / (profile.pins * lever)
        return self._spring(force, profile.pin_radius, curvature)

    def _ring(self, phases: Array) -> Sharing:
        meshing = ring_meshing(self.profile, phases, ring_play(self.profile, phases))
        return _shared(meshing, self._ring_spring, self._torque)

    def forces(self, phase: Array) -> Forces:
        """On the pin that stands at these phases, in degrees."""
        profile, force = self.profile, self._ring(np.radians(phase)).forces[:, 0]
        curvature = profile.contact_curvature(profile.angle(phase))
        torque = np.full(len(phase), abs((self.load.torque or 0) * profile.ratio))
        return Forces(force, torque, hertz_stress(self.load, force, profile.width, curvature))

    def note_sharing(self, notes: Notes) -> None:
        profile, output = self.profile, self.profile.output
        ring = self._ring(2 * np.pi * _SHARES / profile.pins)
        notes.figure("pins_in_contact", (ring.forces > 0).sum(axis=1).min())
        compliance, on_bearing = 1 / ring.stiffnesses.min(), ring.resultants[:, None]
        # Fewer pins cannot carry a torque all round.
        if output and output.pins > 2:
            gearing = profile.ratio if profile.ring_turns else 1
            torque, curvature = (
                gearing * self._torque,
                1 / output.pin_radius - 1 / profile.hole_radius,
            )
            force = 4 * torque / (output.pins * output.pin_circle_radius)
            meshing = hole_meshing(profile, 2 * np.pi * _SHARES / output.pins)
            holes = _shared(meshing, self._spring(force, output.pin_radius, curvature), torque)
            notes.figure("max_output_pin_force", holes.forces.max(), "N")
            compliance += gearing**2 / holes.stiffnesses.min()
            on_bearing = on_bearing + holes.resultants
        notes.figure("max_bearing_load", abs(on_bearing).max(), "N")
        notes.figure(
            "torsional_stiffness", profile.discs / compliance / 1000 / ARC_MINUTES, "N·m/arcmin"
        )
