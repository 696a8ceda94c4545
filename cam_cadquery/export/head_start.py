"""A cold build on two cores. The kernel takes seconds to load, and most work needs none."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable
from contextlib import suppress
from importlib import import_module
from typing import Any

from ..core.beside import beside
from ..core.errors import CamError
from ..mechanisms.base import Mechanism
from .formats import format_module

Made = dict[str, dict[str, bytes]]
"""The files of each format."""

_WITHOUT_KERNEL = ("csv", "dxf", "svg", "probe")
# These share the finest mesh, which takes as long as all the others together.
_MESHED = ("stl", "dynamics")


def _load_kernel(freeze: bool) -> None:
    # All that it makes lives to the end, so collecting meanwhile is in vain.
    gc.disable()
    try:
        import_module("..solids", __package__)
    finally:
        if freeze:
            gc.freeze()
        gc.enable()


def head_start(
    mechanism: Mechanism, name: str, formats: list[str], progress: Callable[[str], object]
) -> Made:
    """Whatever goes wrong here is left out, and comes to light when the build does it again."""

    def made(some: Iterable[str]) -> Made:
        return {one: format_module(one).files(mechanism, name) for one in some}

    drawn = mechanism.flat and not (mechanism.settings.machining or mechanism.made_parts())
    light = [one for one in formats if one in _WITHOUT_KERNEL or (one == "report" and drawn)]
    if light == formats:
        return {}

    def before_the_kernel() -> tuple[list[dict[str, Any]], Made]:
        return [track.results() for track in mechanism.tracks], made(light)

    with beside(before_the_kernel) as result:
        progress("loading CadQuery")
        # A frozen design is never freed, and libigl would call its proof's tree a leak at exit.
        _load_kernel(freeze=not mechanism.settings.machining)
        results, found = result() or ([], {})
    for track, own in zip(mechanism.tracks, results, strict=False):
        vars(track).update(own)
    meshed = [one for one in formats if one in _MESHED]
    # A report needs the programs, which this process must have too.
    kept = ("gcode", "report") if mechanism.settings.machining else ("gcode",)
    others = [one for one in formats if one not in (*light, *meshed, *kept)]
    if meshed and others and not drawn:
        progress("solids and meshes")
        with suppress(CamError):
            mechanism.solids  # noqa: B018
            with beside(lambda: made(others)) as rest:
                found |= made(meshed)
                found |= rest() or {}
    return found
