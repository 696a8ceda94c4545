"""NAME.nc for each part, and NAME_blank.step, for a design with [machining]."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ...mechanisms.base import Mechanism
from ..names import every_part, numbered, part_names

_SIGNATURE = b"written by cam-cadquery"


def prepare(mechanism: Mechanism, name: str, progress: Callable[[str], object]) -> None:
    if job := mechanism.job:
        job.programs(part_names(name, len(job.works)), lambda stage: progress(f"gcode, {stage}"))


def files(mechanism: Mechanism, name: str) -> dict[str, bytes]:
    if not (job := mechanism.job):
        return {}
    from ...solids.step import step_text

    programs = numbered(name, job.programs(part_names(name, len(job.works))))
    blank = step_text(f"{name}_blank", job.works[0].blank(job.setup))
    found = {f"{part}.nc": program.text.encode("ascii") for part, program in programs}
    return found | {f"{name}_blank.step": blank}


def earlier_files(folder: Path, name: str) -> list[str]:
    """Only our own: a shop may keep a program from elsewhere under the same name."""
    found = []
    for program in every_part(name, "nc"):
        with suppress(OSError), (folder / program).open("rb") as file:
            if _SIGNATURE in file.read(200).lower():
                found.append(program)
    return [*found, f"{name}_blank.step"] if found else []
