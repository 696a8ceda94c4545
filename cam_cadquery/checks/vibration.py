"""One mass on a spring that the cam moves: its true motion, and the force that drives it.

The equation is solved in its complex mode, exactly for an acceleration that is constant in each
step. Time is counted in cam degrees.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..core.numerics import Array, Extreme, boundary, runs, stretches
from ..motion.program import INSIDE, Motion
from .findings import Notes, where
from .loads import Duty

_SPEEDS, _FEWEST_STEPS, _MOST_STEPS = 160, 2880, 100_000


class Response(NamedTuple):
    """Shape (speeds, angles)."""

    travel: Array
    force: Array
    """In the spring, which pushes the mass."""
    driven: Array
    """False where a valve is on its seat."""


def _scan(factors: Array, inputs: Array) -> Array:
    """z[0] = 0 and z[n + 1] = factor z[n] + input[n], by Hillis and Steele's prefix sums."""
    states, span = np.pad(inputs, ((0, 0), (1, 0))), 1
    while span < states.shape[1]:
        states[:, span:] += factors * states[:, :-span]
        factors, span = factors**2, 2 * span
    return states


@dataclass(frozen=True)
class Vibration:
    duty: Duty
    steps: int = _FEWEST_STEPS
    from_seat: bool = True
    """Whether a valve's turn starts where it is shut, even if it rests for longer when open."""

    @property
    def _motion(self) -> Motion:
        train = self.duty.linkage.motion.train
        return train.commanded if train else self.duty.linkage.motion

    @property
    def _springs(self) -> float:
        return (self.duty.load.stiffness or 0) + self.duty.load.spring_rate

    @property
    def _share(self) -> float:
        """Of the cam's travel, that reaches the mass against the return spring."""
        return (self.duty.load.stiffness or 0) / self._springs

    @property
    def frequency(self) -> float:
        """In hertz."""
        return math.sqrt(self._springs / self.duty.mass) / (2 * math.pi)

    @cached_property
    def angles(self) -> Array:
        """A turn from the end of the longest dwell, or a whole stroke."""
        motion = self._motion
        first, last = motion.window
        if motion.cyclic:
            dwells = [piece for piece in motion.pieces if piece.dwell]
            if self.duty.has_valve and self.from_seat:
                shut = motion.range[0] + self.lift_to_open + 1e-9
                dwells = [one for one in dwells if motion((one.start + one.end) / 2) <= shut]
                first = float(motion.grid[motion(motion.grid).argmin()])
            if dwells:
                first = max(dwells, key=lambda piece: piece.end - piece.start).end - INSIDE
            last = first + 360
        return np.linspace(first, last, self.steps * math.ceil((last - first) / 361) + 1)

    @cached_property
    def _cam(self) -> Array:
        travel, velocity = self._motion.derivatives(self.angles, [0, 1])
        return np.array([travel - self._motion.range[0], velocity])

    def _modes(self, speeds: Array) -> tuple[Array, Array]:
        """Each speed's eigenvalue, and the mode of the mass's lag when it starts with none."""
        damping, step = self.duty.load.damping, self.angles[1] - self.angles[0]
        rates = 2 * np.pi * self.frequency / (6 * speeds[:, None])
        roots, velocity = rates * complex(-damping, math.sqrt(1 - damping**2)), self._cam[1]
        # Differences of velocity hold its jumps too.
        forcing = damping * rates * (1 - self._share) * (velocity[1:] + velocity[:-1])
        forcing = forcing - self._share * np.diff(velocity) / step
        return roots, _scan(np.exp(roots * step), forcing * np.expm1(roots * step) / roots)

    def _free(self, roots: Array, first: int) -> Array:
        return np.exp(roots * (self.angles[first:] - self.angles[first]))

    def _state(self, speeds: Array, roots: Array, modes: Array) -> tuple[Array, Array]:
        load, (cam, velocity) = self.duty.load, self._cam[:, -modes.shape[1] :]
        lag, rate = modes.imag / roots.imag, (roots * modes).imag / roots.imag
        damper = (
            2 * load.damping * self._springs * 6 * speeds[:, None] / (2 * np.pi * self.frequency)
        )
        stiffness, cam = load.stiffness or 0, cam - self.duty.lash
        travel = self._share * cam - self._preload / self._springs + lag
        return travel, stiffness * (cam - travel) + damper * ((1 - self._share) * velocity - rate)

    @property
    def _preload(self) -> float:
        return self.duty.load.spring_preload + self.duty.load.force_or_torque

    @property
    def lift_to_open(self) -> float:
        """Of the cam, at which the train has taken up the lash and bears the preload."""
        return self.duty.lash + max(self._preload, 0) / (self.duty.load.stiffness or math.inf)

    def _seated(self, speeds: Array, roots: Array, modes: Array) -> Response:
        """A valve leaves its seat at rest, once the train bears its preload. It does not bounce."""
        stiffness, (cam, velocity) = self.duty.load.stiffness or 0, self._cam
        pressed = stiffness * (cam - self.duty.lash).clip(0) + np.zeros(modes.shape)
        found = Response(np.zeros(modes.shape), pressed, np.zeros(modes.shape, bool))
        for first, last in runs(stiffness * (cam - self.duty.lash) > max(self._preload, 0) + 1e-9):
            # It left between two steps, and a stiff train gains much force in the rest of one.
            past, step = cam[first] - self.lift_to_open, self.angles[1] - self.angles[0]
            since = min(past / velocity[first], step) if velocity[first] > 0 else 0
            lift = cam[first] - velocity[first] * since - self.duty.lash
            lag = self._preload / self._springs - self._share * lift
            start = -self._share * velocity[first] - roots.conjugate() * lag
            start = start * np.exp(roots * since)
            own = modes[:, first:] + (start - modes[:, first, None]) * self._free(roots, first)
            travel, force = self._state(speeds, roots, own)
            closing = np.arange(travel.shape[1]) > cam[first : last + 1].argmax()
            opened = np.cumsum(closing & (travel < 0), axis=1) == 0
            for whole, part in zip(found, (travel.clip(0), force, opened), strict=True):
                whole[:, first:] = np.where(opened, part, whole[:, first:])
        return found

    def response(self, speeds: Array) -> Response:
        roots, modes = self._modes(speeds)
        if self.duty.has_valve:
            return self._seated(speeds, roots, modes)
        motion = self._motion
        # With no damping a machine remembers every turn, so the first one stands for them.
        if motion.cyclic and (
            self.duty.load.damping or not any(one.dwell for one in motion.pieces)
        ):
            free = self._free(roots, 0)
            modes = modes + free * modes[:, -1:] / (1 + 1e-9 - free[:, -1:])
        travel, force = self._state(speeds, roots, modes)
        at_rest = self._preload / self._springs + motion.range[0]
        return Response(travel + at_rest, force, np.ones(travel.shape, bool))

    def residuals(self, speeds: Array) -> Array | None:
        """The largest amplitude that a move from rest leaves in its dwell, as a share of it."""
        if self.duty.has_valve and self.from_seat:
            return replace(self, from_seat=False).residuals(speeds)
        roots, modes = self._modes(speeds)
        found, angles = [], self.angles
        for start, end in self._motion.moves:
            turns = 360 * math.floor((start - angles[0]) / 360) * self._motion.cyclic
            first = max(int(np.searchsorted(angles, start - turns)) - 1, 0)
            last = min(int(np.searchsorted(angles, end - turns + INSIDE)), len(angles) - 1)
            left = modes[:, last] - modes[:, first] * np.exp(
                roots[:, 0] * (angles[last] - angles[first])
            )
            if size := np.ptp(self._cam[0, first : last + 1]):
                found.append(abs(left) / roots[:, 0].imag / size)
        return np.max(found, axis=0) if found else None

    def least_force(self, speeds: Array) -> Array:
        _, force, driven = self.response(speeds)
        return np.where(driven, force, np.inf).min(axis=1)

    @property
    def rebounds(self) -> bool:
        """Whether the knock that lifts a valve off its seat throws it off the cam at this speed.

        The force then swings about the preload by v √(k m), so a stiffer train makes it worse.
        """
        duty = self.duty
        if not (duty.has_valve and duty.rpm and duty.load.stiffness):
            return False
        _, (force,), (driven,) = self.response(np.array([duty.rpm]))
        first, rate = int(driven.argmax()), 6 * duty.rpm
        knock = self._cam[1, first] * rate * math.sqrt(self._springs * duty.mass)
        at_once = driven & (self.angles <= self.angles[first] + rate / self.frequency)
        return bool(knock > self._preload and (force[at_once] < 0).any())


