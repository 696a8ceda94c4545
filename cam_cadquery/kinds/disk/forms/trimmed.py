"""A cam with corners, steps or undercut: whatever its follower's sweep leaves."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from ....bodies.parts import Body
from ....checks.bore import check_bore
from ....checks.findings import Notes, where
from ....checks.limits import beyond, note_pressure_angle, note_radii, note_wall
from ....checks.loads import Duty, Forces
from ....checks.motion import jump_places, note_motion, note_shocks
from ....core.numerics import RADIAN, Array, Extreme, as_vectors, chunks, maximum, runs
from ....inspection.gauge import Gauge
from ....inspection.swept import SweptGauge
from ....motion.program import Jump
from ....profiles.bore import Bore
from ....profiles.contact import pressure_angle
from ....profiles.outline import Outline
from ....profiles.points import ContactPoints
from ....profiles.shapes import FlatFace, Roller
from ....profiles.sweeps.cutter import PLANE
from ....profiles.sweeps.edges import SweptEdge, stations
from ....profiles.sweeps.followers import FollowerPath
from ..checks import check_reach, disk_bounds, note_face, note_size
from ..track import DiskTrack
from .resting import touching_travels

# At this pressure angle a follower no longer climbs a step.
_JAMS = 85


def _at(angles: Array, joint: float) -> Array:
    return abs((angles - joint + 180) % 360 - 180) < 1e-6


class TrimmedTrack(DiskTrack):
    @cached_property
    def swept(self) -> SweptEdge:
        profile = self.profile
        return SweptEdge(FollowerPath(profile.linkage, profile.shape, profile.clearance))

    @cached_property
    def _grid(self) -> Array:
        return np.union1d(self.motion.grid, self.swept.handovers)

    def _touches(self, angles: Array) -> Array:
        """Whether the part has the contact that the motion asks for."""
        points = self.profile.contact(angles).point @ PLANE
        return self.swept.has(self.swept.in_turn(angles), points)

    def _resting(self, angles: Array) -> tuple[Array, Array]:
        """At each angle: the edge's points in the world, and the travel that touches each."""
        profile = self.profile
        world = self.swept.points * np.exp(1j * RADIAN * profile.sense * angles[:, None])
        with np.errstate(invalid="ignore"):
            travels = touching_travels(
                profile.linkage.joint, profile.shape, profile.clearance, world
            )
        return world, travels

    def real_travel(self, angles: Array) -> Array:
        flat = np.ravel(angles)
        travel, lost = self.motion(flat), np.flatnonzero(~self._touches(flat))
        for some in (lost[rows] for rows in chunks(len(lost), len(self.swept.points))):
            _, found = self._resting(flat[some])
            # What overhangs the follower does not carry it.
            below = np.where(found <= travel[some, None] + 1e-6, found, -np.inf)
            travel[some] = np.minimum(below.max(axis=1), travel[some])
        return travel.reshape(np.shape(angles))

    @cached_property
    def _steps(self) -> list[Jump]:
        """Those that a roller falls from or meets. A flat face rides over any as over a corner."""
        return self.motion.jumps(0) if isinstance(self.profile.shape, Roller) else []

    @cached_property
    def _climbs(self) -> list[Extreme]:
        """The pressure angle with which the follower meets each rising step."""
        path, found = self.swept.path, []
        for step in (step for step in self._steps if step.size > 0):
            angles = [0.0]
            for one in self.swept.working:
                leg = path.leg(one.leg)
                if leg.kind != "piece" and _at(np.array(leg.angles[0]), step.angle):
                    touch = path.touch(path.pose(one.leg, np.array([one.start, one.end])), one.side)
                    angles += pressure_angle(path.linkage.joint, touch).tolist()
            found.append(Extreme(max(angles), step.angle))
        return found

    def wall(self, bore: Bore) -> float:
        return self.swept.wall(bore)

    def find_profile_faults(self, notes: Notes) -> None:
        if not check_reach(notes, self.profile):
            return
        if places := sorted(
            (angle, angle) for steepest, angle in self._climbs if steepest >= _JAMS
        ):
            notes.error(
                "step",
                f"the follower would jam against a rising step {where(places)}. It can fall from "
                "a wall, but not climb one.",
                places,
            )
        if bore := self.settings.bore:
            check_bore(notes, bore, self.wall(bore), "the profile")

    def _pressure_angle(self, angles: Array) -> Array:
        found = self.profile.pressure_angle(angles) * self._touches(angles)
        for steepest, joint in self._climbs:
            found = np.where(_at(angles, joint), steepest, found)
        return found

    def _radius(self, angles: Array, sign: int) -> Array:
        """Where the contact is lost, the follower rides on a corner."""
        found = np.where(
            self._touches(angles), self.profile.bend(angles).radius(sign), 0 if sign > 0 else np.inf
        )
        path = self.swept.path
        if sign < 0 and path.radius and isinstance(path.shape, Roller):
            for leg in (path.leg(one.leg) for one in self.swept.working):
                if leg.kind == "corner":
                    found = np.where(_at(angles, leg.angles[0]), path.radius, found)
        return found

    def _shortfall(self, angles: Array) -> Array:
        return self.motion(angles) - self.real_travel(angles)

    def _lost_travel(self) -> Extreme:
        """The most that the follower falls short. Beside a step, only a lost peak counts."""
        grid, worst = self._grid, Extreme(0.0, 0.0)
        touches = self._touches(grid)
        # From a contact round to the same one, so that no stretch without any is cut in two.
        order = np.arange(len(grid) + 1) + touches.argmax()
        grid, touches = (
            grid[order % len(grid)] + 360 * (order // len(grid)),
            touches[order % len(grid)],
        )
        for first, last in runs(~touches):
            some = grid[max(first - 1, 0) : last + 2]
            if any(_at(some, step.angle).any() for step in self._steps):
                asked = maximum(self.motion, some)
                lost = asked._replace(value=asked.value - maximum(self.real_travel, some).value)
            else:
                lost = maximum(self._shortfall, some)
            worst = max(worst, lost)
        return worst

    def _note_trimming(self, notes: Notes) -> None:
        grid, unit = self._grid, "°" if self.turns else "mm"
        lost, real = self._lost_travel(), self.real_travel(grid)
        notes.curve("real_travel", grid, real, unit)
        notes.figure("lost_travel", lost if lost.value else 0, unit)
        if lost.value > self.settings.stated_tolerance:
            places = beyond(grid, 1e-9 - (self.motion(grid) - real), lost)
            size = f"{lost.value:.3g}°" if self.turns else notes.units.length(lost.value)
            notes.warn(
                "lost_travel",
                f"the follower rides on a corner {where(places)}, and loses {size} of the travel "
                "that is asked for. A corner wears fast, and no figure for stress covers it.",
                places,
            )
        if places := jump_places([step for step in self._steps if step.size < 0]):
            notes.warn(
                "one_way",
                f"the follower drops {where(places)}, so the cam cannot run backwards: it would "
                "jam there.",
                places,
            )
        corners = [
            one
            for one in self.motion.jumps(1)
            if one.angle not in {step.angle for step in self._steps}
        ]
        note_shocks(notes, corners)

    def measure_profile(self, notes: Notes) -> None:
        settings, profile = self.settings, self.profile
        notes.figure("base_radius", profile.base_radius, "mm")
        note_motion(notes, self.motion, self.turns, settings.limits, settings.rpm)
        if notes.failed("reach"):
            return
        bounds = disk_bounds(profile, settings.limits)
        note_pressure_angle(notes, self._pressure_angle, self._grid, bounds.pressure_angle)
        note_radii(notes, self._radius, self._grid, bounds)
        if settings.limits.convex_radius and not notes.check.figures["min_curvature_radius"]:
            notes.warn("curvature", "the cam has a corner, which is below any convex_radius.")
        if not notes.check.ok:
            return
        self._note_trimming(notes)
        edge = stations(self.swept.path, self.swept.working, profile.base_radius / 200)
        farthest = abs(edge.points).argmax()
        note_size(
            notes, profile, Extreme(float(abs(edge.points[farthest])), float(edge.angles[farthest]))
        )
        if isinstance(profile.shape, FlatFace):
            note_face(notes, profile, settings.limits.tappet_diameter, self._face_position)
        if settings.bore:
            note_wall(notes, self.wall(settings.bore), bounds.rib_thickness, "round the bore")

    def _face_position(self, angles: Array) -> Array:
        """Of the point that carries the face, which may be a corner."""
        profile = self.profile
        found, lost = profile.face_position(angles), ~self._touches(angles)
        world, travels = self._resting(angles[lost])
        travels = np.nan_to_num(travels, nan=-np.inf)
        carrying = world[np.arange(len(world)), travels.argmax(axis=1)]
        pose = replace(profile.linkage.pose(angles[lost]), travel=travels.max(axis=1))
        found[lost] = profile.along_face(as_vectors(carrying), pose)
        return found

    def forces(self, duty: Duty, angles: Array) -> Forces:
        found = super().forces(duty, angles)
        return found._replace(
            stress=np.where(self._touches(angles), found.stress, 0 * found.stress)
        )

    def outline(self, tolerance: float) -> Outline:
        return self.swept.outline(tolerance)

    def pitch_curves(self, tolerance: float) -> list[Outline]:
        # A path with a step is not one curve.
        return [] if self.motion.jumps(0) else super().pitch_curves(tolerance)

    @cached_property
    def gauge(self) -> Gauge:
        swept = self.swept
        return SweptGauge(swept.path, float(abs(swept.points).max()), self.width)

    @cached_property
    def bodies(self) -> list[Body]:
        (body,) = super().bodies
        return [replace(body, travel=self.real_travel)]

    def paths(self) -> list[tuple[Array, Array]]:
        edge = stations(self.swept.path, self.swept.working)
        return [(edge.angles, as_vectors(edge.points))]

    def contact_points(self, angles: Array | None = None) -> ContactPoints:
        """Those that the part has. By default also those of its corners' arcs, and its walls."""
        if angles is not None:
            return super().contact_points(angles[self._touches(angles)])
        edge = stations(self.swept.path, self.swept.working, self.profile.base_radius / 200)
        rows = np.s_[:: -self.profile.sense]
        ones = np.ones(len(edge.angles), int)
        points, normals = as_vectors(edge.points[rows]), as_vectors(edge.normals[rows])
        return ContactPoints(edge.angles[rows].round(9) % 360, points, normals, ones, 0 * ones)
