"""Ways to change a design, each by as much as is asked, in round numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..core.dotted import Keys
from ..core.errors import Changes
from ..core.plain import plain
from ..core.rounding import down, up
from ..designs.base import Design, unread_mechanism
from ..motion.timing import Stage, retimed, stages_of

_SMOOTH = "modified_sine"
_OF_ONE_LAW = ("start", "end", "straight_fraction")
_SMOOTH_LAWS = {
    *("modified_sine", "modified_trapezoid", "modified_constant_velocity"),
    *("cycloidal", "polynomial_345", "polynomial_4567"),
    *("blend", "harmonic_combination", "trapezoid_combination"),
}


@dataclass(frozen=True)
class Lever:
    words: str
    """Such as "a larger base_radius"; empty if it is not worth naming."""
    change: Callable[[float], Changes]
    """For a factor above 1. Empty where the lever does not apply, or can go no further."""
    most: float = 4.0
    last_resort: bool = False
    """Whether it changes what the machine does, and not only a size."""


def current(design: Design, dotted: str) -> Any:
    """A key's value, given or by default; None if this design has no such key."""
    found: Any = design
    for key in dotted.split("."):
        found = found[int(key)] if key.isdigit() else getattr(found, key, None)
    return found


def _scaled(design: Design, keys: Sequence[str], ratio: float) -> Changes:
    rounded = up if ratio > 1 else down
    values = {key: current(design, key) for key in keys}
    return {
        key: rounded(abs(value) * ratio) * (1 if value > 0 else -1)
        for key, value in values.items()
        if isinstance(value, float) and value
    }


def larger(design: Design, *keys: str, most: float = 4.0) -> Lever:
    """All of the keys together, each in proportion."""
    words = f"a larger {keys[0]}" if len(keys) == 1 else ""
    return Lever(words, partial(_scaled, design, keys), most)


def smaller(design: Design, *keys: str, most: float = 4.0) -> Lever:
    words = f"a smaller {keys[0]}" if len(keys) == 1 else ""
    return Lever(words, lambda factor: _scaled(design, keys, 1 / factor), most)


def fixed(changes: Changes, words: str = "") -> Lever:
    return Lever(words, lambda _: changes, most=1)


def together(first: Lever, second: Lever) -> Lever:
    def change(factor: float) -> Changes:
        both = first.change(factor), second.change(factor)
        return both[0] | both[1] if all(both) else {}

    return Lever("", change, last_resort=first.last_resort or second.last_resort)


def only_if(holds: Callable[[], bool], lever: Lever) -> Lever:
    """The condition is not looked at until the lever is pulled."""
    return replace(lever, change=lambda factor: lever.change(factor) if holds() else {})


def counted(key: str, count: int, options: Iterable[int], words: str) -> Lever:
    """A count, moved to the nearest of the `options`, which all lie to one side of it."""
    ratios = {option: max(option / count, count / option) for option in options}

    def change(factor: float) -> Changes:
        if not ratios:
            return {}
        return {key: min(ratios, key=lambda option: abs(ratios[option] - factor))}

    return Lever(words, change)


def smaller_bore(design: Design) -> list[Lever]:
    levers = [smaller(design, "bore")]
    if current(design, "bore_flat"):
        return [smaller(design, "bore", "bore_flat")]
    if design.keyway:
        levers.append(smaller(design, "bore", "keyway.width", "keyway.depth"))
    return levers


def _segments(design: Design) -> list[Keys]:
    motion = current(design, "motion")
    return plain(motion, lambda law: law) if isinstance(motion, tuple) else []


def _stages(design: Design) -> list[Stage]:
    if not _segments(design):
        return []
    advance = unread_mechanism(design).tracks[0].motion.advance
    return stages_of(current(design, "motion"), current(design, "timing"), abs(advance) or None)


