"""The keys that all kinds share, in millimetres."""

from __future__ import annotations

from dataclasses import dataclass

from ..checks.limits import Limits
from ..checks.loads import Duty, Load
from ..core.units import Units
from ..machining.keys import Machining
from ..profiles.bore import Bore
from ..profiles.kinematics import Linkage


@dataclass(frozen=True)
class Settings:
    units: Units
    sense: int
    stated_tolerance: float
    mesh_tolerance: float
    dxf_tolerance: float
    kerf: float
    clearance: float
    bore: Bore | None
    rpm: float | None
    limits: Limits
    load: Load | None
    density: float
    machining: Machining | None = None
    chamfer: float = 0.0

    def duty(self, linkage: Linkage) -> Duty:
        return Duty(self.load or Load(), linkage, self.rpm or 0, chamfer=self.chamfer)

    @property
    def tolerance(self) -> float:
        """A mesh is made from the solid, so the solid must be the more exact of the two."""
        return min(self.stated_tolerance, self.mesh_tolerance / 4)
