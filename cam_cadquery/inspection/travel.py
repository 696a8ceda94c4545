"""What the flanks' deviations do to the follower's travel, with the part on its shaft."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..checks.findings import Notes
from ..core.numerics import Array, Extreme, dot, norm, rotate_z
from .bores import Datum
from .flanks import Reading
from .gauge import Drive
from .reference import Reference
from .settling import robust_fit

_STEP = 1.0
# A high spot lifts the follower for some degrees before and after it is square under it.
_REACH = 12
# In degrees: the curve is drawn across no longer stretch that has no point.
_LONGEST_VOID = 12
# A flank at a pressure angle above 80° decides nothing.
_STEEPEST = np.cos(np.radians(80))


class _Contacts(NamedTuple):
    feet: Array
    """On the track's first copy."""
    angles: Array
    shifts: Array
    heights: Array
    gains: Array
    """Travel for each millimetre of height: negative on a flank that drives it down."""

    def only(self, rows: Array) -> _Contacts:
        return _Contacts(*(values[rows] for values in self))


def _contacts(reading: Reading, gauge: int, drive: Drive, datum: Datum) -> _Contacts:
    own = reading.gauges == gauge
    at, approach, linkage = reading.gauged[own], reading.approach.only(own), drive.linkage
    feet, normals = (rotate_z(one, -drive.turn) for one in (at.feet, at.normals))
    turn = linkage.sense * approach.angles
    free = linkage.joint.velocity(rotate_z(feet, turn))
    along = dot(rotate_z(normals, turn), free)
    drives = abs(along) > _STEEPEST * norm(free)
    heights = at.heights - at.normals @ datum.centre
    gains = 1 / np.where(drives, along, 1)
    return _Contacts(feet, approach.angles, approach.shifts, heights, gains).only(drives)


def _lifts(drive: Drive, contacts: _Contacts, grid: Array) -> Array:
    """How far one flank pushes the follower: that rests on its highest point, and spans pits."""
    linkage, lifts = drive.linkage, np.full(len(grid), -np.inf)
    bins = np.round((contacts.angles - grid[0]) / _STEP).astype(int)
    # Only the highest point of each contact line matters.
    order = np.lexsort((-contacts.heights, bins, contacts.shifts))
    order = order[
        (np.diff(bins[order], prepend=np.inf) != 0)
        | (np.diff(contacts.shifts[order], prepend=np.inf) != 0)
    ]
    (feet, angles, shifts, heights, gains), bins = contacts.only(order), bins[order]
    offsets = np.arange(-_REACH, _REACH + 1)[:, None]
    passing = angles + _STEP * np.sign(offsets) * (abs(offsets) - 0.5)
    gaps = drive.shape.distance(feet, linkage.pose(linkage.motion.reached(passing), shifts))
    rows = bins + offsets
    rows = rows % (len(grid) - 1) if linkage.motion.cyclic else rows.clip(0, len(grid) - 1)
    np.maximum.at(lifts, rows, (heights - (gaps - gaps[_REACH]).clip(0)) * abs(gains))
    known = np.unique(rows[_REACH])
    period = 360 if linkage.motion.cyclic else None
    apart = abs(grid[:, None] - grid[known])
    apart = np.minimum(apart, 360 - apart) if period else apart
    filled = np.interp(grid, grid[known], lifts[known], period=period)
    return np.where(apart.min(axis=1) <= _LONGEST_VOID / 2, filled, np.nan)


def _largest(curves: list[tuple[Array, Array]]) -> Extreme:
    angles, values = map(np.concatenate, zip(*curves, strict=True))
    row = np.nanargmax(abs(values))
    return Extreme(float(abs(values[row])), float(angles[row]))


def note_travel(
    notes: Notes, reference: Reference, reading: Reading, track: int, datum: Datum, tolerance: float
) -> None:
    found = [
        (gauge, drive, _contacts(reading, number, drive, datum))
        for number, gauge in enumerate(reference.gauges)
        if reference.track_of[number] == track and (drive := gauge.drive)
    ]
    contacts = _Contacts(*map(np.concatenate, zip(*(one[2] for one in found), strict=True)))
    if len(contacts.feet) < 20:
        return
    (gauge, drive, _), motion = found[0], found[0][1].linkage.motion
    pace, unit = gauge.pace, "°" if drive.linkage.joint.turns else "mm"
    # A motion that comes late by φ falls short by φ s′. An even oversize is kept apart from that.
    late = -motion(contacts.angles, 1) / contacts.gains
    terms = np.column_stack([late, np.ones(len(late))])
    phase = float(robust_fit(terms, contacts.heights, tolerance)[0])
    contacts = contacts._replace(heights=contacts.heights - phase * late)
    if abs(pace) == 1:
        phase += drive.linkage.sense * datum.turn
    notes.figure("phase_error", phase / pace, "°")

    grid, curves = motion.evenly(_STEP), dict[str, list[tuple[Array, Array]]]()
    delay = motion(motion.reached(grid - phase)) - motion(grid)
    if motion.jumps(0):
        # However slightly late, a step would count with its whole height.
        delay = -phase * motion(grid, 1)
    angles, order = grid / abs(pace), np.s_[:: 1 if pace > 0 else -1]
    for way in (1, -1):
        if (own := way * contacts.gains > 0).sum() < 20:
            continue
        errors = way * _lifts(drive, contacts.only(own), grid)
        for ending, values in (("", errors + delay), ("_less_phase", errors)):
            curve = angles, pace * values[order]
            notes.curve(f"{'' if way * pace > 0 else 'return_'}travel_error{ending}", *curve, unit)
            curves.setdefault(ending, []).append(curve)
    for ending, both in curves.items():
        notes.figure(f"max_travel_error{ending}", _largest(both), unit)
