"""What a groove and a conjugate pair share: a second flank, which takes the spring's place."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import replace

import numpy as np

from ....checks.duty import note_duty
from ....checks.findings import Notes
from ....checks.loads import Duty, Forces
from ....checks.motion import check_corners
from ....core.numerics import Array, norm
from ....mechanisms.planar import PlanarTrack
from ....motion.lobe import Event
from ....motion.program import Motion
from ....profiles.outline import Outline
from ....profiles.points import ContactPoints
from ....profiles.shapes import Roller
from ..checks import check_undercut
from ..forces import disk_forces
from ..profile import DiskProfile
from ..track import DiskTrack


class TwoWayTrack(PlanarTrack):
    second_name: str
    """Of the second flank, in a message."""

    def __init__(self, lead: DiskTrack, width: float) -> None:
        """The `lead` is the first flank as an open cam, and its profile knows the second."""
        self.lead, self.settings, self.turns, self.width = lead, lead.settings, lead.turns, width

    @property
    def motion(self) -> Motion:
        return self.lead.motion

    @property
    def event(self) -> Event | None:
        return self.lead.event

    @property
    def flanks(self) -> list[DiskProfile]:
        return self.lead.profile.flanks

    @abstractmethod
    def find_form_faults(self, notes: Notes) -> None:
        """With both flanks sound."""

    @abstractmethod
    def measure_form(self, notes: Notes) -> None: ...

    def find_faults(self, notes: Notes) -> None:
        self.lead.find_faults(notes)
        if notes.failed("reach", "step", "velocity_jump"):
            return
        # What a follower on a spring only jolts over, one between two flanks cannot pass.
        if self.motion.jumps(1):
            notes.check.findings.clear()
            check_corners(notes, self.motion)
        elif check_undercut(notes, self.flanks[1], self.second_name) and not notes.failed(
            "undercut"
        ):
            self.find_form_faults(notes)

    def _forces(self, duty: Duty, angles: Array) -> Forces:
        """On the flank that pushes."""
        first, second = (disk_forces(flank, duty, angles) for flank in self.flanks)
        return Forces(*np.where(duty.effort(angles) >= 0, first, second))

    def measure(self, notes: Notes) -> None:
        settings, profile = self.settings, self.lead.profile
        self.lead.measure_profile(notes)
        self.lead.measure_lobe(notes)
        if not notes.check.ok:
            return
        self.measure_form(notes)
        if settings.load:
            duty, shape = settings.duty(profile.linkage), profile.shape
            arm = norm(shape.tip - profile.linkage.joint.origin) if isinstance(shape, Roller) else 1
            limit, play = settings.limits.contact_stress, (settings.clearance, float(arm))
            note_duty(notes, duty, self._forces, self.motion.grid, limit, play)

    def pitch_curves(self, tolerance: float) -> list[Outline]:
        return self.lead.pitch_curves(tolerance)

    def paths(self) -> list[tuple[Array, Array]]:
        return [(self.motion.grid, flank.contact(self.motion.grid).point) for flank in self.flanks]

    def contact_points(self, angles: Array | None = None) -> ContactPoints:
        first, second = self.lead.contact_points(angles), self.flanks[1]
        point, normal, _ = second.contact(first.angles)
        rollers = first.rollers + bool(second.returning)
        other = replace(first, points=point, normals=normal, flanks=-first.flanks, rollers=rollers)
        return ContactPoints.joined([first, other])
