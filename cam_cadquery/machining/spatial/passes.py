"""Roughing and finishing one passage, as stations in the track and then as straight moves."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.errors import BuildError
from ...core.numerics import RADIAN, Array, norm
from ..machine import cutter_at
from ..setup import RAMP_SLOPE, STEP_OVER, Setup
from .channel import Channel, Passage, Station

# The longest first step in each field of a station, before moves are halved to the tolerance.
_STEPS = np.array(Station(3, around=0.25, along=1, out=1, lead=0.25, above=1e9, aside=1))
_CHECKS = np.array([0.25, 0.5, 0.75])
_LOOSEST = 0.1


class _Route:
    def __init__(self, start: Station) -> None:
        self.stations = [start]

    @property
    def at(self) -> Station:
        return self.stations[-1]

    def go(self, **changes: float) -> None:
        self.stations.append(self.at._replace(**changes))

    def on(self, degrees: float, **changes: float) -> None:
        self.go(angle=self.at.angle + degrees, **changes)


@dataclass(frozen=True, eq=False)
class Passes:
    channel: Channel
    passage: Passage
    setup: Setup

    @cached_property
    def _angles(self) -> Array:
        return np.linspace(self.passage.start, self.passage.end, 361)

    @property
    def _span(self) -> float:
        return self.passage.end - self.passage.start

    def _stand(self, **fields: float) -> tuple[Array, Array]:
        rows = np.tile(Station(0, **fields), (len(self._angles), 1))
        rows[:, 0] = self._angles
        return self.channel.stand(self.setup, self.passage.roller, rows)[1:3]

    @cached_property
    def depth(self) -> float:
        """From where the cutter first meets the blank's top."""
        blank = self.channel.grooves.blank
        stands = [self._stand(out=out, around=around) for out, around in ((0, 0), (1, 0), (1, 1))]
        return max(float(blank.resting(*one, self.setup.radius, blank.top).max()) for one in stands)

    @cached_property
    def _room(self) -> float:
        """The most that the cutter leaves the roller's axis by."""
        return max(self.channel.grooves.widest - self.setup.radius, 0)

    @cached_property
    def _levels(self) -> Array:
        count = max(math.ceil(self.depth / self.setup.step_down - 1e-9), 1)
        return np.linspace(self.depth, 0, count + 1)

    @cached_property
    def _rings(self) -> Array:
        """Shares of the way out to the flanks."""
        count = math.ceil((self._room - self.setup.allowance) / (STEP_OVER * self.setup.radius))
        return np.linspace(0, 1, max(count, 0) + 1)[1:]

    @cached_property
    def _lanes(self) -> Array:
        """Shares of the way to an end cam's end, from there inwards so that no ring falls off."""
        if self.channel.open_to is None:
            return np.zeros(1)
        widest = max(self.channel.open_to - self._stand()[0][:, 2].min(), 0)
        return np.linspace(1, 0, max(math.ceil(widest / (STEP_OVER * self.setup.radius)), 1) + 1)

    @cached_property
    def finishing_count(self) -> int:
        """A flank's contacts turn by δ about the roller, and n passes leave e (1 − cos(δ / 2n))."""
        grooves, passage = self.channel.grooves, self.passage
        contacts = self.channel.directions(grooves.pose(self._angles, passage.roller))[2]
        twist = abs(np.diff(contacts[:, [side > 0 for side in grooves.sides] * np.array(1)])).max()
        widest = 2 * math.acos(max(1 - 0.35 * self.setup.budget / max(self._room, 1e-9), -1))
        return max(math.ceil(twist / widest), 1)

    @property
    def count(self) -> int:
        lanes = len(self._lanes) + 2 * len(self._rings)
        return (len(self._levels) - 1) * lanes + 2 * self.finishing_count

    def _degrees(self, length: float) -> float:
        """About the cam angle in which the cutter goes so far."""
        blank = self.channel.grooves.blank
        return length / (RADIAN * blank.place(0, blank.floor)[0])

    def _way(self, side: int) -> int:
        """In which the cam angle runs along a flank. To climb, the flank is on the right."""
        return -side if self.setup.climbs else side

    def _rough_closed(self, route: _Route, above: float) -> None:
        ramp = self._degrees((route.at.above - above) / RAMP_SLOPE)
        route.go(aside=self._lanes[0])
        for lane in self._lanes:
            # Whichever way unwinds A.
            way = -1 if route.at.angle > 0 else 1
            route.go(aside=lane)
            if route.at.above != above:
                route.on(way * ramp, above=above)
            route.on(way * self._span)
        for side in self.channel.grooves.sides if len(self._rings) else ():
            route.go(around=float(side > 0))
            for ring in self._rings:
                route.go(out=ring)
                route.on(self._way(side) * self._span)
            route.go(out=0)

    def _finish_closed(self, route: _Route, shares: Array) -> None:
        lead = self._degrees(2 * self.setup.radius)
        for side in self.channel.grooves.sides:
            route.go(out=0)
            route.go(around=float(side > 0), along=shares[0])
            route.go(out=1)
            route.on(self._way(side) * lead, lead=0)
            for share in shares:
                route.go(along=share)
                route.on(self._way(side) * self._span)
            route.on(self._way(side) * lead, lead=1)

    def _other_end(self, route: _Route) -> float:
        return self.passage.end if route.at.angle == self.passage.start else self.passage.start

    def _round_the_end(self, route: _Route, **changes: float) -> None:
        route.go(around=route.at.around + self._way(-1), **changes)

    def _face_the_cap(self, route: _Route) -> None:
        """From the roller's axis, turn to the flank on which the cutter arrives at this end."""
        route.go(around=float((route.at.angle == self.passage.start) == self.setup.climbs))

    def _lap(self, route: _Route, **changes: float) -> None:
        """Round this end, along one flank, round the other end, and back along the other flank."""
        for _ in range(2):
            self._round_the_end(route, **changes)
            route.go(angle=self._other_end(route))

    def _rough_open(self, route: _Route, above: float) -> None:
        start, way = route.at.angle, np.sign(self._other_end(route) - route.at.angle)
        ramp = self._degrees((route.at.above - above) / RAMP_SLOPE)
        swings = min(math.ceil(ramp / (2 * self._span)), 10)
        far = start + way * min(ramp / (2 * swings), self._span)
        for swing, height in enumerate(np.linspace(route.at.above, above, 2 * swings + 1)[1:]):
            route.go(angle=start if swing % 2 else far, above=height)
        route.go(angle=self._other_end(route))
        self._face_the_cap(route)
        for ring in self._rings:
            route.go(out=ring)
            self._lap(route)
        route.go(out=0)

    def _finish_open(self, route: _Route, shares: Array) -> None:
        self._face_the_cap(route)
        route.go(along=shares[0])
        route.go(out=1)
        for share in shares:
            route.go(along=share)
            self._lap(route, lead=0)
        # The lead came in round this end, which is not finished yet.
        self._round_the_end(route)
        self._round_the_end(route, lead=1)

    def routes(self) -> dict[str, Array]:
        """Rows of `Station`, by the name of the operation."""
        closed, route = self.passage.closed, _Route(Station(self.passage.start, above=self.depth))
        for above in self._levels[1:]:
            (self._rough_closed if closed else self._rough_open)(route, above)
        finishing = _Route(Station(self.passage.start))
        shares = (np.arange(self.finishing_count) + 0.5) / self.finishing_count
        (self._finish_closed if closed else self._finish_open)(finishing, shares)
        return {"Rough": np.array(route.stations), "Finish": np.array(finishing.stations)}

    def poses(self, stations: Array) -> Array:
        """So many that straight moves of the machine's axes stay within the tolerance."""
        setup, marks = self.setup, np.arange(len(stations))

        def at(places: Array) -> tuple[Array, Array]:
            rows = np.column_stack([np.interp(places, marks, field) for field in stations.T])
            return self.channel.poses(setup, self.passage, rows)

        def ends(poses: Array) -> Array:
            tips, axes = cutter_at(setup, poses)
            return np.stack([tips, tips + self.depth * axes])

        counts = np.ceil((abs(np.diff(stations, axis=0)) / _STEPS).max(axis=1)).clip(1)
        low, high = _divided(marks[:-1], marks[1:], counts.astype(int))
        done = [marks[-1:].astype(float)]
        for _ in range(12):
            shares = np.concatenate([[0], _CHECKS, [1]])[:, None]
            poses, spare = at((low + shares * (high - low)).ravel())
            poses = poses.reshape(len(shares), -1, 5)
            straight = poses[0] + _CHECKS[:, None, None] * (poses[-1] - poses[0])
            strays = norm(ends(straight) - ends(poses[1:-1])).max(axis=(0, 1))
            spare = spare.reshape(len(shares), -1).min(axis=0)
            excess = strays / np.maximum(0.35 * setup.budget, (spare / 3).clip(None, _LOOSEST))
            done.append(low[excess <= 1])
            if (excess <= 1).all():
                return at(np.sort(np.concatenate(done)))[0]
            if not np.isfinite(excess).all():
                break
            # A chord's sag falls as the square of its length.
            coarse = excess > 1
            counts = np.ceil(1.1 * np.sqrt(excess[coarse])).clip(2, 30).astype(int)
            low, high = _divided(low[coarse], high[coarse], counts)
        raise BuildError(
            "no straight moves follow the track closely enough. Use a larger machining.tolerance."
        )


def _divided(low: Array, high: Array, counts: Array) -> tuple[Array, Array]:
    owners = np.arange(len(counts)).repeat(counts)
    steps = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
    start, length = low[owners], ((high - low) / counts)[owners]
    return start + steps * length, start + (steps + 1) * length
