"""Where the cutter stands in a track: parallel to the roller and inside it, so it cannot gouge."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.numerics import RADIAN, Z_AXIS, Array, chunks, cross, dot, rotate_z, runs, unit
from ...profiles.kinematics import Pose
from ...profiles.spatial.blank import SIDES
from ...profiles.spatial.grooves import Grooves
from ...profiles.spatial.survey import Survey
from ..machine import poses_of
from ..setup import BREAKTHROUGH, Setup

# In cam degrees.
_SURVEY_STEP = 0.25
# Points on the rim of the cutter's tip.
_RIM, _FINE_RIM = 13, 400


class Station(NamedTuple):
    """A place of the cutter in a track. Each field may be an array."""

    angle: float
    """Of the cam."""
    around: float = 0.0
    """About the roller's axis: 0 at flank −1, 1 at flank 1, and 2 at flank −1 again."""
    along: float = 0.5
    """Whose contact the cutter touches: from that at the flank's foot, 0, to that at its top, 1."""
    out: float = 0.0
    """From the roller's axis, 0, to the flank, 1."""
    lead: float = 1.0
    """The square of this is the share of the allowance that is left."""
    above: float = 0.0
    """Millimetres short of the full depth."""
    aside: float = 0.0
    """On an end cam: from the roller, 0, to the blank's end, 1."""


class Passage(NamedTuple):
    """One roller's way through the blank."""

    roller: int
    start: float
    end: float
    closed: bool


