"""A parallel indexer's two plates, as one track."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ...bodies.parts import Body, Slab, post
from ...bodies.spheres import Spheres, crossing_level
from ...bodies.stand_ins import CARRIER, SECOND_PLATE, follower_body, roller_parts
from ...checks.duty import note_duty, note_output_torque
from ...checks.findings import Notes, has_error
from ...checks.motion import note_motion
from ...checks.pairs import note_likeness
from ...core.numerics import Z_AXIS, Array, as_vectors
from ...inspection.gauge import Gauge
from ...inspection.swept import SweptGauge
from ...mechanisms.planar import PlanarTrack
from ...mechanisms.settings import Settings
from ...motion.program import Motion
from ...profiles.outline import Plate, circle
from ...profiles.points import ContactPoints
from ...profiles.shapes import Roller
from ...profiles.sweeps.edges import stations
from .checks import find_faults, measure, parallel_forces, screen
from .profile import ParallelProfile


class ParallelTrack(PlanarTrack):
    turns = True

    def __init__(self, settings: Settings, profile: ParallelProfile) -> None:
        self.settings, self.profile, self.width = settings, profile, profile.width

    @property
    def motion(self) -> Motion:
        return self.profile.motion

    @property
    def has_shape(self) -> bool:
        return not has_error(self.faults, "step", "velocity_jump", "floor", "reach", "rollers")

    def find_faults(self, notes: Notes) -> None:
        find_faults(notes, self.profile, self.settings.bore)

    def screen(self) -> list[str]:
        settings = self.settings
        return screen(Notes(settings.units), self.profile, settings.bore, settings.limits)

    def measure(self, notes: Notes) -> None:
        settings, profile = self.settings, self.profile
        note_motion(notes, self.motion, True, settings.limits, settings.rpm)
        if self.has_shape:
            measure(notes, profile, settings.bore, settings.limits)
        if not notes.check.ok:
            return
        note_likeness(notes, [abs(edge.points) for edge in profile.edges], self.plates_within)
        if settings.load:
            duty = settings.duty(profile.linkage)
            forces, play = (
                partial(parallel_forces, profile),
                (profile.clearance, profile.turret.pitch_radius),
            )
            note_duty(notes, duty, forces, profile.grid, settings.limits.contact_stress, play)
            note_output_torque(notes, duty)

    def plates_within(self, tolerance: float) -> list[Plate]:
        return [self.bored_plate(edge.outline, edge.wall, tolerance) for edge in self.profile.edges]

    @cached_property
    def gauge(self) -> Gauge:
        return self.gauges(0)[0]

    def gauges(self, solid: int) -> list[Gauge]:
        edge, room = self.profile.edges[solid], self.profile.turret.room
        return [SweptGauge(edge.path, float(abs(edge.points).max()), self.width, room=room)]

    @cached_property
    def _rollers(self) -> list[Roller]:
        """Each on its own deck."""
        profile = self.profile
        centres = profile.linkage.joint.point(profile.roller.tip, profile.shifts)
        return [
            replace(profile.roller, tip=centre + number % 2 * SECOND_PLATE * self.width * Z_AXIS)
            for number, centre in enumerate(centres)
        ]

    @cached_property
    def bodies(self) -> list[Body]:
        """A wheel between the plates, with a stud for each roller."""
        turret, width, (bottom, top) = self.profile.turret, self.width, CARRIER
        rim = circle(self.profile.linkage.joint.origin, turret.pitch_radius + 0.7 * turret.radius)
        reaches = [(width, top * width), (bottom * width, SECOND_PLATE * width)]
        studs = [
            post(roller.tip, turret.radius / 2, *reaches[number % 2])
            for number, roller in enumerate(self._rollers)
        ]
        wheel = Slab([rim], bottom * width, top * width)
        rollers = roller_parts(self._rollers)
        return [follower_body(self.profile.linkage, "turret", [wheel, *studs], rollers)]

    @cached_property
    def spheres(self) -> Spheres:
        centres = np.array([(roller.tip + roller.root) / 2 for roller in self._rollers])
        return Spheres(
            joint=self.profile.linkage.joint,
            centres=centres,
            radii=np.full(len(centres), self.profile.turret.radius),
            gearing=np.diag([-self.profile.sense, 1]),
            working=crossing_level(*centres[:2, 2]),
            output="turret",
            flat=True,
        )

    def paths(self) -> list[tuple[Array, Array]]:
        found = []
        for edge in self.profile.edges:
            marks = stations(edge.path, edge.stretches)
            found.append((marks.angles, as_vectors(marks.points)))
        return found

    def contact_points(self, angles: Array | None = None) -> ContactPoints:
        """Each in the frame of its own plate, which is the second for an odd roller."""
        profile = self.profile
        angles = np.arange(1440) / 4 if angles is None else angles
        within = profile.edges[0].in_turn(angles)
        point, normal, _ = profile.envelopes.contact(within)
        roller, side, at = np.nonzero(profile.present(within))
        flanks = np.where(profile.pushes(within)[roller, side, at] > 0, 1, -1)
        # With each turn, a roller takes the place of one further on.
        passed = np.round((angles - within) / 360 * self.motion.advance / profile.turret.pitch)
        numbers = (roller - passed[at].astype(int)) % profile.turret.rollers
        order = np.lexsort((at, side, numbers, numbers % 2))
        rows = roller[order], side[order], at[order]
        return ContactPoints(
            angles[at[order]], point[rows], normal[rows], flanks[order], numbers[order]
        )
