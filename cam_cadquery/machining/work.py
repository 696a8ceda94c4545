"""A part as something to be cut: what flat and spatial parts both offer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..checks.findings import Notes
from ..core.numerics import Array
from .reading import Moves
from .setup import Setup

if TYPE_CHECKING:
    import cadquery as cq

Progress = Callable[[str], object]
# Beyond this a program takes minutes to make and days to run.
MOST_PASSES = 3000


@dataclass(frozen=True, eq=False)
class Cut:
    """One run at feed, which starts and ends above the stock."""

    title: str
    poses: Array
    """Rows of X, Y, Z, A and B."""
    bulges: Array | None = None
    """From each pose to the next: the tangent of a quarter of the turn in XY."""
    stock_radius: float = 0.0
    """Of a blank that turns."""


class Worst(NamedTuple):
    size: float = 0.0
    point: Array = np.zeros(3)
    """In the part's frame."""

    @classmethod
    def of(cls, sizes: Array, points: Array) -> Worst:
        """A size that is not a number counts as endless."""
        sizes = np.where(np.isnan(sizes), np.inf, sizes)
        if not (sizes > 0).any():
            return cls()
        return cls(float(sizes.max()), points[sizes.argmax()])


def worst_of(*found: Worst) -> Worst:
    return max(found, key=lambda one: one.size, default=Worst())


@dataclass(frozen=True)
class Proof:
    gouge: Worst
    left: Worst
    """On the flanks, and in the follower's way."""
    rapids_in_stock: int
    reach: float
    """How far the cutter goes below the stock's top."""
    path: Array = field(repr=False)
    """Of the tip in the part's frame, with rows of NaN for rapid moves."""
    why_left: str = ""
    """A sentence, where the cause is known."""


class Work(ABC):
    axes: str
    """The letters of those that move."""

    @abstractmethod
    def find_faults(self, notes: Notes, setup: Setup) -> None:
        """Without the kernel. An error's guesses are keys of [machining], in millimetres."""

    @abstractmethod
    def cuts(self, setup: Setup, progress: Progress) -> list[Cut]: ...

    @abstractmethod
    def safe_z(self, setup: Setup) -> float: ...

    @abstractmethod
    def prove(self, setup: Setup, moves: Moves, progress: Progress) -> Proof: ...

    @abstractmethod
    def instructions(self, setup: Setup) -> dict[str, str]:
        """For the operator, by heading."""

    @abstractmethod
    def blank(self, setup: Setup) -> cq.Solid: ...


def note_passes(notes: Notes, setup: Setup, passes: float) -> None:
    if passes > MOST_PASSES:
        # The count falls with the step, and with the square of the cutter at its usual step.
        larger = 3 * setup.radius * (passes / MOST_PASSES) ** 0.5
        guess = {"step_down": setup.radius} if setup.step_down < setup.radius else {}
        notes.error(
            "passes",
            f"so small a cutter and step_down would take {passes:.0f} passes, and {MOST_PASSES} is "
            "the most.",
            guesses=[guess or {"cutter_diameter": larger}],
        )
