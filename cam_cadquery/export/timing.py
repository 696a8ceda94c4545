"""timing.html and timing.csv: the motions of one machine against one angle."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterator, Mapping
from html import escape
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..checks.findings import Check, Finding, track_prefix
from ..core.numerics import Array, roots
from ..mechanisms.base import Mechanism
from ..motion.program import Motion
from .formats.csv import column_name


class Row(NamedTuple):
    design: str
    quantity: str
    unit: str
    values: Array
    moves: list[tuple[float, float]]


def _strokes(motion: Motion) -> Iterator[tuple[float, float]]:
    """Its moves, parted where they turn back."""
    whole = [motion.window] if not motion.moves and np.ptp(motion(motion.grid, 1)) > 1e-9 else []
    for start, end in motion.moves or whole:
        angles = np.linspace(start, end, 721)
        speeds = motion(angles, 1)
        moving = np.flatnonzero(abs(speeds) > 1e-6 * abs(speeds).max())
        back = np.flatnonzero(np.diff(np.sign(speeds[moving])))
        brackets = angles[moving[back]], angles[moving[back + 1]]
        turns = roots(lambda angle: motion(angle, 1), *brackets).tolist() if len(back) else []
        if whole and motion.cyclic and turns and abs(speeds[0]) > 1e-6 * abs(speeds).max():
            yield from pairwise([*turns, turns[0] + 360])
        else:
            yield from pairwise([start, *turns, end])


def _rows(name: str, mechanism: Mechanism, angles: Array) -> Iterator[Row]:
    units = mechanism.settings.units
    for number, track in enumerate(mechanism.tracks):
        motion, prefix = track.motion, track_prefix(number, len(mechanism.tracks))
        unit, scale = ("°", 1.0) if track.turns else (units.name, units.scale)
        moves = [
            (start % 360, (end - 1e-9) % 360) if motion.cyclic else (start, end)
            for start, end in _strokes(motion)
        ]
        travel = track.real_travel(angles) if mechanism.faults.ok else motion(angles)
        yield Row(name, f"{prefix}travel", unit, travel / scale, sorted(moves))
        if motion.train and motion.train.valve:
            lift = (motion.train.wanted(angles) - motion.train.lash).clip(0)
            yield Row(name, "valve_lift", units.name, lift / units.scale, [])


def _note_valves(check: Check, mechanisms: Mapping[str, Mechanism]) -> None:
    """For the first intake and exhaust. Their centre lines lie after and before top dead centre."""
    cards = [one.check.figures for one in mechanisms.values() if "center_line" in one.check.figures]
    intake = next((card for card in cards if 0 < card["center_line"] <= 180), None)
    exhaust = next((card for card in cards if card["center_line"] >= 540), None)
    if not (intake and exhaust):
        return
    found = {
        "lobe_separation": ((intake["center_line"] + 720 - exhaust["center_line"]) / 2, "cam °")
    }
    for name, opens in intake.items():
        lift = name.removeprefix("opens_at_")
        if f"closes_at_{lift}" in exhaust:
            found[f"overlap_at_{lift}"] = exhaust[f"closes_at_{lift}"] - opens, "crank °"
    for name, (value, unit) in found.items():
        check.figures[name], check.units[name] = value, unit


def _table(angles: Array, rows: list[Row]) -> bytes:
    def heading(row: Row) -> str:
        name = column_name(f"{row.design}_{row.quantity}", row.unit)
        # A spreadsheet would take these for the start of a formula.
        return f"_{name}" if name[0] in "=+-@" else name

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(["angle_deg", *map(heading, rows)])
    np.savetxt(
        text, np.column_stack([angles, *(row.values for row in rows)]).round(9) + 0.0, "%.10g", ","
    )
    return text.getvalue().encode(errors="replace")


def _page(angles: Array, rows: list[Row], check: Check) -> str:
    from plotly.subplots import make_subplots

    from .formats.report.figures import SERIES, add_line, new_figure
    from .formats.report.page import page
    from .formats.report.sheets import Sheet

    look = new_figure("", "", "", (angles[0], angles[-1])).layout
    figure = make_subplots(len(rows), shared_xaxes=True, vertical_spacing=0.35 / len(rows))
    figure.update_layout(template="none", font=look.font, modebar=look.modebar, showlegend=False)
    figure.update_xaxes(look.xaxis, showticklabels=True).update_yaxes(look.yaxis)
    table = {}
    for number, row in enumerate(rows, 1):
        words, color = (
            f"{row.design}: {row.quantity.replace('_', ' ')}",
            SERIES[(number - 1) % len(SERIES)],
        )
        # Plotly reads tags and templates in its text.
        plain = escape(words, quote=False).replace("%", "&#37;").replace("$", "&#36;")
        add_line(figure, angles, row.values, "", color)
        # A label stands on the side that its move leaves free.
        sides: dict[float, str] = {}
        for move in np.round(row.moves, 6).tolist():
            rises = np.diff(np.interp(move, angles, row.values))[0] > 0
            sides |= dict.fromkeys(move, "top left" if rises else "top right")
        ends = sorted(sides)
        marks = {
            "text": [f"{end:.4g}°" for end in ends],
            "textposition": [sides[end] for end in ends],
            "cliponaxis": False,
        }
        figure.add_scatter(
            x=ends,
            y=np.interp(ends, angles, row.values),
            mode="markers+text",
            marker={"color": color},
            name="",
            **marks,
        )
        for trace in figure.data[-2:]:
            trace.update(xaxis=f"x{number}", yaxis=f"y{number}")
        place = {
            "x": 0,
            "y": 1.12,
            "xref": "x domain",
            "yref": "y domain",
            "xanchor": "left",
            "yanchor": "bottom",
        }
        figure.add_annotation(
            text=f"{plain} ({row.unit})", showarrow=False, row=number, col=1, **place
        )
        if row.moves:
            table[words] = ", ".join(
                f"{start:.5g}° to {end:.5g}°" for start, end in np.round(row.moves, 3)
            )
    figure.update_xaxes(title_text="Machine angle (°)", row=len(rows))
    figure.update_layout(height=80 + 180 * len(rows), margin={"l": 58, "r": 36, "t": 50, "b": 44})
    verdict = "The motions of one machine"
    return page("Timing", verdict, check, {}, sheets=[Sheet("The moves", "", table, figure)])


def timing_files(mechanisms: Mapping[str, Mechanism]) -> tuple[Check, dict[str, bytes]]:
    windows = np.array([track.motion.window for one in mechanisms.values() for track in one.tracks])
    angles = np.arange(math.floor(4 * windows.min()), math.ceil(4 * windows.max()) + 1) / 4
    rows = [row for name, one in mechanisms.items() for row in _rows(name, one, angles)]
    check = Check()
    for name, mechanism in mechanisms.items():
        if not mechanism.faults.ok:
            message = f"{name} cannot work, so its motion is only what was asked for. Check it."
            check.findings.append(Finding("warning", "design", message))
    _note_valves(check, mechanisms)
    page = _page(angles, rows, check).encode(errors="replace")
    return check, {"timing.html": page, "timing.csv": _table(angles, rows)}
