"""NAME.html: one file that works offline, for a design that works and for one that does not."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import tomli_w

from ....checks.findings import Check
from ....mechanisms.base import Mechanism
from ...names import part_names
from .page import page
from .plots import design_plots
from .scene import scene

if TYPE_CHECKING:
    from .sheets import Sheet

# The sag of the mesh under a tool path, as a share of the part's size.
_ROUGH = 1 / 2500


def _with_sheets(mechanism: Mechanism, name: str, check: Check) -> tuple[Check, list[Sheet]]:
    if not (check.ok and (job := mechanism.job)):
        return check, []
    from .sheets import sheet

    names = part_names(name, len(job.works))
    if isinstance(outcome := job.outcome(names), Check):
        return replace(check, findings=check.findings + outcome.findings), []
    parts = zip(
        names,
        outcome,
        mechanism.tessellate(_ROUGH * mechanism.solids[0].BoundingBox().DiagonalLength),
        strict=True,
    )
    return mechanism.with_machining(check), [sheet(*part, job.setup) for part in parts]


def html(mechanism: Mechanism, name: str) -> str:
    check = mechanism.advised(mechanism.check)
    verdict = "The cam can work" if check.ok else "The cam cannot work"
    works, (check, sheets) = check.ok, _with_sheets(mechanism, name, check)
    if works and not check.ok:
        verdict += ", but cannot be cut as stated"
    elif works and (count := len(check.findings)):
        verdict += f", with {count} warning{'s' if count > 1 else ''}"
    values = tomli_w.dumps(mechanism.keys, indent=2)
    return page(name, verdict, check, design_plots(mechanism), scene(mechanism), values, sheets)


def files(mechanism: Mechanism, name: str) -> dict[str, bytes]:
    return {f"{name}.html": html(mechanism, name).encode(errors="replace")}
