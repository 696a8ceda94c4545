"""A face cam: a round plate, with the roller's track sunk into its top."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from ....bodies.parts import Body
from ....bodies.spheres import Spheres, crossing_level
from ....checks.bore import FOIL
from ....checks.findings import Notes
from ....checks.limits import note_wall
from ....core.numerics import Z_AXIS, maximum, norm
from ....core.rounding import up
from ....inspection.swept import SweptGauge
from ....profiles.outline import Groove, Plate, circle
from ....profiles.sweeps.followers import FollowerPath
from ..bodies import disk_follower, disk_spheres
from ..checks import disk_bounds
from ..profile import DiskProfile
from ..track import DiskTrack
from .two_way import TwoWayTrack

USUAL_DEPTH = 0.6
"""As a share of the plate's width."""


def groove_reach(profile: DiskProfile) -> float:
    outer = profile.flanks[1]
    return maximum(lambda angle: norm(outer.touch(angle).point), profile.motion.grid).value


def usual_outer_radius(profile: DiskProfile, least_rim: float | None, scale: float) -> float:
    """With a rim half as thick as the roller's radius at least, and round in the design's units."""
    outer = profile.flanks[1].touch(np.zeros(1))
    roller = float(norm(outer.point - outer.centre)[0])
    rim = max(roller / 2, profile.base_radius / 15, least_rim or 0)
    return up((groove_reach(profile) + rim) / scale) * scale


class GrooveTrack(TwoWayTrack):
    second_name = "the groove's outer flank"

    def __init__(self, lead: DiskTrack, width: float, outer_radius: float | None) -> None:
        """The lead's own width is the groove's depth."""
        super().__init__(lead, width)
        self._given_radius, self._floor = outer_radius, width - lead.width

    @cached_property
    def outer_radius(self) -> float:
        least, scale = self.settings.limits.rib_thickness, self.settings.units.scale
        return self._given_radius or usual_outer_radius(self.lead.profile, least, scale)

    @cached_property
    def _rim(self) -> float:
        return self.outer_radius - groove_reach(self.lead.profile)

    def find_form_faults(self, notes: Notes) -> None:
        if self._rim <= FOIL * self.outer_radius:
            reach = notes.units.length(self.outer_radius - self._rim)
            notes.error("rim", f"the groove reaches {reach} from the axis, and breaks the rim.")
        if self._floor <= FOIL * self.width:
            notes.error("floor", "the groove is as deep as the plate, and cuts it in two.")

    def measure_form(self, notes: Notes) -> None:
        limit = disk_bounds(self.lead.profile, self.settings.limits).rib_thickness
        notes.figure("outer_radius", self.outer_radius, "mm")
        notes.figure("groove_depth", self.lead.width, "mm")
        notes.figure("rim_thickness", self._rim, "mm")
        notes.figure("floor_thickness", self._floor, "mm")
        note_wall(notes, self._rim, limit, "at the rim")
        # A thin plate cannot have a thick floor, however large its base circle.
        usual = self.settings.limits.rib_thickness is None
        note_wall(
            notes, self._floor, min(limit, self.width / 5) if usual else limit, "under the groove"
        )

    def plates_within(self, tolerance: float) -> list[Plate]:
        (island,), rim = self.lead.plates_within(tolerance), circle(np.zeros(3), self.outer_radius)
        groove = Groove(self.flanks[1].outline(tolerance), island.outline, island.width)
        return [Plate([rim], island.holes, self.width, min(island.wall, self._rim), groove)]

    @cached_property
    def gauge(self) -> SweptGauge:
        profile = self.lead.profile
        path = FollowerPath(profile.linkage, profile.shape, profile.clearance)
        return SweptGauge(path, self.outer_radius, self.width, self._floor)

    @cached_property
    def spheres(self) -> Spheres:
        spheres = disk_spheres(self.lead.profile, self.bodies[0].name)
        centres = spheres.centres + self._floor * Z_AXIS
        return replace(
            spheres, centres=centres, working=crossing_level(centres[0, 2]), needs_spring=False
        )

    @cached_property
    def bodies(self) -> list[Body]:
        # The roller stands a little clear of the floor.
        bottom = self._floor + self.lead.width / 20
        return [disk_follower(replace(self.lead.profile, width=self.width), bottom)]