def longer_spans(design: Design) -> Lever:
    """The moves get time from the dwells, which keep at least a quarter of theirs."""

    def change(factor: float) -> Changes:
        stages = _stages(design)
        # A polynomial's end conditions are per degree, and would no longer meet its neighbours'.
        if not stages or any(one.segment.law == "polynomial" for one in stages):
            return {}
        spans = np.array([one.span for one in stages])
        moves = np.array([abs(one.move) if one.span else 0 for one in stages])
        if not moves.any():
            return {}
        timed = spans.clip(1e-9)
        # The most hurried move gets the whole factor, and the others what keeps them as gentle.
        speed, acceleration = (moves / timed).max() / factor, (moves / timed**2).max() / factor**2
        needed = np.ceil(np.maximum(moves / speed, np.sqrt(moves / acceleration)) - 1e-9)
        moving = np.array([one.may_move or one.segment.law == "blend" for one in stages])
        wanted = np.maximum(spans, needed)
        taken, rest = (wanted - spans).sum(), spans[~moving].sum()
        if not rest or taken > 0.75 * rest:
            return {}
        wanted[~moving] = np.round(spans[~moving] * (1 - taken / rest))
        wanted[np.where(moving, 0, spans).argmax()] += spans.sum() - wanted.sum()
        return {"motion": retimed(stages, wanted.tolist(), [one.move for one in stages])}

    return Lever("longer spans", change, last_resort=True)


def smoother_laws(design: Design) -> Lever:
    """Laws that start and end at rest, with no step in acceleration."""

    def smoothed(segment: Keys) -> Keys:
        law = segment.get("law", _SMOOTH)
        if isinstance(law, str) and law in _SMOOTH_LAWS:
            return segment
        kept = {key: value for key, value in segment.items() if key not in _OF_ONE_LAW}
        return kept | {
            "law": "modified_constant_velocity" if law == "constant_velocity" else _SMOOTH
        }

    segments = _segments(design)
    changed = list(map(smoothed, segments))
    return fixed({"motion": changed} if changed != segments else {}, f"a law such as {_SMOOTH}")


def _blended_corners(design: Design) -> Lever:
    """The moves beside a stretch of constant velocity become blends, and so lead into it."""
    segments = _segments(design)
    steady = [one.get("law") == "constant_velocity" for one in segments]
    changed = [
        {key: one for key, one in segment.items() if key in ("span", "until", "move", "to")}
        | {"law": "blend"}
        if (steady[index - 1] or steady[(index + 1) % len(steady)])
        and not (steady[index] or "through" in segment)
        and (segment.get("move") or "to" in segment)
        else segment
        for index, segment in enumerate(segments)
    ]
    return fixed({"motion": changed} if changed != segments else {}, 'law = "blend" beside it')


def _ramped_steps(design: Design) -> Lever:
    """Each step gets a span, at the cost of the longest segment."""

    def change(factor: float) -> Changes:
        stages = _stages(design)
        spans = np.array([one.span for one in stages])
        if not stages or spans.all():
            return {}
        wanted = np.where(spans, spans, 10 * round(min(factor, 6) * spans.sum() / 180) or 5)
        wanted[spans.argmax()] -= wanted.sum() - spans.sum()
        changed = retimed(stages, wanted.tolist(), [one.move for one in stages])
        return {"motion": changed} if wanted.min() > 0 else {}

    return Lever("a span for the step", change)


def corner_levers(design: Design) -> dict[str, list[Lever]]:
    return {
        "step": [_ramped_steps(design)],
        "velocity_jump": [_blended_corners(design), smoother_laws(design)],
    }


def motion_levers(design: Design) -> dict[str, list[Lever]]:
    """For the findings that every kind with a motion has."""
    slower = [smaller(design, "rpm")]
    return {
        **{code: [longer_spans(design)] for code in ("velocity", "acceleration", "jerk")},
        "acceleration_jump": [smoother_laws(design)],
        "lift_off": [smoother_laws(design), *slower],
        "jump": [larger(design, "load.spring_preload"), larger(design, "load.stiffness"), *slower],
        "backlash": [smaller(design, "clearance"), *slower],
    }
