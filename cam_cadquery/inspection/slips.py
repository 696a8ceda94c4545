"""The common slips that make a sound part miss its follower: scale, place and mirroring."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from ..core.numerics import Array, norm, rotate_z
from .parts import Part, moved
from .placing import find_pose
from .reference import Reference, Role

Slip = tuple[str, str]
"""A code and a message."""

_SCALES = {
    1 / 25.4: ("it is in inches", "in"),
    25.4: ("millimetres were taken for inches", ""),
    1 / 0.0254: ("it is in thousandths of an inch", "thou"),
    1e-3: ("it is in metres", "m"),
    0.1: ("it is in centimetres", "cm"),
    1e3: ("it is in microns, or millimetres were taken for metres", "um"),
}


def _spread(points: Array) -> float:
    return float(np.median(norm(points - points.mean(axis=0))))


def _scale_slip(ratio: float, part: Part, usual: float | None = None) -> Slip:
    cause, unit = _SCALES[usual] if usual else ("", "")
    way_out = "Export it in millimetres, at full size."
    if unit and not part.exact:
        way_out = f"Give --unit {unit}."
    size = f"about {usual:.4g}" if usual else f"{ratio:.4g}"
    return "scale", (
        f"the part is at the wrong scale: {size} times the design's size"
        f"{cause and ', as if ' + cause}. {way_out}"
    )


def wrong_unit(reference: Reference, part: Part) -> Slip | None:
    """Whatever the part's pose."""
    ratio = max(_spread(part.spread(2000)) / _spread(reference.samples(2000)[0]), 1e-12)
    usual = min(_SCALES, key=lambda scale: abs(np.log(ratio / scale)))
    return _scale_slip(ratio, part, usual) if abs(np.log(ratio / usual)) < 0.45 else None


def _misfit(reference: Reference, points: Array, probe: float) -> float:
    """The distance that most points by the flanks keep within."""
    at = reference.locate(points, probe)
    distances = at.distances[(at.roles == Role.FLANK) | (at.distances > reference.far)]
    return float(np.quantile(distances, 0.8)) if len(distances) > 20 else np.inf


def _guesses(reference: Reference, points: Array) -> Iterator[tuple[str, Array]]:
    """What may have happened to the part, and the part with that undone."""
    for axis, flip in zip("xyz", 1 - 2 * np.eye(3), strict=True):
        # It is mirrored in its own mid-plane, so that it stays beside the follower.
        lift = [0, 0, reference.box[:, 2].sum() * (axis == "z")]
        story = f"is mirrored in {axis}: it fits once that is undone. Check rotation"
        yield story, points * flip + lift
    for angle in (90, 180, 270):
        yield f"is turned by {angle}° about Z. Export it at cam angle 0", rotate_z(points, -angle)


def find_slip(
    reference: Reference,
    part: Part,
    reverse: Callable[[], Reference | None],
    tolerance: float,
    aligned: bool,
) -> Slip | None:
    """If a common slip explains the misfit: one whose undoing takes most of it away."""
    many = part.spread(20_000 if aligned else 3000)
    points, misfit = many[:3000], _misfit(reference, many[:3000], part.probe)
    enough = min(misfit / 5, max(5 * tolerance, reference.size / 3000))
    if misfit < max(2 * tolerance, 10 * reference.precision):
        # The fault is local, and any guess that keeps the shape would seem to mend it.
        return None

    def fits(other: Reference, moved: Array) -> bool:
        return _misfit(other, moved, part.probe) < enough

    if aligned:
        mirrored = many * [1, 1, -1]
        pose = find_pose(reference, part, tolerance, mirrored)
        if fits(reference, moved(mirrored[:3000], pose)):
            return "mirrored", (
                "the part is the design's mirror image, which no pose mends. Check rotation, and "
                "that the scan's axes are right-handed."
            )
        return None
    ratio = float(np.hypot(*many.T[:2]).max() / reference.surface.mesh.reach)
    for scale in (ratio, *(round(ratio, digits) for digits in (2, 3))):
        if abs(scale - 1) > 1e-3 and scale and fits(reference, points / scale):
            return _scale_slip(scale, part)
    low, high = reference.box[:, 2]
    if not ((points[:, 2] > low) & (points[:, 2] < high)).any():
        return "place", (
            "the part has no material where the follower runs. Place it as build does, with its "
            "axis along Z, or add --align."
        )
    if misfit > reference.size / 3000 and (other := reverse()) and fits(other, points):
        return "mirrored", (
            "the part is reversed, or mirrored: it fits the other sense of rotation. "
            "Check rotation, and which side of the part faces +Z."
        )
    for story, undone in _guesses(reference, points):
        if fits(reference, undone):
            return "mirrored" if "mirrored" in story else "turned", f"the part {story}."
    return None
