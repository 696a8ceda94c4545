"""What a kind knows about mending and sizing its designs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar, NamedTuple, cast

from ..checks.findings import Check
from ..core.dotted import Keys
from ..core.errors import Changes, InputError
from ..core.plain import plain
from ..designs.base import Design
from .brief import Brief
from .levers import Lever


class Candidate(NamedTuple):
    keys: Changes
    margins: dict[str, float]
    """By a finding's code, an estimate of the share of its limit that is left."""


class Adviser(ABC):
    trial_seconds: ClassVar[float]
    """The usual time of one trial."""
    steps: ClassVar[tuple[float, ...]] = (1.05, 1.12, 1.25, 1.45, 1.7, 2, 2.5, 3.2, 4, 6, 10, 20)
    """The factors at which a lever is tried."""
    comments: ClassVar[dict[str, str]]
    """What each dimension means, for the design that `size` prints."""

    @abstractmethod
    def levers(self, design: Any) -> dict[str, list[Lever]]:
        """By a finding's code, in the order in which a design meets its checks."""

    @abstractmethod
    def placeholders(self, keys: Keys) -> Changes:
        """For each dimension that a design needs, a value that lets its other keys be read."""

    @abstractmethod
    def candidates(self, brief: Brief) -> Iterator[Candidate]:
        """Every dimension of each design that is worth a look, the most wanted first."""

    def concessions(self, design: Any) -> list[Changes]:
        """Changes that accept an error and do not mend it. They are offered last, if they work."""
        return []

    def easings(self, design: Any) -> list[Changes]:
        """Changes to a requirement that no size can stand in for. `size` tries them first."""
        return []

    def redesigns(self, keys: Keys) -> list[Keys]:
        """The design less its dimensions, for `size` to start afresh where no lever helps."""
        return []

    def advised(self, design: Design, check: Check, warnings: bool) -> Check:
        # Imported late, because the search itself needs this class.
        from .remedies import advised

        return advised(design, check, warnings)

    def advised_error(self, design: Design, error: InputError) -> InputError:
        from .remedies import advised_error

        return advised_error(
            error, plain(design, lambda one: one), lambda keys: type(design)(**keys)
        )


def adviser_of(design: Design | type[Design]) -> Adviser:
    return cast(Adviser, design.adviser())