def _speeds(notes: Notes, vibration: Vibration) -> Array:
    """To twice the design's; with none, until a turn lasts only six periods."""
    rigid = notes.check.figures.get("lift_off_rpm", 0)
    fastest = 2 * vibration.duty.rpm or 1.1 * rigid or 10 * vibration.frequency
    return np.linspace(0, fastest, _SPEEDS + 1)[1:]


def _note_jump(notes: Notes, vibration: Vibration, speeds: Array) -> None:
    """The search goes on to where even a rigid follower would leave."""
    duty, rigid = vibration.duty, notes.check.figures.get("lift_off_rpm", 0)
    noise = 1e-3 * abs(duty.effort(vibration.angles)).max() * (not duty.load.spring_preload)
    if 1.1 * rigid > speeds[-1]:
        speeds = np.append(speeds, np.linspace(speeds[-1], 1.1 * rigid, _SPEEDS)[1:])
    if (jumps := vibration.least_force(speeds) < -noise).any():
        first = int(jumps.argmax())

        def holds(speed: float) -> bool:
            return bool(vibration.least_force(np.array([speed]))[0] >= -noise)

        slower = speeds[first - 1] if first else 1e-3 * speeds[0]
        notes.figure("jump_rpm", boundary(holds, speeds[first], slower, 10), "rpm")


