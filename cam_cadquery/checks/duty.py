"""All that a [load] table gives, for any kind that has a motion."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ..core.numerics import Array, Extreme, maximum
from .crossover import note_crossover
from .findings import Notes
from .loads import Duty, Forces, note_forces, note_lift_off, note_speed
from .vibration import note_vibration


def note_duty(
    notes: Notes,
    duty: Duty,
    forces: Callable[[Duty, Array], Forces],
    grid: Array,
    stress_limit: float | None,
    play: tuple[float, float] | None,
) -> None:
    """A second flank has its `play`: the clearance, and the rollers' arm. A spring has None."""
    note_speed(notes, duty)
    note_forces(notes, partial(forces, duty), grid, stress_limit)
    if play:
        note_crossover(notes, duty, *play)
    else:
        note_lift_off(notes, duty)
    if duty.load.stiffness and (true := note_vibration(notes, duty, on_spring=not play)):
        contact = forces(true, grid).contact
        if np.isfinite(contact).all():
            worst = Extreme(contact.max(), grid[contact.argmax()])
            notes.curve("dynamic_contact_force", grid, contact, "N")
            notes.figure("max_dynamic_contact_force", worst, "N")


def note_output_torque(notes: Notes, duty: Duty) -> None:
    grid = duty.linkage.motion.grid
    notes.figure("output_torque", maximum(lambda angle: abs(duty.effort(angle)), grid), "N·m")
