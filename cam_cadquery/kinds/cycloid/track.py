"""A cycloid drive. Its cam angle is the input's, and its travel the output's, in the same sense."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from ...bodies.parts import Body
from ...bodies.spheres import Spheres
from ...checks.findings import Notes, has_error
from ...checks.loads import note_forces
from ...core.numerics import Array, cross
from ...inspection.gauge import Gauge
from ...inspection.planar import PlanarGauge
from ...mechanisms.planar import PlanarMechanism, PlanarTrack
from ...mechanisms.settings import Settings
from ...motion.program import Motion, steady
from ...profiles.bore import Bore
from ...profiles.outline import Outline, Plate
from ...profiles.points import ContactPoints
from .bodies import cycloid_bodies, cycloid_spheres
from .checks import LOBE, find_faults, measure, thinnest_wall
from .forces import cycloid_forces
from .gauge import HoleGauge
from .profile import CycloidProfile


class CycloidTrack(PlanarTrack):
    turns = True
    own_angle = "Phase of a lobe, from root to root"

    def __init__(self, settings: Settings, profile: CycloidProfile) -> None:
        self.settings, self.profile, self.width = settings, profile, profile.width
        # The disc's turn against the eccentric, for each degree of the input.
        self._disc_rate = settings.sense * (1 if profile.ring_turns else profile.ratio - 1)

    @property
    def has_shape(self) -> bool:
        return not has_error(self.faults, "loop")

    @cached_property
    def motion(self) -> Motion:
        return steady(self.profile.ratio)

    def find_faults(self, notes: Notes) -> None:
        find_faults(notes, self.profile, self.settings.bore)

    def measure(self, notes: Notes) -> None:
        measure(notes, self.profile, self.settings.bore, self.settings.limits)
        if self.settings.rpm:
            notes.figure("output_rpm", self.settings.rpm * abs(self.profile.ratio), "rpm")
        if self.settings.load and self.settings.load.torque and notes.check.ok:
            forces = partial(cycloid_forces, self.profile, self.settings.load)
            note_forces(notes, forces, LOBE, self.settings.limits.contact_stress)

    def plates_within(self, tolerance: float) -> list[Plate]:
        bore = self.settings.bore
        return self.profile.plates(bore, thinnest_wall(self.profile, bore), tolerance)

    def pitch_curves(self, tolerance: float) -> list[Outline]:
        return [self.profile.outline(tolerance, pitch=True)]

    @cached_property
    def gauge(self) -> Gauge:
        pins, lobes = self.profile.pins, self.profile.lobes
        angles = np.linspace(0, 360 * pins, max(720, 24 * lobes))
        return PlanarGauge(self.profile, angles, self._disc_rate)

    def gauges(self, solid: int) -> list[Gauge]:
        return [self.gauge, HoleGauge(self.profile, solid)] if self.profile.output else [self.gauge]

    @cached_property
    def spheres(self) -> Spheres:
        return cycloid_spheres(self.profile, self.settings.sense)

    @cached_property
    def bodies(self) -> list[Body]:
        settings = self.settings
        return cycloid_bodies(self.profile, settings.bore, settings.sense)

    def paths(self) -> list[tuple[Array, Array]]:
        lobes = self.profile.lobes
        phases = np.linspace(0, 360 * lobes, lobes * max(24, 2000 // lobes))
        return [(phases, self.profile.contact(self.profile.angle(phases)).point)]

    def contact_points(self, angles: Array | None = None) -> ContactPoints:
        """Those of the first pin, which needs many input turns to go round the disc."""
        profile, rate = self.profile, self._disc_rate
        if angles is None:
            count = profile.lobes * max(72, 1440 // profile.lobes // 2 * 2)
            angles = np.arange(count) / count * 360 * profile.pins / abs(rate)
        point, normal, _ = profile.contact(rate * angles)
        # A pin pushes the disc against the normal, and the disc pushes the ring along it.
        moment = (
            cross(point, normal)[:, 2] * self.settings.sense * (1 if profile.ring_turns else -1)
        )
        return ContactPoints(
            angles, point, normal, np.where(moment < 0, -1, 1), np.zeros(len(angles), int)
        )


class CycloidMechanism(PlanarMechanism):
    """One track, of which every disc of the stack is a copy."""

    tracks: Sequence[CycloidTrack]

    solid_name = "disc"

    def bore_of(self, solid: int) -> Bore | None:
        bore = self.settings.bore
        return bore and self.tracks[0].profile.bore_of(solid, bore)

    def cam_bodies(self) -> list[Body]:
        # The discs ride on the eccentric, and are among the track's bodies.
        return []

    @property
    def height(self) -> float:
        # With the gaps between the discs.
        return 1.06 * super().height * self.tracks[0].profile.discs
