"""The material round a track: towards its neighbours, its own other turns, and the cam's ends."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....checks.findings import Notes, where
from ....checks.flanks import over_angles
from ....checks.limits import beyond
from ....checks.spatial import FOIL
from ....core.numerics import Array, Extreme, Function, least_of_each, minimum, norm
from ....profiles.spatial.survey import Survey
from ....profiles.spatial.sweep import Passage
from .profile import EnclosedProfile


@dataclass(frozen=True, eq=False)
class Ribs:
    profile: EnclosedProfile
    track: int
    passages: Sequence[Passage]
    """Of all the cam's tracks."""

    @cached_property
    def _neighbours(self) -> list[tuple[float, Passage]]:
        """The turn of one of this track's copies, and a passage as that copy sees it.

        Beside a track with another number of copies, each copy has other neighbours.
        """
        found: dict[object, tuple[float, Passage]] = {}
        for own in sorted({one.turn for one in self.passages if one.track == self.track}):
            for one in self.passages:
                turn = round(one.turn - own, 9) % 360
                found.setdefault((one.sweep, round(turn, 6)), (own, one._replace(turn=turn)))
        return list(found.values())

    def _thicknesses(self, survey: Survey) -> tuple[Array, Array, Array]:
        """Points, their angles' index, and a table (neighbours, points) of how far each is."""
        grooves, (points, index) = self.profile.grooves, self.profile.outlines(survey)
        pose = grooves.pose(survey.angles[index], 0)
        tips = pose.in_cam_frame(grooves.roller.placed(pose)[0])
        # Looking farther would make the cost grow as the square of the tracks or turns.
        reach = 2 * self.profile.length / len({(one.track, one.sweep) for one in self.passages})
        table = [
            one.distance(points, reach, tips if (one.track, one.turn) == (self.track, 0) else None)
            for _, one in self._neighbours
        ]
        return points, index, np.array(table)

    def between(self, survey: Survey) -> Array:
        """At each angle; negative where tracks run into each other."""
        if self.profile.form == "end":
            return np.full(len(survey.angles), np.inf)
        _, index, table = self._thicknesses(survey)
        return least_of_each(index, table.min(axis=0), len(survey.angles))

    def _to_end(self, survey: Survey, side: int) -> Array:
        points, index = self.profile.outlines(survey)
        return least_of_each(
            index, self.profile.length / 2 - side * points[:, 2], len(survey.angles)
        )

    def to_ends(self, survey: Survey) -> Array:
        """An end cam's flank is itself the end at +Z."""
        sides = (-1,) if self.profile.form == "end" else (-1, 1)
        return np.min([self._to_end(survey, side) for side in sides], axis=0)

    def _closer(self, function: Function, angles: Array, values: Array) -> tuple[Array, Array]:
        """With more angles wherever a slight pin could cross a track between two of them."""
        grooves, doubtful = self.profile.grooves, self.profile.follower.radius / 2
        while values.min() > 0:
            pose = grooves.pose(angles, 0)
            tip, axis = grooves.roller.placed(pose)
            steps = norm(np.diff(pose.in_cam_frame(tip + grooves.roller.length * axis), axis=0))
            # A distance changes no faster than the roller moves.
            lowest = (values[:-1] + values[1:] - steps) / 2
            after = 1 + np.flatnonzero((steps > doubtful) & (lowest < 0) & (np.diff(angles) > 1e-6))
            if not len(after):
                break
            middles = (angles[after - 1] + angles[after]) / 2
            angles = np.insert(angles, after, middles)
            values = np.insert(values, after, function(middles))
        return angles, values

    def roughly_thinnest(self) -> float:
        """Between tracks, from a quarter of the survey's angles. No crossing escapes it."""
        function, every = over_angles(self.profile, self.between), self.profile.survey.angles
        few = np.union1d(every[::4], every[-1])
        return float(self._closer(function, few, function(few))[1].min())

    def _worst(self, function: Function) -> tuple[Array, Extreme]:
        surveyed = function(self.profile.survey.angles)
        angles, values = self._closer(function, self.profile.survey.angles, surveyed)
        if values.min() > self.profile.follower.radius / 2 and len(values) == len(surveyed):
            return surveyed, Extreme(float(values.min()), float(angles[values.argmin()]))
        return surveyed, minimum(function, angles, values)

    @cached_property
    def _rib(self) -> tuple[Array, Extreme]:
        return self._worst(over_angles(self.profile, self.between))

    @cached_property
    def _wall(self) -> tuple[Array, Extreme]:
        return self._worst(over_angles(self.profile, self.to_ends))

    def exactly_to_end(self, side: int) -> Extreme:
        function = over_angles(self.profile, lambda survey: self._to_end(survey, side))
        return minimum(function, self.profile.survey.angles)

    def _neighbour(self, angle: float, notes: Notes) -> tuple[str, str]:
        """What is nearest at a cam angle, and where that is on the cam."""
        points, _, table = self._thicknesses(Survey(self.profile.grooves, np.array([angle])))
        passage, point = np.unravel_index(table.argmin(), table.shape)
        (own, other), (x, y, z) = self._neighbours[int(passage)], points[point]
        name = f"track {other.track + 1}"
        if other.track == self.track:
            name = "its own copy" if other.turn else "another stretch of itself"
        around = (np.degrees(np.arctan2(y, x)) + own) % 360
        return name, f"near z = {notes.units.length(round(z, 6) + 0)}, {around:.0f}° round from +X"

    def find_faults(self, notes: Notes) -> None:
        angles, foil = self.profile.survey.angles, FOIL * self.profile.follower.radius
        values, worst = self._wall
        if worst.value <= foil:
            places = beyond(angles, values - foil, worst)
            notes.error(
                "breakout", f"the track breaks out of the cam's end {where(places)}.", places
            )
        elif self.profile.form == "end" and (above := self.exactly_to_end(1)).value < -1e-6:
            places = beyond(angles, self._to_end(self.profile.survey, 1) + 1e-6, above)
            size = notes.units.length(-above.value)
            notes.error(
                "breakout",
                f"the flank would stand above the blank {where(places)}, by {size}.",
                places,
            )
        values, worst = self._rib
        if worst.value <= foil:
            places, (name, place) = (
                beyond(angles, values - foil, worst),
                self._neighbour(worst.angle, notes),
            )
            notes.error("rib", f"the track meets {name} {where(places)}, {place}.", places)

    def note(self, notes: Notes, limit: float) -> None:
        angles, (between, rib), (ends, wall) = self.profile.survey.angles, self._rib, self._wall
        values, worst, length = np.minimum(between, ends), min(rib, wall), notes.units.length
        notes.curve("rib_thickness", angles, values, "mm", limit)
        notes.figure("min_rib_thickness", worst, "mm")
        if worst.value < limit and notes.check.ok:
            places = beyond(angles, values - limit, worst)
            beside = self._neighbour(worst.angle, notes)[0] if worst is rib else "the cam's end"
            notes.warn(
                "thin_rib",
                f"the rib towards {beside} is thinner than the limit of {length(limit)} "
                f"{where(places)}, down to {length(worst.value)}.",
                places,
            )
