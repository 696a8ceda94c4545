"""One motion, the follower that it drives, and the faces between them."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from contextlib import suppress
from functools import cached_property
from typing import Any

from ..bodies.parts import Body
from ..bodies.spheres import Spheres
from ..checks.findings import Check, Notes, has_error
from ..core.errors import DesignError
from ..core.numerics import Array
from ..inspection.gauge import Gauge
from ..motion.lobe import Event
from ..motion.program import Motion
from ..profiles.points import ContactPoints
from .settings import Settings


class Track(ABC):
    """All lengths are millimetres. Nothing here loads the CAD kernel."""

    settings: Settings
    turns: bool
    """Whether the follower's travel is an angle."""
    cyclic: bool = True
    """False where the cam only turns to and fro."""
    own_angle: str | None = None
    """What the curves are drawn against, where that is not the cam angle."""

    @property
    @abstractmethod
    def motion(self) -> Motion: ...

    def real_travel(self, angles: Array) -> Array:
        """What the follower does on the part, which is less than its motion on a trimmed cam."""
        return self.motion(angles)

    @property
    def event(self) -> Event | None:
        """What is known of a valve lobe, or of a motion that came from a file."""
        return None

    @abstractmethod
    def find_faults(self, notes: Notes) -> None: ...

    @abstractmethod
    def measure(self, notes: Notes) -> None:
        """Add figures, curves and warnings to the faults already in `notes`."""

    @abstractmethod
    def paths(self) -> list[tuple[Array, Array]]:
        """Angles and points of the curves that stand for the track, even if it cannot be made."""

    @abstractmethod
    def contact_points(self, angles: Array | None = None) -> ContactPoints: ...

    @property
    @abstractmethod
    def bodies(self) -> list[Body]:
        """What moves with the track, parents first."""

    @property
    @abstractmethod
    def gauge(self) -> Gauge:
        """That of the first solid, or the first copy."""

    def gauges(self, solid: int) -> list[Gauge]:
        """All that the track's follower asks of one of the mechanism's solids."""
        return [self.gauge]

    @property
    @abstractmethod
    def spheres(self) -> Spheres: ...

    def probe_table(self) -> str | None:
        """The text of the table for a grinder or a measuring machine, if one is asked for."""
        return None

    @property
    def has_shape(self) -> bool:
        """Whether there is anything to draw, faulty or not."""
        return not has_error(self.faults, "reach")

    @cached_property
    def faults(self) -> Check:
        """Only what decides whether the track can work, which is all that a solid waits for."""
        notes = Notes(self.settings.units, self.cyclic)
        try:
            self.find_faults(notes)
            if self.settings.chamfer and notes.check.ok:
                self.check_chamfer(notes)
        except DesignError as error:
            notes.error(error.code, str(error), guesses=error.guesses)
        return notes.check

    def check_chamfer(self, notes: Notes) -> None:
        notes.error(
            "chamfer", "only the edge of a flat part can have a chamfer.", guesses=[{"chamfer": 0}]
        )

    def results(self) -> dict[str, Any]:
        """Those of its cached properties that need no kernel, and are worth another core."""
        return {"check": self.check}

    def screen(self) -> list[str] | None:
        """The codes of the errors, or else of the warnings on size and pressure angle.

        It is for a kind that can find them roughly, and far more quickly than `check` does.
        """
        return None

    @cached_property
    def check(self) -> Check:
        notes = Notes(self.settings.units, self.cyclic)
        notes.check = copy.deepcopy(self.faults)
        # A motion that does not exist is among the faults, and leaves nothing to measure.
        with suppress(DesignError):
            self.measure(notes)
        return notes.check
