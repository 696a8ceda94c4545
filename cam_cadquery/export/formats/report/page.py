"""The page round a check, its plots and its moving view."""

from __future__ import annotations

import json
from collections.abc import Sequence
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from ....checks.findings import Check, rows

if TYPE_CHECKING:
    from .sheets import Sheet


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def page(
    name: str,
    verdict: str,
    check: Check,
    plots: dict[str, go.Figure],
    scene: dict[str, Any] | None = None,
    values: str = "",
    sheets: Sequence[Sheet] = (),
) -> str:
    template = jinja2.Environment(autoescape=True, trim_blocks=True).from_string(
        _resource("page.html")
    )
    scripts = ["plots.js", "flat.js", "solid.js", "player.js"] if scene else ["plots.js"]
    plots = plots | {f"path-{number}": one.plot for number, one in enumerate(sheets, 1)}
    return template.render(
        name=name,
        verdict=verdict,
        mood="error" if not check.ok else "warning" if check.findings else "fine",
        findings=sorted(check.findings, key=lambda finding: finding.level),
        figures=rows(check),
        plots={key: json.loads(figure.to_json()) for key, figure in plots.items()},
        scene=scene,
        values=values,
        sheets=sheets,
        style=_resource("page.css"),
        scripts=[get_plotlyjs(), *map(_resource, scripts)],
    )
