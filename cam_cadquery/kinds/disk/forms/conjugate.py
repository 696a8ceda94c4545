"""A conjugate pair: a second plate drives a return follower, which is joined to the first."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ....bodies.parts import Body
from ....bodies.spheres import Spheres, crossing_level
from ....bodies.stand_ins import SECOND_PLATE
from ....checks.bore import check_bore
from ....checks.findings import Notes
from ....checks.limits import note_wall
from ....checks.pairs import note_likeness
from ....core.numerics import Z_AXIS, maximum, minimum
from ....inspection.gauge import Gauge
from ....inspection.planar import PlanarGauge
from ....profiles.outline import Outline, Plate
from ..bodies import disk_follower, disk_spheres
from ..checks import check_reach, disk_bounds, note_pivot, return_margin, wall_thickness
from .two_way import TwoWayTrack


class ConjugateTrack(TwoWayTrack):
    second_name = "the second plate"

    def find_faults(self, notes: Notes) -> None:
        if not check_reach(notes, self.lead.profile):
            return
        if minimum(partial(return_margin, self.flanks[1]), self.motion.grid).value > 0:
            super().find_faults(notes)
        else:
            notes.error(
                "reach",
                "the return follower does not stay beyond the cam's axis through the stroke, so "
                "no second plate can drive it.",
            )

    def find_form_faults(self, notes: Notes) -> None:
        if (bore := self.settings.bore) and not notes.failed("bore"):
            check_bore(notes, bore, wall_thickness(self.flanks[1], bore), "the second plate")

    def measure_form(self, notes: Notes) -> None:
        second, grid, bore = self.flanks[1], self.motion.grid, self.settings.bore
        place = second.follower.return_keys[0]
        notes.figure(place, getattr(second.returning, place), "°" if self.turns else "mm")
        notes.figure("base_radius_2", minimum(second.radius, grid).value, "mm")
        notes.figure("max_radius_2", largest := maximum(second.radius, grid), "mm")
        note_pivot(notes, second, largest.value, self.second_name)
        if bore:
            limit = disk_bounds(second, self.settings.limits).rib_thickness
            note_wall(notes, wall_thickness(second, bore), limit, "round the second plate's bore")
        note_likeness(notes, [flank.radius(grid) for flank in self.flanks], self.plates_within)

    def plates_within(self, tolerance: float) -> list[Plate]:
        second = self.flanks[1]
        other = self.bored_plate(second.outline, partial(wall_thickness, second), tolerance)
        return [*self.lead.plates_within(tolerance), other]

    def pitch_curves(self, tolerance: float) -> list[Outline]:
        return [flank.outline(tolerance, pitch=True) for flank in self.flanks]

    @cached_property
    def gauge(self) -> Gauge:
        return self.gauges(0)[0]

    def gauges(self, solid: int) -> list[Gauge]:
        return [PlanarGauge(self.flanks[solid], self.motion.grid)]

    @cached_property
    def spheres(self) -> Spheres:
        first, second = (disk_spheres(flank, self.bodies[0].name) for flank in self.flanks)
        centres = np.vstack([first.centres, second.centres + SECOND_PLATE * self.width * Z_AXIS])
        return replace(
            first,
            centres=centres,
            radii=np.append(first.radii, second.radii),
            working=crossing_level(*centres[:, 2]),
            needs_spring=False,
        )

    @cached_property
    def bodies(self) -> list[Body]:
        return [disk_follower(self.lead.profile)]
