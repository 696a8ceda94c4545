"""Several designs as one machine."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path

from ..checks.findings import Check
from ..core.errors import CamError, InputError
from ..export.folder import write_files
from .base import Design, mechanism_of


def timing(designs: Mapping[str, Design], folder: str | os.PathLike[str] = "stl_out") -> Check:
    """Write timing.html and timing.csv for designs, by name, whose cams turn together.

    For an intake and an exhaust lobe, the check has their separation and overlap.
    """
    from ..export.timing import timing_files

    if not (
        isinstance(designs, Mapping)
        and designs
        and all(isinstance(one, Design) for one in designs.values())
    ):
        raise InputError('timing() takes designs by name, such as {"jaw": load("jaw.toml")}.')
    mechanisms = {str(name): mechanism_of(design) for name, design in designs.items()}
    for name, mechanism in mechanisms.items():
        try:
            for track in mechanism.tracks:
                track.motion  # noqa: B018
        except CamError as error:
            raise type(error)(f"{name}: {error}") from None
    check, files = timing_files(mechanisms)
    write_files(Path(folder), files)
    return check
