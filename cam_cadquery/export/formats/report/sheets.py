"""A picture beside a table: a set-up sheet for each program, and a drive's exploded view."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import plotly.graph_objects as go

from ....core.numerics import Z_AXIS, Array, norm
from ....mechanisms.base import Mechanism
from ....meshes.mesh import Mesh
from .figures import ORANGE, mesh_trace, new_figure

if TYPE_CHECKING:
    from ....machining.job import Program
    from ....machining.setup import Setup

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


def _from_above(figure: go.Figure) -> go.Figure:
    scene = {"aspectmode": "data", "camera": {"eye": {"x": 1.9, "y": -1.7, "z": 1.3}}}
    return figure.update_layout(scene=scene, height=520, margin={"l": 0, "b": 0})


def _plot(program: Program, mesh: Mesh, setup: Setup) -> go.Figure:
    figure = new_figure("the path of the cutter's tip", setup.units.name, "", None)
    figure.add_trace(mesh_trace(mesh, setup.units.scale, color="#c3c9d2", hoverinfo="skip"))
    x, y, z = (_thinned(program.proof.path).T / setup.units.scale).astype("f4")
    figure.add_scatter3d(x=x, y=y, z=z, mode="lines", line={"color": ORANGE, "width": 2}, name="")
    return _from_above(figure)


def set_up_sheet(name: str, program: Program, mesh: Mesh, setup: Setup) -> Sheet:
    from ....machining.writing import CAUTION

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


def parts_sheet(mechanism: Mechanism, tolerance: float) -> Sheet:
    units, lifts = mechanism.settings.units, mechanism.lifts()
    figure = new_figure("exploded view", units.name, "", None)
    for body in mechanism.bodies:
        for part in body.parts:
            mesh = mechanism.part_mesh(part, tolerance).moved(body.placement(0))
            mesh = Mesh(mesh.points + lifts.get(part.name, 0) * Z_AXIS, mesh.triangles)
            color = f"rgb{tuple(round(255 * share) for share in part.color)}"
            figure.add_trace(
                mesh_trace(mesh, units.scale, color=color, name=part.name, hoverinfo="name")
            )
    rows = {"To make": ", ".join(["each disc", *(part.name for part in mechanism.made_parts())])}
    for name, (count, size) in mechanism.to_buy().items():
        rows[name.replace("_", " ").capitalize()] = f"{count} of {size}"
    return Sheet("The parts", "", rows, _from_above(figure))
