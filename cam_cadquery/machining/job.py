"""From a design's parts to proved programs, or to the reason why there are none."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..checks.findings import Check, Finding, Notes, require
from ..core.errors import Changes
from ..core.rounding import tidy, up
from ..core.schema import number_of
from .keys import Machining
from .reading import AXES, Moves, read
from .setup import Setup
from .work import Progress, Proof, Work
from .writing import instructions, program_text

_CUTTERS = {
    "mm": (0.2, 0.3, 0.5, 0.8, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50),
    "in": tuple(size / 64 for size in (1, 2, 3, 4, 6, 8, 12, 16, 20, 24, 32, 40, 48, 64, 96, 128)),
}


@dataclass(frozen=True, eq=False)
class Program:
    work: Work
    instructions: dict[str, str]
    text: str
    moves: Moves
    proof: Proof

    def travel(self, axis: str) -> tuple[float, float]:
        values = self.moves.sampled(np.ceil(abs(self.moves.sweeps) / 0.01))[0][:, AXES.index(axis)]
        return float(values.min()), float(values.max())


def _is_length(key: str) -> bool:
    number = number_of(Machining.model_fields[key])
    return bool(number and number.length)


class Job:
    def __init__(self, works: Sequence[Work], setup: Setup) -> None:
        self.works, self.setup = works, setup
        self._programs: dict[tuple[str, ...], list[Program] | Check] = {}

    def _faults(self, setup: Setup) -> Check:
        notes = Notes(setup.units)
        if setup.tolerance < 1.5 * setup.resolution * (1 - 1e-9) or setup.tolerance < 0.000499:
            least = max(1.5 * setup.resolution, 0.0005)
            notes.error(
                "machining_tolerance",
                f"the numbers of a program for {setup.control.name} are too coarse for a tolerance "
                f"of {setup.units.length(setup.tolerance)}.",
                guesses=[{"tolerance": least}],
            )
        for work in self.works:
            if notes.check.ok:
                work.find_faults(notes, setup)
        unique = {finding.message: finding for finding in notes.check.findings}
        return Check(findings=list(unique.values()))

    def _with(self, changes: Changes) -> Setup:
        """They are in the design's units."""
        scale = self.setup.units.scale
        metric = {key: one * scale if _is_length(key) else one for key, one in changes.items()}
        return replace(self.setup, keys=self.setup.keys.model_copy(update=metric))

    def _rounded(self, guess: Changes) -> Changes:
        scale = self.setup.units.scale
        found = {key: up(one / scale) if _is_length(key) else one for key, one in guess.items()}
        if least := found.get("cutter_diameter"):
            larger = (size for size in _CUTTERS[self.setup.units.name] if size >= least)
            found["cutter_diameter"] = next(larger, least)
        return found

    def _smaller_cutter(self, changes: Changes) -> list[Changes]:
        """The largest stock size that fits, by bisection."""
        units, now = self.setup.units, self._with(changes).keys.cutter_diameter
        sizes = [tidy(size) for size in _CUTTERS[units.name] if size * units.scale < now - 1e-9]
        low, high = -1, len(sizes)
        while high - low > 1:
            middle = (low + high) // 2
            check = self._faults(self._with(changes | {"cutter_diameter": sizes[middle]}))
            fits = all(one.code != "cutter" for one in check.findings)
            low, high = (middle, high) if fits else (low, middle)
        return [{"cutter_diameter": sizes[low]}] if low >= 0 else []

    def _remedies(self, changes: Changes) -> list[Changes]:
        """These changes, each with whatever else it takes to be rid of every error."""
        errors = [one for one in self._faults(self._with(changes)).findings if one.level == "error"]
        if not errors:
            return [changes]
        guesses = [self._rounded(guess) for guess in errors[0].remedies]
        if errors[0].code == "cutter":
            guesses = [] if "cutter_diameter" in changes else self._smaller_cutter(changes)
            # A corner that no cutter fits can only be allowed for.
            guesses = guesses or [self._rounded(one) for one in errors[0].remedies]
        fresh = (guess for guess in guesses if not guess.keys() & changes.keys())
        return [one for guess in fresh for one in self._remedies(changes | guess)]

    def _advised(self, check: Check, seek: Callable[[], list[Changes]]) -> Check:
        remedies = [
            {f"machining.{key}": one for key, one in changes.items()}
            for changes in ([] if check.ok else seek())
        ]
        options = [
            " with ".join(f"{key} = {json.dumps(value)}" for key, value in remedy.items())
            for remedy in remedies
        ]
        advice = (
            f"\nUse {'; or '.join(options)}."
            if options
            else "\nNo change to [machining] that was tried mends it."
        )
        return Check(
            findings=[
                replace(one, message=one.message + advice, remedies=remedies)
                if one.level == "error"
                else one
                for one in check.findings
            ]
        )

    @cached_property
    def check(self) -> Check:
        """What is known before a path is made. It needs no CAD kernel."""
        return self._advised(self._faults(self.setup), lambda: self._remedies({}))

    def _written(self, setup: Setup, names: Sequence[str], progress: Progress) -> list[Program]:
        found = []
        for number, (name, work) in enumerate(zip(names, self.works, strict=True)):
            text = program_text(setup, work, work.cuts(setup, progress), name, number)
            moves = read(text)
            proof = work.prove(setup, moves, progress)
            found.append(Program(work, instructions(setup, work), text, moves, proof))
        return found

    def judged(self, setup: Setup, proof: Proof) -> list[Finding]:
        notes, units = Notes(setup.units), setup.units
        for code, verb, worst, why in (
            ("gouge", "cut into the part by", proof.gouge, ""),
            ("stock_left", "leave", proof.left, proof.why_left),
        ):
            if not worst.size <= setup.tolerance:
                notes.error(
                    code,
                    f"the program would {verb} {units.length(worst.size)} near "
                    f"{units.place(worst.point)}, and the tolerance is "
                    f"{units.length(setup.tolerance)}. {why}".rstrip(),
                )
        if proof.rapids_in_stock:
            notes.error("rapid", "the program would make a rapid move below the top of the stock.")
        return notes.check.findings

    def _proved(self, names: Sequence[str], progress: Progress) -> list[Program] | Check:
        def errors(setup: Setup, programs: list[Program]) -> list[Finding]:
            return [one for program in programs for one in self.judged(setup, program.proof)]

        programs = self._written(self.setup, names, progress)
        if not (found := errors(self.setup, programs)):
            return programs

        def seek() -> list[Changes]:
            worst = max(max(one.proof.gouge.size, one.proof.left.size) for one in programs)
            guesses = self._smaller_cutter({})
            guesses += [self._rounded({"tolerance": 2 * worst})] if worst < 0.1 else []
            for guess in guesses:
                setup = self._with(guess)
                if self._faults(setup).ok and not errors(
                    setup, self._written(setup, names, progress)
                ):
                    return [guess]
            return []

        return self._advised(Check(findings=found), seek)

    def outcome(self, names: Sequence[str], progress: Progress = str) -> list[Program] | Check:
        """A program for each part, or the check that refuses them all."""
        if not self.check.ok:
            return self.check
        if (key := tuple(names)) not in self._programs:
            self._programs[key] = self._proved(names, progress)
        return self._programs[key]

    def programs(self, names: Sequence[str], progress: Progress = str) -> list[Program]:
        if isinstance(outcome := self.outcome(names, progress), Check):
            require(outcome)
            return []
        return outcome

    def summary(self, names: Sequence[str]) -> str:
        proofs, units = [program.proof for program in self.programs(names)], self.setup.units
        gouge, left = max(one.gouge.size for one in proofs), max(one.left.size for one in proofs)
        return (
            f"by simulation, the cut gouges {gouge / units.scale:.2g} and leaves "
            f"{left / units.scale:.2g} {units.name} at the most"
        )
