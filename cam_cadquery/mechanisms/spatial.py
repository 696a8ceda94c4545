"""A cam with grooves, such as a barrel or a globoidal cam."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..bodies.parts import Body
from ..bodies.spheres import Spheres, spatial_spheres
from ..checks.duty import note_duty, note_output_torque
from ..checks.findings import Notes
from ..checks.flanks import over_angles
from ..checks.forces import spatial_forces
from ..checks.loads import Duty, Forces
from ..checks.lobe import note_making
from ..checks.motion import note_motion
from ..checks.spatial import find_faults, measure, screen
from ..core.numerics import Array, cross, norm, runs
from ..inspection.gauge import Gauge
from ..inspection.spatial import SpatialGauge
from ..meshes.mesh import Mesh
from ..motion.lobe import Event
from ..motion.program import Motion
from ..profiles.outline import Outline, line
from ..profiles.points import ContactPoints
from ..profiles.spatial.cam import SpatialProfile
from ..profiles.spatial.revolved import in_space
from ..profiles.spatial.survey import Survey
from .base import Mechanism
from .settings import Settings
from .track import Track

if TYPE_CHECKING:
    import cadquery as cq

    from ..machining.spatial.channel import Channel
    from ..machining.work import Work
    from ..profiles.spatial.boundary import Boundary

_STATIONS = 5


class SpatialTrack(Track):
    copy_angles: Sequence[float] = (0,)
    """About Z: where the track stands on the cam, once or several times."""

    def __init__(
        self,
        settings: Settings,
        profile: SpatialProfile,
        stand_in: Callable[[SpatialProfile], Body],
    ) -> None:
        """`stand_in` makes the follower's body."""
        self.settings, self.profile, self._stand_in = settings, profile, stand_in
        self.turns, self.cyclic = profile.linkage.joint.turns, profile.motion.cyclic

    @property
    def motion(self) -> Motion:
        return self.profile.motion

    @property
    def event(self) -> Event | None:
        return self.profile.event

    @cached_property
    def gauge(self) -> Gauge:
        return self.gauges(0)[0]

    def gauges(self, solid: int) -> list[Gauge]:
        grooves, step = self.profile.grooves, self.profile.sweep.step
        return [SpatialGauge(grooves, step, turn) for turn in self.copy_angles]

    @cached_property
    def spheres(self) -> Spheres:
        return spatial_spheres(self.profile, self.bodies[0].name)

    @cached_property
    def bodies(self) -> list[Body]:
        return [self._stand_in(self.profile)]

    def find_faults(self, notes: Notes) -> None:
        find_faults(notes, self.profile, self.settings.bore)

    def measure(self, notes: Notes) -> None:
        settings, profile = self.settings, self.profile
        note_motion(notes, self.motion, self.turns, settings.limits, settings.rpm)
        if self.event:
            note_making(notes, self.event, self.turns)
        self.measure_profile(notes)
        if settings.load and notes.check.ok:
            duty = settings.duty(profile.linkage)
            grid, limit = profile.survey.angles, settings.limits.contact_stress

            def forces(duty: Duty, angles: Array) -> Forces:
                return over_angles(profile, partial(self.forces, duty))(angles)

            note_duty(notes, duty, forces, grid, limit, self.play)
            if self.turns:
                note_output_torque(notes, duty)

    def measure_profile(self, notes: Notes) -> None:
        measure(notes, self.profile, self.settings.bore, self.settings.limits)

    def forces(self, duty: Duty, survey: Survey) -> Forces:
        return spatial_forces(duty, survey)

    @property
    def play(self) -> tuple[float, float] | None:
        """The clearance and the rollers' arm; None where a spring brings the follower back."""
        if len(self.profile.grooves.sides) == 1:
            return None
        joint, roller = self.profile.linkage.joint, self.profile.grooves.roller
        arm = norm(cross(joint.axis, (roller.tip + roller.root) / 2 - joint.origin))
        return self.profile.clearance, float(arm)

    def screen(self) -> list[str]:
        return screen(self.profile, self.settings.bore, self.settings.limits)

    @cached_property
    def boundary(self) -> Boundary:
        # Imported late: only a solid needs it.
        from ..profiles.spatial.boundary import boundary_of

        return boundary_of(self.profile.survey, self.profile.sweep, self.settings.tolerance)

    def results(self) -> dict[str, Any]:
        return super().results() | {"boundary": self.boundary}

    def channel(self) -> Channel:
        from ..machining.spatial.channel import Channel

        return Channel(self.profile.grooves, self.copy_angles)

    def paths(self) -> list[tuple[Array, Array]]:
        """Of each roller's middle, while it is near the blank."""
        profile, angles, found = self.profile, self.motion.evenly(0.5), []
        roller, count = profile.follower.roller(), profile.follower.count
        for number in range(count):
            pose = profile.linkage.pose(angles, 360 * number / count)
            tip, axis = roller.placed(pose)
            middles = pose.in_cam_frame(tip + roller.length / 2 * axis)
            near = (abs(middles[:, 2]) < profile.length / 2 + roller.radius) & (
                np.hypot(*middles.T[:2]) < profile.radius + roller.length
            )
            found += [(angles[a : b + 1], middles[a : b + 1]) for a, b in runs(near | (count == 1))]
        return found or [(angles, middles)]

    def contact_points(self, angles: Array | None = None) -> ContactPoints:
        if angles is None:
            angles = self.motion.evenly(0.5)[: -1 if self.cyclic else None]
        survey = Survey(self.profile.grooves, angles[self.motion.reached(angles) == angles])
        lines, (low, high) = survey.lines, survey.bearing
        pose = survey.grooves.pose(lines.angle[:, None], lines.number[:, None])
        point, normal, _ = map(
            pose.in_cam_frame, survey.touch(np.linspace(low, high, _STATIONS, axis=1))
        )
        flank = np.where(survey.push > 0, 1, -1)
        rows = np.lexsort((lines.index, lines.number, -flank))
        rows = rows[(high > low)[rows]]
        return ContactPoints(
            lines.angle[rows].repeat(_STATIONS),
            point[rows].reshape(-1, 3),
            normal[rows].reshape(-1, 3),
            flank[rows].repeat(_STATIONS),
            lines.number[rows].repeat(_STATIONS),
        )


