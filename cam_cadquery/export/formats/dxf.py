"""NAME.dxf: a flat part as tangent arcs and circles, in millimetres.

Readers take every layer, even one that is switched off, so the pitch curve has a file of its own.
A barrel cam has NAME_unrolled.dxf instead.
"""

from __future__ import annotations

import io
from pathlib import Path
from typing import Any

from ...mechanisms.base import Mechanism
from ...profiles.arcs import tangent_arcs
from ...profiles.layout import Layout
from ...profiles.outline import Arc
from ..drawings import Layers, part_drawings
from ..names import earlier_drawings, every_part

_COLORS = {"PROFILE": 7, "HOLES": 5, "GROOVE": 1, "PITCH": 8}
_LAYOUT_COLORS = {"BLANK": 7, "EDGES": 5, "CENTRE": 8, "NOTE": 1}


def _new() -> Any:
    import ezdxf.filemanagement
    import ezdxf.units

    return ezdxf.filemanagement.new("R2010", units=ezdxf.units.MM)


def _text(document: Any) -> bytes:
    stream = io.StringIO()
    document.write(stream)
    return bytes(document.encode(stream.getvalue()))


def _unrolled(layout: Layout) -> bytes:
    document = _new()
    space, height = document.modelspace(), layout.width / 90
    for layer, color in _LAYOUT_COLORS.items():
        document.layers.add(layer, color=color)
    for layer, points in [("BLANK", layout.border), *(trace[1:] for trace in layout.traces)]:
        corners = zip(points.real.tolist(), points.imag.tolist(), strict=True)
        space.add_lwpolyline(corners, "xy", dxfattribs={"layer": layer})
    for row, note in enumerate(layout.notes, 1):
        place = 0, -layout.length / 2 - 2 * height * row
        space.add_text(note, height=height, dxfattribs={"layer": "NOTE", "insert": place})
    document.set_modelspace_vport(
        1.2 * max(layout.length, layout.width / 1.5), (layout.width / 2, 0)
    )
    return _text(document)


def _drawing(layers: Layers, tolerance: float) -> bytes:
    document = _new()
    space, size = document.modelspace(), 0.0
    for layer, outlines in layers.items():
        document.layers.add(layer, color=_COLORS[layer])
        for outline in outlines:
            if len(outline) == 1 and isinstance(circle := outline[0], Arc):
                space.add_circle(circle.centre[:2].tolist(), circle.radius, {"layer": layer})
                continue
            starts, bulges = tangent_arcs(outline, tolerance)
            corners = zip(starts.real.tolist(), starts.imag.tolist(), bulges.tolist(), strict=True)
            space.add_lwpolyline(corners, "xyb", close=True, dxfattribs={"layer": layer})
            size = max(size, float(abs(starts).max()))
    space.reset_extents((-size, -size, 0), (size, size, 0))
    document.set_modelspace_vport(2.2 * size)
    return _text(document)


def files(mechanism: Mechanism, name: str) -> dict[str, bytes]:
    if layout := mechanism.layout():
        return {f"{name}_unrolled.dxf": _unrolled(layout)}
    drawings, tolerance = list(part_drawings(mechanism, name)), mechanism.settings.dxf_tolerance
    if curves := mechanism.pitch_curves(tolerance / 10):
        drawings.append((f"{name}_pitch", {"PITCH": curves}, 0.9 * tolerance))
    return {f"{stem}.dxf": _drawing(layers, within) for stem, layers, within in drawings}


def earlier_files(folder: Path, name: str) -> list[str]:
    return [
        *every_part(name, "dxf"),
        f"{name}_pitch.dxf",
        f"{name}_unrolled.dxf",
        *earlier_drawings(folder, "dxf"),
    ]
