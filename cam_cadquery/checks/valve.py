"""How a valve leaves its seat and lands on it."""

from __future__ import annotations

from ..core.errors import Changes
from ..core.numerics import Extreme
from ..core.rounding import down, tidy, up
from ..motion.lobe import Event
from ..motion.lobe_shape import crossings
from ..motion.train import Train
from .findings import Notes

# In m/s; and in mm per cam degree where the speed is not known, which is the same near 2000 rpm.
_USUAL_SEATING, _USUAL_SEATING_SLOPE = 0.5, 0.04


def ramp_height(event: Event) -> float:
    """The lower of a lobe's two."""
    height = float(min(event.motion(event.start), event.motion(event.end)))
    return height if height > 1e-9 else 0.0


def _ramp_guesses(event: Event, lash: float, scale: float) -> list[Changes]:
    ramps = {key: up(1.2 * lash / scale) for key in event.ramp_keys}
    less = [{"valve.lash": down(0.8 * ramp_height(event) / scale)}]
    return [ramps, *less] if ramp_height(event) else []


def note_seating(
    notes: Notes, train: Train, event: Event, rpm: float | None, limit: float | None
) -> None:
    lift, lash, length = train.wanted, train.lash, notes.units.length
    notes.curve("valve_lift", lift.grid, (lift(lift.grid) - lash).clip(0), "mm")
    if event.ramp_keys and lash > ramp_height(event) + 1e-9:
        notes.warn(
            "lash",
            f"the lash of {length(lash)} passes the ramp's height of {length(ramp_height(event))}, "
            "so the valve is struck open, and dropped on its seat, by the flank. Give the motion "
            "a ramp_height above the lash, with a ramp_velocity.",
            guesses=_ramp_guesses(event, lash, notes.units.scale),
        )
    closes = crossings(lift, event.nose, lash)[1]
    slope = abs(float(lift(closes, 1)))
    notes.figure("seating_velocity", Extreme(slope, closes), "mm/°")
    speed = slope * 6 * (rpm or 0) / 1000
    if rpm:
        notes.figure("seating_velocity_at_rpm", Extreme(speed, closes), "m/s")
    if speed > (limit := limit or _USUAL_SEATING) or (not rpm and slope > _USUAL_SEATING_SLOPE):
        fast = f"{speed:.3g} m/s, above the limit of {limit:g}"
        if not rpm:
            usual = length(_USUAL_SEATING_SLOPE)
            fast = f"{length(slope)} for each cam degree, above the usual {usual}"
        notes.warn("seating", f"the valve lands on its seat at {fast}.", [(closes % 360,) * 2])


def note_clearance_as_lash(notes: Notes, event: Event, clearance: float) -> None:
    if not (event.ramp_keys and clearance > ramp_height(event) + 1e-9):
        return
    scale, length = notes.units.scale, notes.units.length
    as_lash: Changes = {"clearance": 0, "valve.lash": tidy(clearance / scale)}
    guesses = [as_lash | one for one in _ramp_guesses(event, clearance, scale) or [{}]]
    notes.warn(
        "clearance",
        f"the clearance of {length(clearance)} passes the ramp's height of "
        f"{length(ramp_height(event))}. It only shrinks the cam, and the figures leave it out. "
        "For a valve's lash, set lash in [valve] instead.",
        guesses=guesses,
    )
