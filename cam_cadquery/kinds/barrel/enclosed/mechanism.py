"""One blank with all its enclosed tracks."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ....core.numerics import Array
from ....mechanisms.settings import Settings
from ....profiles.outline import Outline, line
from ....profiles.spatial.boundary import Boundary, edge_tolerance
from ....profiles.spatial.enclosed import Cut, ended, grooved, slotted
from ....profiles.spatial.revolved import in_space
from ....profiles.spatial.sweep import Passage
from ..layout import BarrelMechanism
from .track import EnclosedTrack

if TYPE_CHECKING:
    import cadquery as cq

# An end cam's core stands this many tolerances below the flank's lowest point, so that the wall
# between the two never thins to nothing.
_CORE_DROP = 5


class EnclosedMechanism(BarrelMechanism):
    tracks: Sequence[EnclosedTrack]

    def __init__(
        self, settings: Settings, tracks: Sequence[EnclosedTrack], diameter: float | None
    ) -> None:
        super().__init__(settings, tracks, diameter)
        for track in tracks:
            track.all_passages = self._passages

    def _passages(self) -> list[Passage]:
        return [passage for track in self.tracks for passage in track.passages]

    @property
    def _roller(self) -> float:
        return min(track.profile.follower.radius for track in self.tracks)

    @property
    def _tolerance(self) -> float:
        return edge_tolerance(self.settings.tolerance, self._roller)

    @cached_property
    def _top(self) -> float:
        """The height at which the bore comes out."""
        track, half = self.tracks[0], self.tracks[0].profile.length / 2
        if track.profile.form != "end":
            return half
        return track.ribs.exactly_to_end(-1).value - half - _CORE_DROP * self._tolerance

    @cached_property
    def _boundary(self) -> Boundary:
        first, profile = self.tracks[0], self.tracks[0].profile
        cuts = [Cut(track.profile.survey, track.copy_angles) for track in self.tracks]
        if profile.form == "end":
            is_tube = self.settings.bore and not first.drilled
            core = None if is_tube else self._top
            return ended(cuts[0], profile.top, profile.length, core, self._tolerance)
        cut_all = slotted if profile.form == "slot" else grooved
        return cut_all(cuts, profile.top, profile.length, self._tolerance)

    @property
    def deviation(self) -> float:
        return self._boundary.deviation

    def blank_section(self) -> Outline:
        profile, half = self.tracks[0].profile, self.tracks[0].profile.length / 2
        corners = [(0, -half), (profile.top, -half), (profile.top, half), (0, half)]
        if profile.form == "end":
            # The core is turned down beforehand.
            corners[-1:] = [(profile.floor, half), (profile.floor, self._top), (0, self._top)]
        points = in_space(np.array(corners), 0)
        return list(map(line, points, np.roll(points, -1, axis=0)))

    def _distance(self, points: Array, thorough: bool) -> Array:
        found = [one.distance(points, self._roller, thorough=thorough) for one in self._passages()]
        return np.min(found, axis=0)

    def make_solids(self) -> list[cq.Solid]:
        from ....solids.spatial import spatial_solid

        first = self.tracks[0]
        solid = spatial_solid(
            self._boundary,
            first.drilled,
            bore_ends=(-first.profile.length / 2, self._top),
            distance=self._distance,
            roller=self._roller,
            tolerance=self.settings.tolerance,
        )
        return [solid]
