"""The cutter and the machine, with every default filled in. All lengths are millimetres."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..core.numerics import RADIAN, Array, dot
from ..core.units import Units
from .controls import CONTROLS
from .controls.control import Control
from .keys import Machining

# Rapid moves end this far above the stock, and a cut that goes through ends this far past it.
APPROACH, BREAKTHROUGH = 1.0, 0.2
# Neighbouring passes lie at most this many cutter radii apart, which covers a corner of 60°.
STEP_OVER = 1.4
RAMP_SLOPE = math.tan(5 * RADIAN)
# A path keeps this close, however loose the tolerance.
LOOSEST_FIT = 0.02


@dataclass(frozen=True)
class Setup:
    keys: Machining
    units: Units

    @property
    def control(self) -> Control:
        return CONTROLS[self.keys.controller]

    @property
    def radius(self) -> float:
        return self.keys.cutter_diameter / 2

    @property
    def taper(self) -> float:
        return math.tan(self.keys.cutter_angle * RADIAN)

    @property
    def step_down(self) -> float:
        return self.keys.step_down or self.radius

    @property
    def tolerance(self) -> float:
        return self.keys.tolerance or 0.005

    @property
    def allowance(self) -> float:
        """More than the radius would leave a wall of stock between roughing and finishing."""
        if self.keys.allowance is None:
            return min(0.2, self.radius / 5)
        return min(self.keys.allowance, self.radius)

    @property
    def safe_height(self) -> float:
        return max(self.keys.safe_height or 10.0, APPROACH)

    @property
    def climbs(self) -> bool:
        return self.keys.direction == "climb"

    @property
    def decimals(self) -> int:
        """Of a length in the program. An inch takes one more than a millimetre."""
        return self.control.decimals + (self.units.scale > 1)

    @property
    def resolution(self) -> float:
        return self.units.scale / 10**self.decimals

    @property
    def budget(self) -> float:
        """What is left of the tolerance once coordinates are rounded, for the paths to share."""
        return self.tolerance - 0.75 * self.resolution

    @property
    def fit(self) -> float:
        """The same for a plate's paths. A tolerance that excuses a corner spoils nothing else."""
        return min(self.budget, LOOSEST_FIT)

    def size(self, millimetres: float) -> str:
        """For the operator, who sets the machine by it: as exact as the program's numbers."""
        return f"{round(millimetres / self.units.scale, self.decimals) + 0:.12g} {self.units.name}"

    def distance(self, points: Array, tips: Array, axes: Array) -> Array:
        """From points to the cutter, which is endless towards the spindle; negative inside."""
        offsets = points - tips
        along = dot(offsets, axes)
        across = np.sqrt((dot(offsets, offsets) - along**2).clip(0))
        side = (across - self.radius - self.taper * along) / math.hypot(1, self.taper)
        below = np.hypot((across - self.radius).clip(0), along)
        return np.where(along < 0, below, np.maximum(side, -along))
