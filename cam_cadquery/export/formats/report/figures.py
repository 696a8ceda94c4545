"""The look that all plots share."""

from __future__ import annotations

from typing import Any

import numpy as np
import plotly.graph_objects as go

from ....checks.findings import Check
from ....core.numerics import Array, Stretch
from ....meshes.mesh import Mesh

BLUE, ORANGE, RED, GREY = "#2b6cb0", "#dd8418", "#c53030", "#8a94a3"
SERIES = BLUE, ORANGE, "#2f855a", "#805ad5", "#319795"
_AXIS = {
    "gridcolor": "#e8ebef",
    "zerolinecolor": "#c3c9d2",
    "exponentformat": "e",
    "automargin": True,
    # Keeps the two axes' labels apart at the corner.
    "ticklabelstandoff": 5,
}
# Under the plot, where Plotly makes room for as many rows as a narrow screen needs.
_LEGEND = {"orientation": "h", "x": 0, "yref": "container", "y": 0, "yanchor": "bottom"}
# Upright in the right margin, clear of the title. A figure that is shown outside the report gets
# Plotly's own buttons, and can only ask for the one that uploads it to be left out.
_TOOLBAR = {"orientation": "v", "remove": ["sendChartToCloud"]}
# The curves on which a warning is marked. An error is marked on all.
_MARKED = {
    "curvature": "convex_radius",
    "cutter_radius": "concave_radius",
    "thin_rib": "rib_thickness",
    "lift_off": "contact_force",
    "tappet_diameter": "face_contact",
    "acceleration_jump": "acceleration",
    "velocity_jump": "velocity",
    "lost_travel": "travel",
    "one_way": "travel",
    "runs_backwards": "velocity",
    "against": "velocity",
}


def new_figure(name: str, unit: str, across: str, window: Stretch | None = (0, 360)) -> go.Figure:
    title = name.replace("_", " ").capitalize() + (f" ({unit})" if unit else "")
    turn: dict[str, Any] = {"range": list(window)} if window else {}
    if window and not np.ptp(window) % 360:
        turn["dtick"] = np.ptp(window) / 6
    return go.Figure(
        layout={
            "template": "none",
            "title": {"text": title, "x": 0.01, "font": {"size": 15}},
            "font": {"family": "system-ui, sans-serif", "size": 12, "color": "#27303f"},
            "margin": {"l": 58, "r": 36, "t": 38, "b": 44},
            "height": 270,
            "legend": _LEGEND,
            "modebar": _TOOLBAR,
            "xaxis": _AXIS | turn | {"title": {"text": across, "standoff": 8}},
            "yaxis": _AXIS,
        }
    )


def add_line(figure: go.Figure, x: Array, y: Array, name: str, color: str, **style: Any) -> None:
    y = np.where(np.isfinite(y), y, np.nan)
    figure.add_scatter(x=x, y=y, name=name, mode="lines", line={"color": color, "width": 2} | style)


def add_dots(figure: go.Figure, x: Any, y: Any, name: str, size: int = 4) -> None:
    figure.add_scatter(x=x, y=y, name=name, mode="markers", marker={"color": ORANGE, "size": size})


def mesh_trace(mesh: Mesh, scale: float, **look: object) -> go.Mesh3d:
    x, y, z = (mesh.points.T / scale).astype("f4")
    i, j, k = mesh.triangles.T.astype("i4")
    lighting = {"ambient": 0.75, "diffuse": 0.35, "specular": 0, "facenormalsepsilon": 0}
    return go.Mesh3d(x=x, y=y, z=z, i=i, j=j, k=k, flatshading=True, lighting=lighting, **look)


def mark(figure: go.Figure, check: Check, curve: str) -> None:
    """Shade the stretches that findings name, and draw in the curve's limit."""
    shapes: list[dict[str, Any]] = []
    for finding in check.findings:
        if finding.level == "warning" and _MARKED.get(finding.code, finding.code) != curve:
            continue
        color = RED if finding.level == "error" else ORANGE
        band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "fillcolor": color}
        band |= {"opacity": 0.2, "line": {"width": 2, "color": color}, "layer": "below"}
        for start, end in finding.stretches:
            parts = [(start, end)] if start <= end else [(start, 360), (0, end)]
            shapes += [band | {"x0": low, "x1": high} for low, high in parts]
    figure.update_layout(shapes=shapes)
    if limit := check.limits.get(curve):
        both_ways = check.curves[curve][1].min() < -limit / 10 and not curve.endswith("radius")
        for level in (limit, -limit) if both_ways else (limit,):
            figure.add_scatter(
                x=figure.layout.xaxis.range,
                y=[level, level],
                name=f"limit {limit:.4g}",
                mode="lines",
                line={"color": RED, "dash": "dash", "width": 1.3},
                showlegend=level == limit,
            )
