"""The discs of a cycloid drive.

Seen from the eccentric, a disc is a cam, and the ring is a turret of pins that turns at
(N − 1)/N of its speed. So the profile is the contact solver's, like any other.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated

import numpy as np

from ...core.numerics import Z_AXIS, Array, rotate_z, vector
from ...core.schema import Number, Size, Table
from ...core.splines import Spline, fit_curve
from ...motion.program import steady
from ...profiles.bore import Bore
from ...profiles.kinematics import Joint, Linkage
from ...profiles.outline import Outline, Plate, circle, sparing
from ...profiles.planar import PlanarProfile
from ...profiles.shapes import Roller

# Phases from root to tip. Near K = 1 everything happens beside the root.
FLANK = 180 * np.linspace(0, 1, 121) ** 2


class OutputPins(Table):
    """Pins that pass through holes in the discs, the first on +X."""

    pins: Annotated[int, Number(1, 100, whole=True)]
    pin_circle_radius: Size
    pin_radius: Size


@dataclass(frozen=True)
class CycloidProfile(PlanarProfile):
    """All lengths in millimetres. A lobe's `phase` runs from 0 at one root to 360 at the next."""

    pins: int
    pin_circle_radius: float
    pin_radius: float
    eccentricity: float
    width: float
    clearance: float
    discs: int
    output: OutputPins | None
    ring_turns: bool
    pin_circle_shift: float = 0.0

    @property
    def disc_circle_radius(self) -> float:
        """Of the pins for which the disc is made."""
        return self.pin_circle_radius - self.pin_circle_shift

    @property
    def ratio(self) -> float:
        return self.lobes / self.pins if self.ring_turns else -1 / self.lobes

    @property
    def driven_joint(self) -> Joint:
        """The ring's, or the disc's own."""
        return self.linkage.joint if self.ring_turns else Joint(vector(0, 0), Z_AXIS, turns=True)

    @property
    def lobes(self) -> int:
        return self.pins - 1

    @property
    def k_factor(self) -> float:
        return self.eccentricity * self.pins / self.disc_circle_radius

    @cached_property
    def linkage(self) -> Linkage:
        ring = Joint(vector(-self.eccentricity, 0), Z_AXIS, turns=True)
        return Linkage(steady(self.lobes / self.pins), ring, 1)

    @cached_property
    def shape(self) -> Roller:
        tip = vector(self.disc_circle_radius - self.eccentricity, 0)
        return Roller(tip, self.pin_radius, self.width)

    def angle(self, phase: Array) -> Array:
        """The disc's turn against the eccentric, at which the first pin touches this phase."""
        return -phase * self.pins / self.lobes

    @property
    def hole_radius(self) -> float:
        assert self.output
        return self.output.pin_radius + self.eccentricity + self.clearance

    def throw(self, disc: int) -> float:
        """The angle of a disc's eccentric, from the first one's."""
        return 360 * disc / self.discs

    def hole_phase(self, disc: int) -> float:
        """A disc meshes turned back by this angle, so its holes must be turned on by it."""
        return self.throw(disc) / self.lobes

    def hole_centres(self, disc: int) -> Array:
        """Shape (holes, 3), in the disc's own frame."""
        if not self.output:
            return np.zeros((0, 3))
        angles = self.hole_phase(disc) + np.arange(self.output.pins) * 360 / self.output.pins
        return rotate_z(vector(self.output.pin_circle_radius, 0), angles)

    def bore_of(self, disc: int, bore: Bore) -> Bore:
        """A keyway keeps its place among the holes."""
        if not bore.keyway:
            return bore
        angle = bore.keyway.angle + self.hole_phase(disc)
        return replace(bore, keyway=bore.keyway.model_copy(update={"angle": angle}))

    def outline(self, tolerance: float, pitch: bool = False) -> Outline:
        """One curve for each lobe. Only the first is fitted."""
        lobe = fit_curve(
            lambda phase: self.edge_point(self.angle(phase), pitch),
            180 - 180 * np.cos(np.linspace(0, np.pi, 11)),
            tolerance / 2,
        )
        return [
            Spline(lobe.breaks, rotate_z(lobe.poles, turn), deviation=lobe.deviation)
            for turn in np.arange(self.lobes) * 360 / self.lobes
        ]

    def plates(self, bore: Bore | None, wall: float, tolerance: float) -> list[Plate]:
        outline, plates = self.outline(sparing(wall, tolerance)), []
        for disc in range(self.discs):
            holes: list[Outline] = [
                [circle(centre, self.hole_radius)] for centre in self.hole_centres(disc)
            ]
            if bore:
                holes.insert(0, self.bore_of(disc, bore).outline())
            plates.append(Plate(outline, holes, self.width, wall))
        return plates
