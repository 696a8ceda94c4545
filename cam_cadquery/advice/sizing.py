"""From a requirement to a design: a kind's candidates, tried until one has no finding."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple, cast

from ..checks.findings import Finding
from ..core.dotted import Keys, in_whole_lists, value_at, with_changes
from ..core.errors import CamError, Changes, DesignError
from ..core.rounding import down, up
from ..designs.base import Design, mechanism_of
from .adviser import adviser_of
from .brief import Brief
from .levers import larger, longer_spans, smaller, smoother_laws
from .search import MOST_REMEDIES, size_of
from .trials import SOUND, Trials
from .wording import use

SIZED = SOUND | {"pressure_angle", "contact_stress", "pivot", "hub", "tappet_diameter", "lift_off"}
"""The warnings that dimensions decide. The others come from the motion, and are passed on."""
_SECONDS = 3
_EASINGS = (1.12, 1.3, 1.6, 2, 3, 4.5, 7)
# Estimates are rough, so a candidate is tried even if it seems to miss a limit by this share.
_DOUBT = 0.08
# With a load and no limit on stress: this share of the softer modulus, or 840 MPa for steel.
_USUAL_STRAIN = 0.004


class Choice(NamedTuple):
    keys: Changes
    """The dimensions that were chosen; where there are defects, those that came nearest."""
    defects: list[Finding]


def _brief(kind: type[Design], keys: Keys) -> Brief:
    placeholders = adviser_of(kind).placeholders(keys)
    missing = {key: value for key, value in placeholders.items() if value_at(keys, key) is None}
    return Brief(keys, kind(**with_changes(keys, missing)))


def first_fit(
    kind: type[Design],
    keys: Keys,
    trials: Trials,
    unwanted: frozenset[str] = SIZED,
    doubt: float = _DOUBT,
    progress: Callable[[str], object] = str,
    explain: bool = True,
) -> Choice:
    """The first candidate with no defect. Each that fails raises the bar for its estimate.

    Where none seems worth a trial, the one that seems best is tried, to `explain` what binds.
    """

    def defects_of(chosen: Changes) -> list[Finding]:
        outcome = trials.judge(with_changes(keys, chosen), unwanted)
        return outcome.defects or trials.confirm(cast(Design, outcome.design), unwanted)

    brief, needed = _brief(kind, keys), defaultdict[str, float](lambda: -doubt)
    failures: Counter[str] = Counter()
    nearest: Choice | None = None
    closest, least_miss = None, -math.inf
    for dimensions, estimates in adviser_of(kind).candidates(brief):
        if trials.late:
            break
        chosen = {key: value for key, value in dimensions.items() if brief.given(key) is None}
        margins = {code: one for code, one in estimates.items() if code not in SIZED - unwanted}
        if (spare := min((one - needed[code] for code, one in margins.items()), default=0)) < 0:
            if spare > least_miss:
                closest, least_miss = chosen, spare
            continue
        progress(f"trying design {failures['trials'] + 1}")
        failures["trials"] += 1
        if not (defects := defects_of(chosen)):
            return Choice(chosen, [])
        if nearest is None or _severity(defects) < _severity(nearest.defects):
            nearest = Choice(chosen, defects)
        for code in {_ESTIMATED.get(defect.code, defect.code) for defect in defects} & set(margins):
            failures[code] += 1
            needed[code] = max(needed[code], margins[code] - doubt / 2 + 0.002 * failures[code])
        if trials.spent or any(defect.code == "velocity_jump" for defect in defects):
            break
    if explain and nearest is None and closest is not None:
        return Choice(closest, defects_of(closest))
    return nearest or Choice(
        {}, [Finding("error", "design", "the sizes given leave no room for the rest.")]
    )


# An error is the far end of a warning, and shares its estimate.
_ESTIMATED = {"undercut": "curvature", "rib": "thin_rib", "bore": "thin_wall", "holes": "thin_wall"}


def _severity(defects: list[Finding]) -> tuple[bool, int]:
    return any(defect.level == "error" for defect in defects), len(defects)


def _usual_stress(brief: Brief) -> Changes:
    load = brief.design.load
    if not load or brief.given("limits.contact_stress"):
        return {}
    return {"limits.contact_stress": down(_USUAL_STRAIN * load.least_modulus)}


def _eased(keys: Keys, design: Design, defects: list[Finding]) -> Iterator[list[Changes]]:
    """Ways to ease a requirement, each from its least change on."""
    figures, codes = mechanism_of(design).check.figures, {defect.code for defect in defects}
    yield adviser_of(design).easings(design)
    yield from ([guess] for defect in defects for guess in defect.remedies)
    # Any size that was given may be too small or too large, whatever the nearest design suggests.
    for key in (*adviser_of(design).comments, "bore"):
        if isinstance(value_at(keys, key), float | int):
            for way in (larger, smaller):
                yield [way(design, key).change(factor) for factor in _EASINGS]
    for code in ("pressure_angle", "contact_stress"):
        # A limit is worth easing by a little. Far past it, the follower would jam or wear out.
        limit, reached = mechanism_of(design).check.limits.get(code), figures.get(f"max_{code}")
        if code in codes and limit and reached and reached < 1.25 * limit:
            yield [{f"limits.{code}": up(reached)}]
    if "velocity_jump" in codes:
        yield [smoother_laws(design).change(1)]
    yield [longer_spans(design).change(factor) for factor in _EASINGS]


def _relaxations(keys: Keys, design: Design, defects: list[Finding]) -> list[Changes]:
    """Changes to the keys that were given, with each of which a design was found."""
    kind = type(design)
    found: list[Changes] = []
    trials = Trials(lambda keys: kind(**keys), 2)
    for options in _eased(keys, design, defects):
        for changes in filter(None, options):
            if trials.spent or len(found) == MOST_REMEDIES:
                break
            with suppress(CamError):
                if not first_fit(
                    kind, with_changes(keys, changes), trials, doubt=0, explain=False
                ).defects:
                    found.append(changes)
                    break
    return sorted(found, key=lambda changes: size_of(changes, design))


def _refusal(kind: type[Design], keys: Keys, nearest: Choice) -> DesignError:
    causes, design = nearest.defects, _brief(kind, with_changes(keys, nearest.keys)).design
    codes = {defect.code for defect in causes}
    if nearest.keys:
        # A screen gives only codes. The whole check has the words.
        causes = [one for one in mechanism_of(design).check.findings if one.code in codes] or causes
    remedies = _relaxations(keys, design, causes)
    opening = "no design with these keys meets the limits"
    if nearest.keys:
        opening += f". What binds is {' and '.join(sorted(codes))}: in the nearest,"
    else:
        opening += ":"
    advice = use(remedies, keys) if remedies else "Give fewer sizes, or ease that limit."
    error = DesignError(f"{opening} {' Also, '.join(one.message for one in causes)}\n{advice}")
    error.remedies = [in_whole_lists(remedy, keys) for remedy in remedies]
    return error


def sized(kind: type[Design], keys: Keys, progress: Callable[[str], object] = str) -> Changes:
    """The keys that complete a design."""

    def attempt(added: Changes, seconds: float) -> Choice:
        trials = Trials(lambda keys: kind(**keys), seconds)
        return first_fit(kind, with_changes(keys, added), trials, progress=progress)

    # A stress that the user did not ask for is a wish, and gives way if no design can meet it.
    if stress := _usual_stress(_brief(kind, keys)):
        choice = attempt(stress, _SECONDS / 2)
        if not choice.defects:
            return choice.keys | stress
    choice = attempt({}, _SECONDS)
    if choice.defects:
        progress("finding what binds")
        raise _refusal(kind, keys, choice)
    return choice.keys
