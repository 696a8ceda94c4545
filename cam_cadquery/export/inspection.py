"""The report of `verify`, to hand over with the part: a page and its CSV files."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import tomli_w

from ..inspection.parts import some_rows
from ..inspection.reference import Role
from ..inspection.verify import Inspection
from ..mechanisms.base import Mechanism
from .formats.csv import column_name, table
from .formats.report.deviations import inspection_plots
from .formats.report.page import page

_MOST_ROWS = 100_000


def _points(inspection: Inspection, scale: float, unit: str) -> bytes:
    """In the design's frame. Of very many, the worst and a share of the rest."""
    lines = [f"x_{unit},y_{unit},z_{unit},deviation_{unit},face"]
    if inspection.reading:
        at = inspection.reading.judged
        worst = np.argsort(-abs(at.heights) * (at.roles == Role.FLANK))[: _MOST_ROWS // 10]
        at = at[np.union1d(worst, some_rows(len(at), _MOST_ROWS))]
        names = [role.name.lower() for role in Role]
        rows = (np.column_stack([at.points, at.heights]) / scale).tolist()
        for (x, y, z, height), role in zip(rows, at.roles.tolist(), strict=True):
            lines.append(f"{x:.7g},{y:.7g},{z:.7g},{height:.4g},{names[role]}")
    return "\n".join([*lines, ""]).encode()


def files(mechanism: Mechanism, inspection: Inspection, part: str, path: Path) -> dict[str, bytes]:
    check, units = inspection.check, mechanism.settings.units
    verdict = (
        f"{'Fits' if check.ok else 'Does not fit'} within {units.length(inspection.tolerance)}"
    )
    if not inspection.reading:
        verdict = "Could not be judged"
    if check.ok and (count := len(check.findings)):
        verdict += f", with {count} warning{'s' if count > 1 else ''}"
    values, plots = tomli_w.dumps(mechanism.keys, indent=2), inspection_plots(inspection, units)
    columns = {"angle_deg": next(iter(check.curves.values()), [np.zeros(0)])[0]}
    columns |= {
        column_name(name, check.units[name]): one for name, (_, one) in check.curves.items()
    }
    stem = path.stem if path.suffix.lower() in (".html", ".htm") else path.name
    name = path.name if stem != path.name else f"{stem}.html"
    return {
        name: page(part, verdict, check, plots, values=values).encode(errors="replace"),
        f"{stem}.csv": table(columns).replace(b"nan", b""),
        f"{stem}_points.csv": _points(inspection, units.scale, units.name),
    }