class SpatialMechanism(Mechanism):
    tracks: Sequence[SpatialTrack]

    @property
    def deviation(self) -> float:
        return max(track.boundary.deviation for track in self.tracks)

    def blank_section(self) -> Outline:
        """In the XZ plane, before the bore and the grooves are cut."""
        bands = [
            one for one in self.tracks[0].profile.grooves.blank.bands if one.exposed != "groove"
        ]
        section = [band.surface.section(band.start, band.end, 0) for band in bands]
        return [*section, line(in_space(bands[-1].end, 0), in_space(bands[0].start, 0))]

    def works(self, tolerance: float) -> Sequence[Work]:
        from ..machining.spatial.work import SpatialWork

        channels, bore = [track.channel() for track in self.tracks], self.settings.bore
        return [SpatialWork(channels, self.blank_section(), bore, lambda: self.references[0])]

    def make_solids(self) -> list[cq.Solid]:
        from ..solids.spatial import spatial_solid

        # This boundary holds the whole blank, so it serves one track only.
        (track,), settings = self.tracks, self.settings
        profile = track.profile
        solid = spatial_solid(
            track.boundary,
            settings.bore,
            bore_ends=(-profile.length / 2, profile.length / 2),
            distance=lambda points, thorough: profile.sweep.distance(points, thorough=thorough),
            roller=profile.follower.radius,
            tolerance=settings.tolerance,
        )
        return [solid]

    def tessellate(self, tolerance: float) -> list[Mesh]:
        from ..solids.mesh import tessellate

        return [tessellate(solid, tolerance) for solid in self.solids]