@dataclass(frozen=True, eq=False)
class Channel:
    grooves: Grooves
    turns: Sequence[float]
    """About Z, of the track's copies."""
    through: bool = False
    """Whether the flanks end in a hollow, and not on a floor."""
    open_to: float | None = None
    """On an end cam, the height up to which all goes."""

    @cached_property
    def survey(self) -> Survey:
        motion = self.grooves.linkage.motion
        return Survey(self.grooves, np.union1d(motion.evenly(_SURVEY_STEP), motion.grid))

    @property
    def finished(self) -> tuple[Array, Array]:
        """For each line of contact, the stations between which it must be cut.

        Beyond a roller's tip, a flat cutter cannot get into the corner with the floor.
        """
        return (self.survey.low, self.survey.high) if self.through else self.survey.bearing

    @cached_property
    def passages(self) -> list[Passage]:
        grooves, motion = self.grooves, self.grooves.linkage.motion
        if not motion.cyclic:
            return [Passage(0, *motion.window, closed=False)]
        # A turret that advances brings each roller to where another stood, turn after turn.
        distinct = math.gcd(round(motion.advance * grooves.count / 360), grooves.count)
        turns, angles = grooves.count // distinct, np.arange(0, 360, _SURVEY_STEP)
        survey, shift = Survey(grooves, angles), round(motion.advance * grooves.count / 360)
        low, high = survey.extent(slack=grooves.widest / 10)
        touches = np.zeros((grooves.count, len(angles)), bool)
        touches[survey.near.number[high > low], survey.near.index[high > low]] = True
        found = []
        for roller in range(distinct):
            mask = touches[(roller + shift * np.arange(turns)) % grooves.count].ravel()
            if mask.all():
                found.append(Passage(roller, 0, 360 * turns, closed=True))
                continue
            clear = int(mask.argmin())
            for first, last in runs(np.roll(mask, -clear)):
                start, end = _SURVEY_STEP * (clear + np.array([first - 1, last + 1]))
                found.append(Passage(roller, float(start), float(end), closed=False))
        return found

    def directions(self, pose: Pose) -> tuple[Array, Array, Array]:
        """Forwards and sideways; and the contacts' angles from forwards, (poses, sides, ends)."""
        grooves, (low, high) = self.grooves, self.finished
        stations = np.array([low.min(), high.max()])
        tip, axis = np.broadcast_arrays(*grooves.roller.placed(pose), pose.angle[..., None])[:2]
        sideways = unit(cross(axis, pose.relative_velocity(tip + stations.mean() * axis)))
        forwards, angles = cross(sideways, axis), []
        for side in SIDES:
            for station in stations:
                with np.errstate(invalid="ignore"):
                    spoke = grooves.touch(pose, side, station).point - tip
                angle = np.arctan2(dot(spoke, sideways), dot(spoke, forwards))
                # Away from the blank a roller may have no contact, and any direction will do.
                angles.append(np.nan_to_num(angle, nan=side * np.pi / 2))
        return forwards, sideways, np.stack(angles, axis=-1).reshape(-1, 2, 2)

    def room(self, setup: Setup, play: Array | float, station: Array | float) -> Array:
        """How far the cutter can leave the roller's axis, with its tip at that station."""
        roller = self.grooves.roller
        radius = roller.radius + np.hypot(1, roller.taper) * play + roller.taper * station
        return np.asarray(radius - setup.radius)

    def deepest(self, setup: Setup, tips: Array, axes: Array) -> Array:
        """The station of a cutter at full depth, whose axis passes through `tips`."""
        blank, radius = self.grooves.blank, setup.radius
        if self.through:
            return blank.resting(tips, axes, -radius, blank.floor) - BREAKTHROUGH
        stations, joint = blank.resting(tips, axes, radius, blank.floor), self.grooves.linkage.joint
        if joint.turns and abs(joint.axis[2]) > 1e-9:
            stations = self._lowered(radius, tips + stations[:, None] * axes, axes) + stations
        # Off the blank there is no floor to follow.
        return stations.clip(-blank.depth - radius)

    def _lowered(self, radius: float, tips: Array, axes: Array) -> Array:
        """From the sphere round a tilted turret to the floor, which curves away from that."""
        blank, level = self.grooves.blank, unit(cross(Z_AXIS, axes))
        angles = np.linspace(0, 2 * np.pi, _RIM, endpoint=False)[:, None, None]
        rim = tips + radius * (np.cos(angles) * level + np.sin(angles) * cross(axes, level))
        # The level is smooth round the rim, so a few harmonics give it between those points.
        spread = np.fft.irfft(np.fft.rfft(np.eye(_RIM)), _FINE_RIM) * _FINE_RIM / _RIM
        stations = np.zeros(len(tips))
        # No step is longer than the gap, so none overshoots.
        for _ in range(3):
            levels = blank.level(rim + stations[:, None] * axes).T
            for some in chunks(len(tips), _FINE_RIM):
                stations[some] -= blank.floor - (levels[some] @ spread).max(axis=1)
        return stations

    def narrowest(self, setup: Setup) -> float:
        """The station below which a tapered cutter no longer fits."""
        taper = self.grooves.roller.taper
        return -float(self.room(setup, self.grooves.clearance, 0)) / taper if taper else -math.inf

    def stand(self, setup: Setup, roller: int, at: Array) -> tuple[Pose, Array, Array, Array]:
        """For rows of `Station`: tips and axes in the world's frame, and how far each may stray."""
        angle, around, along, out, lead, above, aside = at.T
        pose = self.grooves.pose(angle, roller)
        tip, axis = np.broadcast_arrays(*self.grooves.roller.placed(pose), angle[:, None])[:2]
        forwards, sideways, contacts = self.directions(pose)
        first, second = (contacts[..., 0] + along[:, None] * np.diff(contacts)[..., 0]).T
        # From flank to flank round the front, and on round the back.
        share = 1 - abs(around % 2 - 1)
        first = np.where(around % 2 > 1, first + 2 * np.pi, first)
        bearing = (first + share * (second - first))[:, None]
        outwards = np.cos(bearing) * forwards + np.sin(bearing) * sideways
        plays = [self.grooves.play(pose, np.array(side))[0] for side in SIDES]
        # One flank's relief is no room for the cutter while it leans towards the other.
        least, own = np.minimum(*plays), np.where(share < 0.5, *plays)
        play, station = least + (own - least) * (2 * share - 1) ** 4, np.zeros(len(at))
        # A cone's radius depends on the depth, and the depth on the place. This soon settles.
        for _ in range(4 if setup.taper else 1):
            offset = out * (self.room(setup, play, station) - setup.allowance * lead**2).clip(0)
            station = self.deepest(setup, tip + offset[:, None] * outwards, axis) + above
            station = station.clip(self.narrowest(setup))
        room = self.room(setup, play, station)
        offset = out * (room - setup.allowance * lead**2).clip(0)
        tips = tip + offset[:, None] * outwards + station[:, None] * axis
        if self.open_to is not None:
            tips += (aside * (self.open_to - tips[:, 2]).clip(0))[:, None] * Z_AXIS
        spare = self.room(setup, least, station) - offset
        spare = np.minimum(spare, np.inf if self.through else above)
        return pose, tips, axis, spare

    def poses(self, setup: Setup, passage: Passage, at: Array) -> tuple[Array, Array]:
        """The same as the machine's poses."""
        pose, tips, axes, spare = self.stand(setup, passage.roller, at)
        # The azimuth is taken from the passage's own, so that it has no jump.
        usual = self.grooves.roller.placed(
            self.grooves.pose(np.array(passage.start), passage.roller)
        )[1]
        first = np.angle(usual[0] + 1j * usual[1])
        azimuth = (first + np.angle((axes[:, 0] + 1j * axes[:, 1]) * np.exp(-1j * first))) / RADIAN
        tilts = np.degrees(np.arcsin(axes[:, 2].clip(-1, 1)))
        turns = azimuth - pose.sense * pose.angle
        return poses_of(setup, rotate_z(tips, -azimuth), tilts, turns), spare
