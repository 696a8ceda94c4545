"""A design's files: all made in memory first, then written together."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ..core.errors import InputError
from ..core.schema import choose
from ..mechanisms.base import Mechanism
from .folder import write_files
from .formats import FORMATS, format_module

# A colon would write to a hidden stream of another file, and a device's name to the device.
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*]|[. ]$|^(CON|PRN|AUX|NUL|COM[1-9]|LPT[1-9])(\.|$)', re.I)


def chosen_formats(only: str | Iterable[str] | None) -> list[str]:
    """From a list of names, or the same with commas; all formats for None."""
    if only is None:
        return list(FORMATS)
    try:
        names = (
            only
            if isinstance(only, Iterable) and not isinstance(only, str)
            else str(only).split(",")
        )
        return list(dict.fromkeys(choose(name, FORMATS) for name in list(names) or [""]))
    except ValueError as error:
        raise InputError(f"the format {error}") from None


def check_name(name: str) -> None:
    if not name.strip(". ") or any(c in "/\\" or c < " " for c in name) or Path(name).drive:
        raise InputError(f"{name!r} cannot name a file. Use a name without slashes.")
    if sys.platform == "win32" and _NOT_ON_WINDOWS.search(name):
        raise InputError(
            f'{name!r} cannot name a file on Windows. Use a name without < > : " | ? or *, that '
            "does not end in a point or a space, and is not a device's, such as CON."
        )


def build_files(
    mechanism: Mechanism,
    name: str,
    formats: list[str],
    progress: Callable[[str], object] = lambda stage: None,
    made: Mapping[str, dict[str, bytes]] | None = None,
) -> dict[str, bytes]:
    """Some formats may have been `made` already."""
    check_name(name)
    if formats != ["report"]:
        mechanism.require()
    files: dict[str, bytes] = {}
    for format_name in formats:
        progress(format_name)
        if made and format_name in made:
            files |= made[format_name]
            continue
        module = format_module(format_name)
        if hasattr(module, "prepare"):
            module.prepare(mechanism, name, progress)
        files |= module.files(mechanism, name)
    if not files and formats == ["probe"]:
        raise InputError("only a disk cam with a [probe] table has a probe's table. Add one.")
    if not files and formats == ["gcode"]:
        raise InputError(
            "G-code needs a [machining] table. Add one, with cutter_diameter, feed and spindle_rpm."
        )
    if not files and formats == ["parts"]:
        raise InputError("only a cycloid drive with a [housing] table has other parts. Add one.")
    if not files:
        raise InputError(
            "only flat parts and barrel cams have a DXF or an SVG. Choose another format."
        )
    return files


def write_build(
    folder: Path, name: str, formats: list[str], files: dict[str, bytes], works: bool
) -> list[Path]:
    """Unless the design `works`, `files` is its report alone."""
    folder, report, failure = folder / name, f"{name}.html", f"{name}_failed.html"
    if not works:
        # Beside an earlier part, the plain name must stay with that part's own report.
        with suppress(OSError):
            if any(path.name != report for path in folder.iterdir()):
                return write_files(folder, {failure: files[report]})
        return write_files(folder, files)
    outdated = [failure]
    for module in map(format_module, formats):
        if hasattr(module, "earlier_files"):
            outdated += module.earlier_files(folder, name)
    return write_files(folder, files, outdated)
