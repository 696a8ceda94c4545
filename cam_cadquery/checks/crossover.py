"""Crossover shock: where the load reverses, a roller flies through its play to the other flank."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..core.numerics import Stretch
from .findings import Notes, where
from .loads import Duty

# A slower landing than this, in m/s, is no more than a drop from 5 µm.
_GENTLE = 0.01
_STEP = 0.05


def _crossings(duty: Duty, play: float, lever: float) -> Iterator[tuple[Stretch, float]]:
    """Each flight across the groove, and the speed at which it ends, in m/s."""
    motion, seconds = duty.linkage.motion, _STEP / (6 * duty.rpm)
    angles, turn = (
        (np.arange(0, 720, _STEP), 360) if motion.cyclic else (motion.evenly(_STEP), np.inf)
    )
    effort = duty.effort(angles)
    # In flight the groove gains on the roller by the effort that it no longer supplies.
    gaining = effort / duty.at_follower().mass_or_inertia * lever
    if not effort.any():
        return
    loaded = np.flatnonzero(abs(effort) > 1e-9 * abs(effort).max())
    for start in loaded[1:][np.diff(np.sign(effort[loaded])) != 0]:
        if angles[start] >= angles[loaded[0]] + turn + _STEP:
            return
        speed = np.cumsum(gaining[start:] * np.sign(gaining[start])) * seconds
        distance = np.cumsum(speed) * seconds
        # The flight ends on the other flank, or back on the one that it left.
        end = int(((distance >= play) | (distance < 0)).argmax())
        if distance[end] >= play:
            ends = angles[[start, start + end]]
            low, high = (ends % 360 if motion.cyclic else ends).round(6).tolist()
            yield (low, high), float(speed[end])


def note_crossover(notes: Notes, duty: Duty, clearance: float, arm: float) -> None:
    """`arm` is the distance from a turning follower's axis to its rollers."""
    if not (clearance and duty.rpm and duty.load.mass_or_inertia):
        return
    lever = arm / 1000 if duty.linkage.joint.turns else 1
    flights = dict(_crossings(duty, 2 * clearance / 1000, lever))
    if hard := sorted(stretch for stretch, speed in flights.items() if speed > _GENTLE):
        notes.warn(
            "backlash",
            f"the roller changes flanks through its clearance {where(hard)}, and lands at about "
            f"{max(flights.values()):.2g} m/s. The figures for force and stress are for steady "
            "contact, and are too low: they leave out that shock.",
            hard,
            [{"clearance": 0}],
        )
