"""A set-up sheet for each program: what the operator needs, and the path drawn on the part."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from ....core.numerics import Array, norm
from ....machining.job import Program
from ....machining.setup import Setup
from ....machining.writing import CAUTION
from ....meshes.mesh import Mesh
from .figures import ORANGE, mesh_trace, new_figure

_MOST_POINTS = 30_000


class Sheet(NamedTuple):
    title: str
    caution: str
    rows: dict[str, str]
    plot: go.Figure


def _thinned(path: Array) -> Array:
    """Evenly by length, with every gap and its neighbours."""
    gaps = np.isnan(path[:, 0])
    marks = np.nan_to_num(norm(np.diff(path, axis=0, prepend=path[:1]))).cumsum()
    onward = np.diff((marks * _MOST_POINTS / marks[-1]).astype(int), prepend=-1) > 0
    return path[onward | gaps | np.roll(gaps, 1) | np.roll(gaps, -1)]


def _plot(program: Program, mesh: Mesh, setup: Setup) -> go.Figure:
    figure = new_figure("the path of the cutter's tip", setup.units.name, "", None)
    figure.add_trace(mesh_trace(mesh, setup.units.scale, color="#c3c9d2", hoverinfo="skip"))
    x, y, z = (_thinned(program.proof.path).T / setup.units.scale).astype("f4")
    figure.add_scatter3d(x=x, y=y, z=z, mode="lines", line={"color": ORANGE, "width": 2}, name="")
    scene = {"aspectmode": "data", "camera": {"eye": {"x": 1.7, "y": -1.5, "z": 1.3}}}
    return figure.update_layout(scene=scene, height=520, margin={"l": 0, "b": 0})


def sheet(name: str, program: Program, mesh: Mesh, setup: Setup) -> Sheet:
    units, proof, rows = setup.units, program.proof, dict(program.instructions)
    rows["Reach"] = f"{units.length(proof.reach)} below the top of the stock, at the most."
    for axis in program.work.axes:
        scale, unit = (units.scale, f" {units.name}") if axis in "XYZ" else (1, "°")
        low, high = (round(value / scale, 3) + 0 for value in program.travel(axis))
        rows[f"{axis} travel"] = f"From {low:g} to {high:g}{unit}"
    rows["Time"] = f"{program.moves.minutes.sum():.1f} minutes at feed, without the rapid moves."
    rows["Worst gouge"] = units.length(proof.gouge.size)
    rows["Most stock left"] = units.length(proof.left.size)
    rows["Tolerance"] = units.length(setup.tolerance)
    title = f"Set-up sheet: {name}.nc, for {setup.control.name}"
    return Sheet(title, CAUTION, rows, _plot(program, mesh, setup))