def _note_at_speed(notes: Notes, vibration: Vibration, on_spring: bool) -> Duty:
    duty, speed = vibration.duty, np.array([vibration.duty.rpm])
    # At least 16 steps to a period.
    steps = min(
        max(math.ceil(16 * 60 * vibration.frequency / duty.rpm), _FEWEST_STEPS), _MOST_STEPS
    )
    vibration = replace(vibration, steps=steps)
    (travel,), (force,), (driven,) = vibration.response(speed)
    angles, unit = vibration.angles, "°" if duty.turns else "mm"
    wanted = duty.driven(angles) - duty.lash
    error = travel - (wanted.clip(0) if duty.has_valve else wanted)
    shown = slice(None, None, max(len(angles) // 3000, 1))
    notes.curve("true_travel", angles[shown], travel[shown], unit)
    notes.curve("dynamic_error", angles[shown], error[shown], unit)
    worst = int(abs(error).argmax())
    notes.figure("max_dynamic_error", Extreme(abs(error[worst]), angles[worst]), unit)
    if (residuals := vibration.residuals(speed)) is not None:
        notes.figure("residual_vibration", residuals[0])
    if on_spring and notes.check.figures.get("jump_rpm", math.inf) <= duty.rpm:
        places = stretches(angles, np.where(driven, force, 1))
        happens = (
            f"leaves the cam {where(places)}" if places else "holds, but not at all lower speeds"
        )
        if vibration.rebounds:
            happens += ", in a rebound from the knock that opens the valve"
        notes.warn(
            "jump",
            f"as it vibrates, the follower {happens}. It first jumps at "
            f"{notes.check.figures['jump_rpm']:.4g} rpm, and the figures do not hold in a jump.",
            places,
        )
    period = 360 if vibration.duty.linkage.motion.cyclic else None
    return replace(duty, dynamic=lambda angle: np.interp(angle, angles, force, period=period))


def note_vibration(notes: Notes, duty: Duty, on_spring: bool) -> Duty | None:
    """Returns the duty with the true force, if it has a speed."""
    vibration = Vibration(duty)
    notes.figure("natural_frequency", vibration.frequency, "Hz")
    if duty.has_valve and (needed := vibration.lift_to_open) >= np.ptp(duty.driven.range):
        notes.warn(
            "valve_shut",
            f"the valve never opens: the train needs {notes.units.length(needed)} of lift to "
            "take up the lash and bear the preload. Check load.stiffness, which is in N/mm.",
        )
    speeds = _speeds(notes, vibration)
    if (residuals := vibration.residuals(speeds)) is not None:
        notes.curve("residual_vibration_by_speed", speeds, 100 * residuals, "%")
    _, forces, driven = vibration.response(speeds)
    unit = "N·m" if duty.turns else "N"
    notes.curve("peak_load_by_speed", speeds, abs(forces).max(axis=1), unit)
    if on_spring:
        least = np.where(driven, forces, np.inf).min(axis=1)
        notes.curve("least_load_by_speed", speeds, np.where(np.isinf(least), 0, least), unit)
        _note_jump(notes, vibration, speeds)
    return _note_at_speed(notes, vibration, on_spring) if duty.rpm else None
