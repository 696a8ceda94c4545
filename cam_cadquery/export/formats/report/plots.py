"""A check's curves as Plotly figures."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from ....checks.findings import Check, of_one_track, track_prefix
from ....core.numerics import Array, Stretch
from ....core.units import Units
from ....mechanisms.base import Mechanism
from ....mechanisms.track import Track
from ....motion.lobe import Readings
from ....motion.program import Motion
from ....profiles.layout import Layout
from .figures import BLUE, GREY, ORANGE, RED, SERIES, add_dots, add_line, mark, new_figure

_MOST_DOTS = 3000


def _in_one_turn(angles: Array, values: Array, advance: float) -> tuple[Array, Array]:
    turns = np.floor(angles / 360 - 1e-12)
    turns[angles == 0] = 0
    order = np.argsort(angles - 360 * turns, kind="stable")
    return (angles - 360 * turns)[order], (values - advance * turns)[order]


def _curve_plot(check: Check, name: str, across: str, motion: Motion) -> go.Figure:
    figure, (angles, values) = (
        new_figure(name, check.units[name], across, motion.window),
        check.curves[name],
    )
    advance = motion.advance if name in ("travel", "true_travel") else 0
    shown = _in_one_turn(angles, values, advance) if motion.cyclic else (angles, values)
    add_line(figure, *shown, name, BLUE)
    figure.data[0].showlegend = False
    mark(figure, check, name)
    finite = values[np.isfinite(values)]
    if name.endswith("radius"):
        # A radius runs off to infinity at every inflection; only the tight bends matter.
        usual = max(np.quantile(abs(finite), 0.3), abs(finite.min()), check.limits.get(name, 0))
        figure.update_yaxes(range=[1.2 * min(finite.min(), 0), 2.5 * usual])
    elif np.ptp(finite) < 1e-6 * abs(finite).max() + 1e-12 or finite.min() >= 0:
        figure.update_yaxes(rangemode="tozero")
    return figure


def _speed_plot(check: Check, name: str, rpm: float | None) -> go.Figure:
    figure = new_figure(name, check.units[name], "Speed of the cam (rpm)", None)
    add_line(figure, *check.curves[name], name, BLUE)
    if rpm:
        add_dots(figure, [rpm], [np.interp(rpm, *check.curves[name])], f"{rpm:g} rpm", 9)
    figure.data[0].showlegend = False
    return figure.update_yaxes(rangemode="tozero")


def _envelope_plot(envelope: tuple[Array, Array], check: Check, scale: float) -> go.Figure:
    across = f"Nose acceleration ({check.units['nose_acceleration']})"
    figure = new_figure("envelope: area factor", "", across, None)
    add_line(figure, envelope[0] / scale, envelope[1], "lobes that exist", BLUE)
    own = [check.figures["nose_acceleration"]], [check.figures["area_factor"]]
    add_dots(figure, *own, "this lobe", 10)
    return figure


def _readings_plots(
    readings: Readings, unit: str, scale: float, window: Stretch
) -> dict[str, go.Figure]:
    across = f"{readings.across} (°)"
    table = new_figure(f"{readings.quantity}: rows and fit", unit, across, window)
    residual = new_figure("residual: fit less rows", unit, across, window)
    kept, left_out = (np.flatnonzero(mask) for mask in (readings.kept, ~readings.kept))
    kept, left_out = (rows[:: len(rows) // _MOST_DOTS + 1] for rows in (kept, left_out))
    add_dots(table, readings.angles[kept], readings.values[kept] / scale, "rows")
    add_line(table, readings.fit[0], readings.fit[1] / scale, "fit", BLUE, width=1.2)
    add_dots(residual, readings.angles[kept], readings.residuals[kept] / scale, "residual")
    if len(left_out):
        cross = {"color": RED, "size": 9, "symbol": "x"}
        for figure, values in ((table, readings.values), (residual, readings.residuals)):
            x, y = readings.angles[left_out], values[left_out] / scale
            figure.add_scatter(x=x, y=y, name="left out", mode="markers", marker=cross)
    return {"table": table, "residual": residual}


def _track_plots(track: Track) -> dict[str, go.Figure]:
    check, plots = track.check, {}
    for name in [name for name in check.curves if name != "real_travel"]:
        across = f"{track.own_angle or 'Cam angle'} (°)"
        if name.endswith("_by_speed"):
            plots[name] = _speed_plot(check, name, track.settings.rpm)
        else:
            plots[name] = _curve_plot(check, name, across, track.motion)
    if "real_travel" in check.curves:
        plots["travel"].data[0].update(name="asked for", showlegend=True)
        angles, values = _in_one_turn(*check.curves["real_travel"], 0)
        add_line(plots["travel"], angles, values, "real", ORANGE, dash="dot")
    # A lobe that cannot exist has no figures, and asking for its event would raise.
    if "stroke" in check.figures and (event := track.event):
        units, lengths = track.settings.units, not track.turns or "valve_lift" in check.curves
        if event.envelope:
            plots["envelope"] = _envelope_plot(event.envelope, check, units.scale if lengths else 1)
        if readings := event.readings:
            angular = not lengths and readings.quantity == "lift"
            unit, scale = ("°", 1.0) if angular else (units.name, units.scale)
            plots |= _readings_plots(readings, unit, scale, track.motion.window)
    return plots


def _unrolled_plot(layout: Layout, units: Units) -> go.Figure:
    across = f"Round the cam at a diameter of {units.length(layout.diameter)}"
    figure = new_figure("unrolled: a layout, not the true flank", units.name, across, None)
    add_line(
        figure,
        layout.border.real / units.scale,
        layout.border.imag / units.scale,
        "blank",
        GREY,
        width=1,
    )
    figure.data[0].showlegend = False
    tracks = sorted({trace.track for trace in layout.traces})
    for track in tracks:
        edges = [one.points for one in layout.traces if (one.track, one.layer) == (track, "EDGES")]
        sparse = [np.append(one[:: 1 + len(one) // 150], [one[-1], np.nan]) for one in edges]
        points, color = np.concatenate([[], *sparse]) / units.scale, SERIES[track % len(SERIES)]
        add_line(
            figure,
            points.real,
            np.where(np.isnan(points), np.nan, points.imag),
            f"track {track + 1}",
            color,
            width=1.3,
        )
    figure.update_layout(showlegend=len(tracks) > 1, yaxis={"scaleanchor": "x"})
    return figure


def design_plots(mechanism: Mechanism) -> dict[str, go.Figure]:
    plots = {}
    if layout := mechanism.layout():
        plots["unrolled"] = _unrolled_plot(layout, mechanism.settings.units)
    for number, track in enumerate(mechanism.tracks):
        for name, figure in _track_plots(track).items():
            if len(mechanism.tracks) > 1:
                figure.layout.title.text += f", track {number + 1}"
            plots[track_prefix(number, len(mechanism.tracks)) + name] = figure
    return plots


def simulation_plots(run: Check) -> dict[str, go.Figure]:
    """Of every track that was run."""
    prefixes = [
        name.removesuffix("designed_travel")
        for name in run.curves
        if name.endswith("designed_travel")
    ]
    plots = {}
    for number, prefix in enumerate(prefixes, 1):
        for name, figure in _run_plots(of_one_track(run, prefix)).items():
            figure.layout.title.text += f", track {number}" if prefix else ""
            plots[prefix + name] = figure
    return plots


def _run_plots(run: Check) -> dict[str, go.Figure]:
    plots, (angles, designed) = {}, run.curves["designed_travel"]
    for name in ("travel", "velocity", "contact_force", "travel_error"):
        curve = name.removesuffix("_error")
        plots[name] = figure = new_figure(
            name, run.units[curve], "Cam angle (°)", (angles[0], angles[-1])
        )
        for prefix, label, color, width in (
            ("designed_", "designed", GREY, 5),
            ("against_", "other part", ORANGE, 1.3),
            ("", "simulated", BLUE, 1.3),
        ):
            if prefix + curve in run.curves and not (curve != name and label == "designed"):
                values = run.curves[prefix + curve][1] - (designed if curve != name else 0)
                add_line(figure, angles, values, label, color, width=width)
        mark(figure, run, name)
    return plots
