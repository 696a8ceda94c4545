"""What an engine builder reads from a lobe: its shape factors and its cam card."""

from __future__ import annotations

from collections.abc import Sequence

from ..motion.lobe import Event
from ..motion.lobe_shape import crossings, shape_factors
from .findings import Notes

_USUAL_LIFTS = {"1mm": 1.0, "0.050in": 1.27}
CRANK = "crank °"


def note_making(notes: Notes, event: Event, turns: bool) -> None:
    """What arose while the motion was made."""
    for remark in event.remarks:
        notes.warn(remark.code, remark.message, remark.stretches, remark.guesses)
    for name, (value, per) in event.figures.items():
        notes.figure(name, value, ("°" if turns else "mm") + per)


def _dead_centre(crank: float) -> str:
    """Such as "4.0° BTDC"."""
    half_turns = round(crank / 180)
    past = crank - 180 * half_turns
    return f"{abs(past):.1f}° {'A' if past >= 0 else 'B'}{'B' if half_turns % 2 else 'T'}DC"


def note_lobe(
    notes: Notes, event: Event, turns: bool, card_lifts: Sequence[float] | None, lash: float = 0
) -> None:
    """`card_lifts` are in the design's units, or degrees if the lift is an angle that `turns`."""
    unit, motion = "°" if turns else "mm", event.motion
    note_making(notes, event, turns)
    for name, value in shape_factors(event).items():
        notes.figure(name, value)

    peak = float(motion(event.nose))
    notes.figure("peak_lift", max(peak - lash, 0), unit)
    # Like a builder with a degree wheel: halfway between equal lifts just below the peak.
    middle = sum(crossings(motion, event.nose, 0.999 * peak))
    notes.figure("center_line", round(middle, 2) % 720, CRANK)
    lifts = {} if turns else dict(_USUAL_LIFTS)
    suffix, scale = ("deg", 1.0) if turns else (notes.units.name, notes.units.scale)
    if card_lifts:
        lifts = {f"{lift:g}{suffix}": lift * scale for lift in card_lifts}
    if (own := event.card_lift) and all(abs(own * scale - one) > 1e-9 for one in lifts.values()):
        lifts[f"{own:g}{suffix}"] = own * scale
    # Crank angles count from the top dead centre that is nearest to the lobe.
    datum = 720 * round(middle / 720)
    for name, lift in lifts.items():
        opens, closes = crossings(motion, event.nose, lift + lash) if lift + lash < peak else (0, 0)
        notes.figure(f"duration_at_{name}", 2 * (closes - opens), CRANK)
        for figure, angle in (("opens", opens), ("closes", closes)) if closes > opens else ():
            notes.figure(f"{figure}_at_{name}", 2 * angle - datum, CRANK)
            notes.check.labels[f"{figure}_at_{name}"] = _dead_centre(2 * angle)
