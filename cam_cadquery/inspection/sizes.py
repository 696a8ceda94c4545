"""The faces that no follower touches: the ends, a groove's floor, and the outside.

Each is judged by most of its points, so that hubs, pockets and holes do no harm.
"""

from __future__ import annotations

import numpy as np

from ..checks.findings import Notes
from ..core.numerics import Array, dot
from .parts import Body, Part
from .reference import Located, Reference, Role

_FEWEST = 8
_LEVEL = 0.999


def _nearest_level(heights: Array, window: float) -> Array:
    """Of the planes that each hold a tenth of the heights, those of the one nearest to zero."""
    heights = np.sort(heights)
    held = np.searchsorted(heights, heights + window) - np.searchsorted(heights, heights - window)
    planes = heights[held >= max(len(heights) / 10, _FEWEST)]
    if not len(planes):
        return planes
    return heights[abs(heights - planes[abs(planes).argmin()]) < 2 * window]


def end_heights(reference: Reference, at: Located, facing: Array | None) -> list[Array]:
    """How far points of each end stand out, the lower end first."""
    found = []
    for way, level in zip((-1, 1), reference.box[:, 2], strict=True):
        heights = way * (at.points[:, 2] - level)
        own = (at.roles == Role.END) & (way * at.normals[:, 2] > 0)
        if facing is not None:
            # A flange that overhangs the cam shows the cam's end by its underside.
            under = (way * facing[:, 2] < -_LEVEL) & (abs(heights) < reference.far)
            own = (way * facing[:, 2] > _LEVEL) | (under & (at.distances > reference.sag))
        found.append(_nearest_level(heights[own], reference.far / 4))
    return found


def slide_along_axis(reference: Reference, part: Part) -> float:
    """How far a plate of the right width stands from its place along Z, which is no fault."""
    if not isinstance(part, Body) or not reference.gauges[0].heights or reference.area(Role.FLOOR):
        return 0.0
    low, high = np.sort(part.surface.mesh.points[:, 2])[[0, -1]] - reference.box[:, 2]
    return float(low) if abs(high - low) < abs(low) / 10 else 0.0


def _worst_quartile(heights: Array) -> float:
    quartiles = np.quantile(heights, [0.25, 0.75])
    return float(quartiles[abs(quartiles).argmax()])


def _has_both_ends(reference: Reference) -> bool:
    upward = reference.surface.mesh.area_vectors[reference.roles == Role.END, 2]
    return bool((upward > 0).any() and (upward < 0).any())


def note_size(
    notes: Notes, code: str, name: str, found: float, designed: float, allowed: float
) -> None:
    notes.figure(name, found, "mm")
    if abs(found - designed) > allowed:
        length = notes.units.length
        notes.error(
            code,
            f"the {name.replace('_', ' ')} is {length(abs(found - designed))} too "
            f"{'large' if found > designed else 'small'}: the design has {length(designed)}.",
        )


def _note_width(notes: Notes, reference: Reference, ends: list[Array], tolerance: float) -> None:
    designed, name = float(np.ptp(reference.box[:, 2])), "width"
    if not reference.gauges[0].heights:
        name = "length"
    middles = [float(np.median(heights)) for heights in ends]
    note_size(notes, "width", name, designed + sum(middles), designed, tolerance)
    uneven = max(abs(_worst_quartile(one - np.median(one))) for one in ends)
    if uneven > tolerance:
        notes.error(
            "width",
            f"an end of the part is not flat and square to the axis, by "
            f"{notes.units.length(uneven)} or more.",
        )


def note_faces(
    notes: Notes,
    reference: Reference,
    part: Part,
    at: Located,
    facing: Array | None,
    tolerance: float,
) -> list[str]:
    """Returns what a scan does not show."""
    unseen = []
    if _has_both_ends(reference):
        if all(map(len, ends := end_heights(reference, at, facing))):
            _note_width(notes, reference, ends, tolerance)
        elif part.whole:
            notes.error("width", "an end of the part is far from flat and square to the axis.")
        else:
            unseen.append("both ends")
    for role, words in ((Role.FLOOR, "groove's floor"), (Role.OUTSIDE, "outside")):
        if not reference.area(role):
            continue
        own, code = at.roles == role, role.name.lower()
        own &= (
            dot(facing, at.normals) > 0.9
            if facing is not None
            else at.distances < 3 * reference.far
        )
        if isinstance(part, Body) and part.whole:
            # Points crowd on small faces, so a body is judged from the design's side, by area.
            points, normals = reference.samples(400, role)
            feet = part.surface.nearest(points)
            there = (dot(feet.normals, normals) > 0.9) & ~feet.beside
            if there.mean() < 0.5:
                notes.error(code, f"most of the {words} is missing, or far from its place.")
                continue
            heights = reference.locate(part.onto_faces(points[there])).heights
        elif own.sum() >= _FEWEST:
            heights = at.heights[own]
        else:
            unseen.append(f"the {words}")
            continue
        notes.figure(f"{code}_error", error := _worst_quartile(heights), "mm")
        if abs(error) > max(tolerance, reference.precision):
            excess = "too much" if error > 0 else "too little"
            notes.error(
                code, f"the {words} has {notes.units.length(abs(error))} {excess} material."
            )
    return unseen
