"""An inspection as plots: a colour map on the part, the flanks' deviation, and the travel's."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go
from scipy.spatial import KDTree

from ....checks.findings import Check, of_one_track, track_prefix
from ....core.numerics import Z_AXIS, Array, norm, unit
from ....core.units import Units
from ....inspection.flanks import Reading
from ....inspection.gauge import IN_PLANE
from ....inspection.parts import some_rows
from ....inspection.reference import Reference
from ....inspection.verify import Inspection
from ....meshes.mesh import Mesh
from .figures import BLUE, ORANGE, RED, add_dots, add_line, mark, mesh_trace, new_figure

_CELLS = 60
_MOST_DOTS = 3000
_COLOURS = "#1e3a8a", "#3b9be0", "#7fd1c0", "#5dbb63", "#c9dc5a", "#f6a623", "#9b1c1c"


def _cells(reference: Reference) -> Array:
    """The design's triangles (n, 3, 3), halved on their longest sides until all are small."""
    corners, done = reference.surface.mesh.corners, []
    while len(corners):
        sides = norm(corners - np.roll(corners, -1, axis=1))
        long = sides.max(axis=1) > reference.size / _CELLS
        done.append(corners[~long])
        order = (sides[long].argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(corners[long], order[..., None], axis=1).transpose(1, 0, 2)
        corners = np.concatenate(
            [np.stack([a, (a + b) / 2, c], 1), np.stack([(a + b) / 2, b, c], 1)]
        )
    return np.concatenate(done)


def _cell_heights(mesh: Mesh, reference: Reference, reading: Reading) -> Array:
    """Each cell's nearest point, or the worst that falls in it; NaN where none is near."""
    at, areas = reading.judged, mesh.area_vectors
    # The normals keep the faces on each side of an edge apart.
    weight = 3 * reference.size / _CELLS
    normals = areas / norm(areas).clip(1e-300)[:, None]
    cells = np.hstack([mesh.corners.mean(axis=1), weight * normals])
    order = np.argsort(abs(at.heights))
    rows = np.union1d(some_rows(len(at), 100_000), order[-5000:])
    rows = rows[np.argsort(abs(at.heights[rows]))]
    points, heights = np.hstack([at.feet[rows], weight * at.normals[rows]]), at.heights[rows]
    spacing = reading.figures["point_spacing"][0]
    reach = weight if reading.facing is not None else max(2.5 * spacing, weight / 3)
    nearest = KDTree(points).query(cells, distance_upper_bound=reach, workers=-1)[1]
    found = np.append(heights, np.nan)[nearest]
    found[KDTree(cells).query(points, workers=-1)[1]] = heights
    return found


def _colour_map(inspection: Inspection, reading: Reading, units: Units) -> go.Figure:
    reference, tolerance = inspection.reference, inspection.tolerance / units.scale
    mesh = Mesh.welded(_cells(reference))
    heights = _cell_heights(mesh, reference, reading) / units.scale
    seen, faults = np.isfinite(heights), reading.cuts + reading.gaps
    worst = max(2 * tolerance, *(fault.size / units.scale for fault in faults))
    # Greens are within tolerance. The colours step there, so that the verdict shows.
    edge = 0.5 * tolerance / worst
    stops = 0, 0.5 - edge, 0.5 - edge, 0.5, 0.5 + edge, 0.5 + edge, 1
    figure = new_figure("deviation: positive where there is too much", units.name, "", None)
    figure.add_trace(
        mesh_trace(
            Mesh.welded(mesh.corners[seen]),
            units.scale,
            intensity=heights[seen].astype("f4"),
            intensitymode="cell",
            colorscale=list(zip(stops, _COLOURS, strict=True)),
            cmin=-worst,
            cmax=worst,
            colorbar={"thickness": 14, "exponentformat": "e", "len": 0.8},
            name="measured",
        )
    )
    if not seen.all():
        look = {"color": "#c3c9d2", "name": "no points", "showlegend": True, "hoverinfo": "name"}
        figure.add_trace(mesh_trace(Mesh.welded(mesh.corners[~seen]), units.scale, **look))
    if places := [one.point for one in faults if one.size > inspection.tolerance]:
        x, y, z = np.transpose(places) / units.scale
        ring = {"size": 9, "symbol": "circle-open", "color": "black"}
        figure.add_scatter3d(x=x, y=y, z=z, mode="markers", marker=ring, name="worst place")
    # The view opens on the worst place.
    place = np.array([max(faults, key=lambda fault: fault.size).point]) + 1e-9
    outward, normal = unit(place[0] * IN_PLANE), reference.locate(place).normals[0]
    eye = 2.7 * unit(1.5 * outward + normal + np.copysign(0.9, normal[2] + 0.1) * Z_AXIS)
    scene = {"aspectmode": "data", "camera": {"eye": dict(zip("xyz", eye.tolist(), strict=True))}}
    return figure.update_layout(scene=scene, height=520, margin={"l": 0, "b": 0}, showlegend=True)


def _flank_plot(inspection: Inspection, reading: Reading, track: int, units: Units) -> go.Figure:
    reference = inspection.reference
    drives = np.array([bool(gauge.drive) for gauge in reference.gauges])
    own = (drives & (reference.track_of == track))[reading.gauges]
    gauge = reference.tracks[track][0]
    assert gauge.drive
    motion, heights = gauge.drive.linkage.motion, reading.gauged.heights[own] / units.scale
    angles = reading.approach.angles[own] / gauge.pace
    rows = np.union1d(some_rows(len(heights), _MOST_DOTS), np.argsort(-abs(heights))[:300])
    figure = new_figure("flank deviation", units.name, "Cam angle (°)", motion.window)
    add_dots(
        figure, angles[rows] % 360 if motion.cyclic else angles[rows], heights[rows], "points", 3
    )
    for way in (1, -1):
        level = np.full(2, way * inspection.tolerance / units.scale)
        add_line(figure, np.array(motion.window), level, "tolerance", RED, dash="dash", width=1.3)
    figure.data[-1].showlegend = False
    return figure


def _travel_plots(check: Check) -> dict[str, go.Figure]:
    plots = {}
    for name in ("travel_error", "travel_error_less_phase"):
        flanks = {"lifting flank": (name, BLUE), "returning flank": (f"return_{name}", ORANGE)}
        for label, (curve, colour) in flanks.items():
            if curve in check.curves:
                angles, values = check.curves[curve]
                if name not in plots:
                    window = angles[0], angles[-1]
                    plots[name] = new_figure(name, check.units[curve], "Cam angle (°)", window)
                add_line(plots[name], angles, values, label, colour)
        if name in plots:
            mark(plots[name], check, name)
    return plots


def inspection_plots(inspection: Inspection, units: Units) -> dict[str, go.Figure]:
    if not (reading := inspection.reading):
        return {}
    plots, count = {"map": _colour_map(inspection, reading, units)}, len(reading.cuts)
    for track in range(count):
        prefix = track_prefix(track, count)
        own = {"flank": _flank_plot(inspection, reading, track, units)}
        for name, figure in (own | _travel_plots(of_one_track(inspection.check, prefix))).items():
            figure.layout.title.text += f", track {track + 1}" if prefix else ""
            plots[prefix + name] = figure
    return plots
