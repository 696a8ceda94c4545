"""NAME.svg: a flat part at true size as seen from +Z, in the arcs that its DXF has."""

from __future__ import annotations

from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from ...core.numerics import Array
from ...mechanisms.base import Mechanism
from ...profiles.arcs import tangent_arcs
from ...profiles.layout import Layout
from ...profiles.outline import Outline, polygon
from ..drawings import Layers, part_drawings
from ..names import earlier_drawings, every_part

# Laser cutters sort their jobs by colour.
_COLORS = {"PROFILE": "#000000", "HOLES": "#0000ff", "GROOVE": "#ff0000"}
_COLORS |= {"BLANK": "#000000", "EDGES": "#0000ff", "CENTRE": "#999999"}
# In millimetres. Many drivers engrave a wider line, and do not cut it.
_HAIRLINE, _MARGIN = 0.02, 2


def _path(outline: Outline, tolerance: float) -> str:
    """SVG's y runs down the page."""
    starts, bulges = tangent_arcs(outline, tolerance)
    steps = [f"M{starts[0].real:.6f} {-starts[0].imag:.6f}"]
    for start, end, bulge in zip(starts, np.roll(starts, -1), bulges, strict=True):
        target = f"{end.real:.6f} {-end.imag:.6f}"
        if abs(bulge * (end - start)) < 1e-7:
            steps.append(f"L{target}")
        else:
            radius = abs(end - start) * (1 + bulge**2) / abs(4 * bulge)
            steps.append(f"A{radius:.6f} {radius:.6f} 0 0 {int(bulge < 0)} {target}")
    return "".join(steps) + "Z"


def _page(low: Array, high: Array) -> ElementTree.Element:
    """With room for the part of the plane between two corners (x, y)."""
    left, top = np.floor([low[0], -high[1]]) - _MARGIN
    width, height = np.ceil([high[0], -low[1]]) + _MARGIN - (left, top)
    return ElementTree.Element(
        "svg",
        xmlns="http://www.w3.org/2000/svg",
        width=f"{width:g}mm",
        height=f"{height:g}mm",
        viewBox=f"{left:g} {top:g} {width:g} {height:g}",
    )


def _text(page: ElementTree.Element) -> bytes:
    ElementTree.indent(page)
    return ElementTree.tostring(page, "utf-8", xml_declaration=True) + b"\n"


def _layer(page: ElementTree.Element, layer: str, width: float) -> ElementTree.Element:
    style = {"fill": "none", "stroke": _COLORS[layer], "stroke-width": f"{width:g}"}
    return ElementTree.SubElement(page, "g", style, id=layer)


def _drawing(layers: Layers, tolerance: float) -> bytes:
    corners = polygon(layers["PROFILE"][0], 0.1)
    page = _page(corners.min(axis=0), corners.max(axis=0))
    for layer, outlines in layers.items():
        group = _layer(page, layer, _HAIRLINE)
        for outline in outlines:
            ElementTree.SubElement(group, "path", d=_path(outline, tolerance))
    return _text(page)


def _unrolled(layout: Layout) -> bytes:
    """It is to be printed, so its lines can be seen."""
    size, half = layout.width / 55, layout.length / 2
    page = _page(np.array([0, -half - 3.2 * size]), np.array([layout.width, half]))
    groups = {layer: _layer(page, layer, 0.15) for layer in ("BLANK", "EDGES", "CENTRE")}
    for layer, points in [("BLANK", layout.border), *(trace[1:] for trace in layout.traces)]:
        corners = " ".join(f"{point.real:.4f},{-point.imag:.4f}" for point in points.tolist())
        ElementTree.SubElement(groups[layer], "polyline", points=corners)
    style = {"font-family": "sans-serif", "font-size": f"{size:.3g}", "fill": "#c00000"}
    notes = ElementTree.SubElement(page, "g", style, id="NOTE")
    for row, note in enumerate(layout.notes, 1):
        ElementTree.SubElement(notes, "text", x="0", y=f"{half + 1.5 * size * row:.4g}").text = note
    return _text(page)


def files(mechanism: Mechanism, name: str) -> dict[str, bytes]:
    if layout := mechanism.layout():
        return {f"{name}_unrolled.svg": _unrolled(layout)}
    drawings = part_drawings(mechanism, name)
    return {f"{part}.svg": _drawing(layers, tolerance) for part, layers, tolerance in drawings}


def earlier_files(folder: Path, name: str) -> list[str]:
    return [*every_part(name, "svg"), f"{name}_unrolled.svg", *earlier_drawings(folder, "svg")]
