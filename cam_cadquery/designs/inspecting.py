"""`verify`, from its arguments to its files."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ..checks.findings import Check, Notes
from ..core.schema import Number, checked
from ..export.folder import write_files
from ..inspection.files import read_part
from ..inspection.reference import Reference
from ..inspection.verify import Inspector
from .base import Design, mechanism_of


def _reversed(design: Design, solid: int) -> Reference | None:
    """That of the other sense of rotation, if such a cam can work."""
    other = mechanism_of(design.replace(rotation="cw" if design.rotation == "ccw" else "ccw"))
    return other.references[solid] if other.faults.ok else None


def inspect(
    design: Design,
    source: Any,
    tolerance: float | None,
    align: bool,
    unit: str | None,
    probe_radius: float,
    report: str | os.PathLike[str] | None,
    progress: Callable[[str], object] = str,
) -> Check:
    mechanism = mechanism_of(design)
    settings, scale = mechanism.settings, mechanism.settings.units.scale
    if tolerance is not None:
        tolerance = scale * checked("tolerance", tolerance, Number(0, 1000, above=True))
    probe = scale * checked("probe_radius", probe_radius, Number(0, 1000))
    name = Path(source).name if isinstance(source, str | os.PathLike) else "the part"
    progress(f"reading {name}")
    part = read_part(source, unit, probe)
    mechanism.require()
    inspection = Inspector(
        references=mechanism.references,
        reverse=partial(_reversed, design),
        tolerance=tolerance
        or (settings.stated_tolerance if part.exact else settings.mesh_tolerance),
        align=bool(align),
        new_notes=partial(Notes, settings.units, mechanism.tracks[0].cyclic),
        progress=progress,
    ).inspect(part)
    if report is not None:
        from ..export.inspection import files

        progress("writing the report")
        write_files(Path(report).parent, files(mechanism, inspection, name, Path(report)))
    return inspection.check
