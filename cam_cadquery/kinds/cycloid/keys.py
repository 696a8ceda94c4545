"""Cycloid drives."""

from __future__ import annotations

from typing import Annotated, ClassVar, Self

from pydantic import model_validator

from ...core.schema import Number, Position, Size, one_of
from ...designs.base import Advice, Design
from ...mechanisms.settings import Settings
from .housing import Housing
from .profile import CycloidProfile, OutputPins
from .track import CycloidMechanism, CycloidTrack


class CycloidDrive(Design):
    """Discs with `pins` − 1 lobes in a ring of pins, each from z = 0 to `width` with a root on +X.

    With a fixed ring the eccentric is the input, and the discs turn slowly against it.
    With a rotating ring the discs are the input, and the ring follows them.
    """

    tag = ("kind", "cycloid")
    synonyms: ClassVar = {name: {} for name in ("cycloidal", "cycloidal_drive")}
    pins: Annotated[int, Number(3, 1000, whole=True)]
    pin_circle_radius: Size
    pin_radius: Size
    eccentricity: Size
    width: Size
    ring: Annotated[str, one_of("fixed", "rotating")] = "fixed"
    discs: Annotated[int, Number(1, 3, whole=True)] = 1
    output: OutputPins | None = None
    pin_circle_shift: Position = 0.0
    """The discs are made for a pin circle that is so much smaller."""
    housing: Housing | None = None

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if abs(self.pin_circle_shift) > self.pin_circle_radius / 2:
            raise ValueError("pin_circle_shift: must be a small part of pin_circle_radius.")
        if self.load:
            self.load.check_suits(turns=True, goes_round=True)
            if self.load.stiffness:
                raise ValueError("load: a drive has no move to vibrate after. Remove stiffness.")
        return self

    def make_mechanism(self, settings: Settings) -> CycloidMechanism:
        profile = CycloidProfile(
            pins=self.pins,
            pin_circle_radius=self.pin_circle_radius,
            pin_radius=self.pin_radius,
            eccentricity=self.eccentricity,
            width=self.width,
            clearance=self.clearance,
            discs=self.discs,
            output=self.output,
            ring_turns=self.ring == "rotating",
            pin_circle_shift=self.pin_circle_shift,
        )
        return CycloidMechanism(settings, [CycloidTrack(settings, profile, self.housing)])

    @classmethod
    def adviser(cls) -> Advice:
        # Imported late: it needs this class, and a design with no finding never asks.
        from .advice import CycloidAdviser

        return CycloidAdviser()
