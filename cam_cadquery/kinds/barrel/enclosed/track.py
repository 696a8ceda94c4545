"""A track that keeps clear of the cam's ends, with its copies."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ....bodies.parts import Body
from ....bodies.spheres import Spheres
from ....checks import spatial
from ....checks.bore import check_bore
from ....checks.findings import Notes, within_track
from ....checks.limits import note_wall
from ....checks.loads import Duty, Forces
from ....core.numerics import Array, rotate_z
from ....mechanisms.settings import Settings
from ....mechanisms.spatial import SpatialTrack
from ....profiles.bore import Bore
from ....profiles.points import ContactPoints
from ....profiles.spatial.survey import Survey
from ....profiles.spatial.sweep import Passage, passages_of
from ..bodies import barrel_follower
from ..followers import BarrelFollower
from .profile import EnclosedProfile
from .ribs import Ribs

if TYPE_CHECKING:
    from ....machining.spatial.channel import Channel


class EnclosedTrack(SpatialTrack):
    profile: EnclosedProfile
    all_passages: Callable[[], Sequence[Passage]]
    """The mechanism gives these."""

    def __init__(
        self,
        settings: Settings,
        profile: EnclosedProfile,
        number: int,
        listed: bool,
        copies: int,
        repeat: int,
    ) -> None:
        """`listed` says whether it is one of a design's `tracks`."""
        super().__init__(settings, profile, barrel_follower)
        self.number, self._listed = number, listed
        self.roller_angles = [360 * copy / copies for copy in range(copies)]
        # Rollers that are whole repeats of a closed track apart run in the same one.
        shared = math.gcd(copies, repeat) if self.cyclic else 1
        self.copy_angles = self.roller_angles[: copies // shared]

    @property
    def drilled(self) -> Bore | None:
        """The bore, unless the flanks reach it."""
        bore = self.settings.bore
        if bore and bore.is_plain and self.profile.form != "groove":
            return None if bore.radius == self.profile.floor else bore
        return bore

    @cached_property
    def passages(self) -> list[Passage]:
        return passages_of(self.profile.grooves, self.number, self.copy_angles)

    @cached_property
    def ribs(self) -> Ribs:
        return Ribs(self.profile, self.number, self.all_passages())

    def results(self) -> dict[str, Any]:
        # The mechanism makes one boundary for all its tracks.
        return {"check": self.check}

    def channel(self) -> Channel:
        form = self.profile.form
        open_to = self.profile.length / 2 if form == "end" else None
        return replace(super().channel(), through=form != "groove", open_to=open_to)

    def _check_form(self, notes: Notes) -> None:
        profile = self.profile
        if profile.form == "slot" and self.cyclic:
            notes.error("pieces", "a slot that goes all the way round cuts the tube in two.")
        if self.settings.bore and not self.drilled and profile.floor >= profile.top:
            cause = "the bore is as large as the cam, and leaves no wall."
            if profile.floor < profile.radius:
                cause = "the blank is turned down as far as its bore, to clear the roller's root."
            notes.error("bore", cause)
        if profile.form == "end" and len(self.copy_angles) > 1:
            notes.error(
                "rib",
                "the copies of an end cam's track cross, unless repeat is a multiple of copies.",
            )

    def _find_own_faults(self, notes: Notes) -> None:
        self._check_form(notes)
        if notes.check.ok:
            spatial.find_faults(notes, self.profile, None, ribs=False)
        if bore := self.drilled:
            surface = "the flank" if self.profile.form == "end" else "the groove's floor"
            check_bore(notes, bore, self.profile.floor - bore.reach, surface)

    def _has_flanks(self, notes: Notes) -> bool:
        errors = {one.code for one in notes.check.findings if one.level == "error"}
        return errors <= {"bore"} and self.profile.floor < self.profile.top

    def find_faults(self, notes: Notes) -> None:
        self._find_own_faults(notes)
        if self._has_flanks(notes):
            self.ribs.find_faults(notes)

    def _wall(self) -> float:
        """Under a groove. An end cam's core may be as slight as it likes."""
        drilled = self.drilled
        return (
            self.profile.floor - drilled.reach if drilled and self.profile.form != "end" else np.inf
        )

    def measure_profile(self, notes: Notes) -> None:
        if notes.failed("pieces") or self.profile.floor >= self.profile.top:
            return
        if not spatial.measure_flanks(notes, self.profile, self.settings.limits):
            return
        limit = spatial.spatial_bounds(self.profile, self.settings.limits).rib_thickness
        if not notes.failed("unguided", "undercut"):
            self.ribs.note(notes, limit)
        spatial.note_blank(notes, self.profile)
        if np.isfinite(wall := self._wall()):
            note_wall(notes, wall, limit, "under the groove")

    def measure(self, notes: Notes) -> None:
        super().measure(notes)
        if self._listed:
            notes.check.findings[:] = [
                replace(one, remedies=[within_track(guess, self.number) for guess in one.remedies])
                for one in notes.check.findings
            ]

    def screen(self) -> list[str]:
        return self._screened

    @cached_property
    def _screened(self) -> list[str]:
        profile, notes = self.profile, Notes(self.settings.units)
        self._find_own_faults(notes)
        if not notes.check.ok:
            return [finding.code for finding in notes.check.findings]
        limits = self.settings.limits
        rib, wall = self.ribs.roughly_thinnest(), self.ribs.to_ends(profile.survey).min()
        above = (
            profile.form == "end"
            and profile.survey.lines.points[..., 2].max() > profile.length / 2 + 1e-6
        )
        limit, foil = (
            spatial.spatial_bounds(profile, limits).rib_thickness,
            spatial.FOIL * profile.follower.radius,
        )
        if errors := ["breakout"] * bool(wall <= foil or above) + ["rib"] * bool(rib <= foil):
            return errors
        thin = {"thin_rib": min(0.97 * rib, wall) < limit, "thin_wall": self._wall() < limit - 1e-9}
        return spatial.screen_flanks(profile, limits) + [
            code for code, found in thin.items() if found
        ]

    def forces(self, duty: Duty, survey: Survey) -> Forces:
        """The copies share the load evenly."""
        (contact, torque, stress), copies = super().forces(duty, survey), len(self.roller_angles)
        return Forces(contact / copies, torque, stress / math.sqrt(copies))

    @cached_property
    def spheres(self) -> Spheres:
        spring, copies = self.profile.form == "end", len(self.roller_angles)
        return replace(super().spheres, needs_spring=spring, copies=copies)

    @cached_property
    def bodies(self) -> list[Body]:
        (first,), place = super().bodies, cast(BarrelFollower, self.profile.follower).position_angle
        others = [
            barrel_follower(self.profile.with_follower(position_angle=place + turn)).prefixed(
                f"copy_{copy}_"
            )
            for copy, turn in enumerate(self.roller_angles[1:], 2)
        ]
        return [first, *others]

    def paths(self) -> list[tuple[Array, Array]]:
        paths = super().paths()
        return [
            (angles, rotate_z(points, turn))
            for turn in self.copy_angles
            for angles, points in paths
        ]

    def contact_points(self, angles: Array | None = None) -> ContactPoints:
        first = super().contact_points(angles)
        return ContactPoints.joined(
            replace(
                first,
                points=rotate_z(first.points, turn),
                normals=rotate_z(first.normals, turn),
                rollers=first.rollers + copy,
            )
            for copy, turn in enumerate(self.roller_angles)
        )
