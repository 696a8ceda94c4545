"""A cycloid drive. Its cam angle is the input's, and its travel the output's, in the same sense."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...bodies.parts import Body, Part, Slab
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
from . import housing_checks, parts
from .bodies import cycloid_bodies, cycloid_spheres, exploded, housed_bodies
from .checks import LOBE, find_faults, measure, thinnest_wall
from .forces import Loaded
from .gauge import HoleGauge
from .housing import Drive, Housing
from .profile import CycloidProfile


class CycloidTrack(PlanarTrack):
    turns = True
    own_angle = "Phase of a lobe, from root to root"

    def __init__(
        self, settings: Settings, profile: CycloidProfile, housing: Housing | None
    ) -> None:
        self.settings, self.profile, self.width = settings, profile, profile.width
        bore = 2 * settings.bore.radius if settings.bore else 0
        thinnest = settings.limits.rib_thickness or profile.pin_radius / 4
        self.drive = Drive(profile, housing, bore, thinnest) if housing else None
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
        if self.drive and notes.check.ok:
            housing_checks.find_faults(notes, self.drive)

    def measure(self, notes: Notes) -> None:
        measure(notes, self.profile, self.settings.bore, self.settings.limits)
        if self.settings.rpm:
            notes.figure("output_rpm", self.settings.rpm * abs(self.profile.ratio), "rpm")
        if (load := self.settings.load) and load.torque and "backlash" in notes.check.figures:
            loaded = Loaded(
                replace(self.profile, width=self.width - 2 * self.settings.chamfer), load
            )
            note_forces(notes, loaded.forces, LOBE, self.settings.limits.contact_stress)
            loaded.note_sharing(notes)
        if self.drive and notes.check.ok:
            housing_checks.measure(notes, self.drive)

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
        if self.drive and self.faults.ok:
            return housed_bodies(self.drive, settings.sense)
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
        track = self.tracks[0]
        return track.drive.top if track.drive else 1.06 * super().height * track.profile.discs

    def made_parts(self) -> list[Part]:
        if not (drive := self.tracks[0].drive):
            return []
        axis = np.zeros(3)
        made = [parts.ring_parts(drive, axis)[0], parts.eccentric(drive, axis)]
        return [*made, parts.carrier(drive, axis)] if drive.profile.output else made

    def flat_parts(self) -> dict[str, Slab]:
        drive = self.tracks[0].drive
        return {"ring": parts.ring(drive, np.zeros(3))} if drive else {}

    def to_buy(self) -> dict[str, tuple[int, str]]:
        return drive.to_buy() if (drive := self.tracks[0].drive) else {}

    def lifts(self) -> dict[str, float]:
        return exploded(self.bodies, self.tracks[0].profile)
