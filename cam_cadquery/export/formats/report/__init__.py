"""NAME.html: one file that works offline, for a design that works and for one that does not."""

from __future__ import annotations

from dataclasses import replace

import tomli_w

from ....checks.findings import Check
from ....mechanisms.base import Mechanism
from ...names import part_names
from .page import page
from .plots import design_plots
from .scene import scene
from .sheets import Sheet, parts_sheet, set_up_sheet

# The sag of a sheet's meshes, as a share of the part's radius.
_ROUGH = 1 / 1000


def _with_sheets(mechanism: Mechanism, name: str, check: Check) -> tuple[Check, list[Sheet]]:
    if not check.ok:
        return check, []
    rough = _ROUGH * mechanism.tracks[0].gauge.reach
    sheets = [parts_sheet(mechanism, rough)] if mechanism.made_parts() else []
    if not (job := mechanism.job):
        return check, sheets
    names = part_names(name, len(job.works))
    if isinstance(outcome := job.outcome(names), Check):
        return replace(check, findings=check.findings + outcome.findings), sheets
    parts = zip(names, outcome, mechanism.tessellate(rough), strict=True)
    return mechanism.with_machining(check), sheets + [
        set_up_sheet(*one, job.setup) for one in parts
    ]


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
