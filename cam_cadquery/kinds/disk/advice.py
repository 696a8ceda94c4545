"""Levers and sizes for a disk cam."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import ClassVar, cast

import numpy as np

from ...advice.adviser import Adviser, Candidate
from ...advice.brief import Brief, follower_class, holding_spring, required_sizes
from ...advice.levers import (
    Lever,
    corner_levers,
    fixed,
    larger,
    longer_spans,
    motion_levers,
    only_if,
    smaller,
    smaller_bore,
    together,
)
from ...checks.vibration import Vibration
from ...core.dotted import Keys, plain_name, value_at
from ...core.errors import CamError, Changes, DesignError
from ...core.rounding import near, next_size, up
from ...core.units import MILLIMETRES
from ...designs.base import unread_mechanism
from ...motion.tables.lift_table import LiftTable
from .checks import disk_bounds
from .edges.eccentric import Eccentric
from .edges.outline import CamOutline
from .followers import (
    OscillatingFlat,
    OscillatingRoller,
    Swinging,
    TranslatingFlat,
    TranslatingRoller,
)
from .forms.advice import (
    FORM_COMMENTS,
    bearing_width,
    form_sizes,
    groove_levers,
    plate_widths,
    return_levers,
)
from .keys import DiskCam
from .profile import DiskProfile
from .track import DiskTrack

_FOLLOWERS = (TranslatingRoller, TranslatingFlat, OscillatingRoller, OscillatingFlat)
_ROLLER_SHARES = {
    "follower.radius": 1,
    "follower.arm_length": 0.1,
    "follower.pivot_distance": 0.08,
    "width": 0.8,
    "groove_depth": 0.8,
    "bore": 0.4,
    "base_radius": 0.25,
    "outer_radius": 0.08,
    "return_follower.spacing": 0.08,
}
# The codes of the findings, for the names of the limits.
_CODES = {"convex_radius": "curvature", "rib_thickness": "thin_wall"}


def _lead(brief: Brief) -> DiskTrack:
    return cast(DiskTrack, brief.track).lead


def _places(brief: Brief, base: float, roller: float, swing: float) -> Iterator[Changes]:
    """Where to put a pivot. An arm stands square to the cam's radius at mid-stroke."""
    follower, stroke = brief.design.follower, math.radians(swing)
    placed = getattr(follower, "pivot", None)
    pivot = follower.distance if placed else brief.given("follower.pivot_distance")
    if isinstance(follower, OscillatingFlat):
        for distance in [pivot] if pivot else [next_size(one * base) for one in (2, 2.6, 3.5)]:
            yield {} if placed else {"follower.pivot_distance": distance}
    elif isinstance(follower, OscillatingRoller):
        prime = base + roller
        arms = [next_size(share * prime) for share in (1.5, 1)]
        if pivot:
            # The arm, the pivot's distance and the radius at mid-stroke make a right triangle.
            square = np.roots([1 + stroke**2 / 4, prime * stroke, prime**2 - pivot**2]).real.max()
            arms = [near(square)] if square > 0 else []
        for arm in (
            [brief.given("follower.arm_length")] if brief.given("follower.arm_length") else arms
        ):
            distance = pivot or near(math.hypot(arm, prime + arm * stroke / 2))
            yield {"follower.arm_length": arm} | (
                {} if placed else {"follower.pivot_distance": distance}
            )
    else:
        yield {}


def _profile(brief: Brief, keys: Changes) -> DiskProfile | None:
    """None if the follower cannot reach."""
    track, scale = _lead(brief), brief.scale
    sizes = {
        key.removeprefix("follower."): scale * one
        for key, one in keys.items()
        if key.startswith("follower.")
    }
    profile = DiskProfile(
        follower=track.follower.model_copy(update=sizes),
        motion=track.motion,
        sense=track.settings.sense,
        base_radius=scale * keys["base_radius"],
        width=scale * bearing_width(brief, keys["width"]),
        clearance=track.settings.clearance,
        second=track.second,
    )
    low, high = profile.base_range
    return profile if low < profile.base_radius < high else None


def _margins_of(track: DiskTrack, profile: DiskProfile) -> dict[str, float]:
    """The margins of automatic sizing, on a coarse grid."""
    limits = track.settings.limits
    limits = limits.model_copy(update={"convex_radius": disk_bounds(profile, limits).convex_radius})
    demands, angles = replace(track.demands, limits=limits), track.motion.grid[::4]
    found = demands.of_size(profile, angles) | demands.of_motion(profile, angles)
    # These are exact but for the grid, so the doubt that other kinds' estimates get is taken back.
    return {_CODES.get(name, name): 20 * float(values.min()) for name, values in found.items()}


def _spring(brief: Brief) -> Changes:
    return holding_spring(brief) if brief.design.form == "plate" else {}


def _edge_radii(brief: Brief) -> list[tuple[Changes, float, float]]:
    """Each base circle to try, with the cam's least and mean radius."""
    motion = brief.design.motion
    if isinstance(motion, CamOutline):
        radii = abs(_lead(brief).edge.samples.points) / brief.scale
        return [({}, radii.min(), (radii.min() + radii.max()) / 2)]
    least = max(motion.eccentricity, brief.bore_reach, brief.given("follower.radius") or 0)
    bases = brief.sizes("base_radius", least, 20 * least)
    return [({"base_radius": base}, base, base + motion.eccentricity) for base in bases]


def _candidates_on_edge(brief: Brief) -> Iterator[Candidate]:
    """Where the edge is given, the motion differs with each follower."""
    has_roller = bool(getattr(brief.design.follower, "radius", 0))
    for size, least, mean in _edge_radii(brief):
        for roller in brief.roller_radii(least / 8, least / 2)[:6] if has_roller else [0]:
            widths = plate_widths(brief, max(roller, least / 5))
            sizes = size | ({"follower.radius": roller} if has_roller else {})
            for place in _places(brief, mean, roller, 0):
                for width in widths:
                    keys = sizes | {"width": width} | place
                    with suppress(DesignError):
                        keys |= _spring(Brief(brief.keys, brief.design.replace(**keys)))
                        track = _lead(Brief(keys, brief.design.replace(**keys)))
                        yield Candidate(keys, _margins_of(track, track.profile))


def _smoother_table(design: DiskCam) -> Lever:
    """Noise that the fit must follow can undercut a cam."""
    if not isinstance(design.motion, LiftTable | CamOutline):
        return fixed({})
    usual = design.motion.smoothing or 0.01 / MILLIMETRES[design.units]

    def change(factor: float) -> Changes:
        # Beyond half a per cent of the stroke, smoothing makes another cam.
        track = unread_mechanism(design).tracks[0]
        most = track.motion.range[1] / 200 / (1 if track.turns else MILLIMETRES[design.units])
        return {"motion.smoothing": up(usual * factor)} if usual * factor <= most else {}

    return Lever("a larger motion.smoothing", change, most=6)


def _jump_levers(design: DiskCam) -> list[Lever]:
    """A stiffer train floats later, but rebounds sooner from the ramp."""

    @cache
    def rebounds() -> bool:
        track = cast(DiskTrack, unread_mechanism(design).tracks[0])
        return Vibration(track.settings.duty(track.profile.linkage)).rebounds

    ramps = ("motion.ramp_velocity", "motion.opening.ramp_velocity")
    return [
        larger(design, "load.spring_preload"),
        *(only_if(rebounds, smaller(design, key)) for key in ramps),
        only_if(lambda: not rebounds(), larger(design, "load.stiffness")),
        smaller(design, "rpm"),
    ]


class DiskAdviser(Adviser):
    trial_seconds = 0.012
    comments: ClassVar = {
        "base_radius": "of the circle that the follower touches at its lowest",
        "width": "the part spans z = 0 to width",
        "follower.radius": "of the roller",
        "follower.arm_length": "from the pivot to the roller's centre",
        "follower.pivot_distance": "from the cam's axis to the pivot",
        **FORM_COMMENTS,
    }

    def levers(self, design: DiskCam) -> dict[str, list[Lever]]:
        base, slimmer = larger(design, "base_radius", most=20), smaller(design, "follower.radius")
        copied = isinstance(design.motion, CamOutline)
        # The size of a copied cam is its outline's.
        base, lesser = (fixed({}),) * 2 if copied else (base, smaller(design, "base_radius"))
        pivot, slower = larger(design, "follower.pivot_distance"), longer_spans(design)
        lengths = ["follower.pivot_distance", "follower.arm_length"]
        whole = larger(design, *(lengths if copied else ["base_radius", *lengths]), most=10)
        (rim, floor), (grown, moved) = groove_levers(design), return_levers(design, base)
        arm = [
            *moved,
            pivot,
            smaller(design, "follower.pivot_distance"),
            larger(design, "follower.arm_length"),
            smaller(design, "follower.arm_length"),
        ]
        bends = [
            *grown,
            base,
            slimmer,
            *arm,
            whole,
            slower,
            _smoother_table(design),
        ]
        # A flat face on an arm needs both: its cam grows sharper with the pivot's distance.
        bends += [
            together(slower, base),
            together(slower, smaller(design, "follower.pivot_distance")),
        ]
        walls = [*smaller_bore(design), *grown, base, whole, *moved]
        square = [
            smaller(design, f"follower.{key}") for key in ("offset", "face_angle", "face_offset")
        ]
        return {
            "design": [slimmer, *arm, slower],
            "reach": [base, lesser, *arm, *square],
            **corner_levers(design),
            # On a copied edge, the velocity jumps where the roller bridges a hollow.
            **({"velocity_jump": [slimmer]} if copied else {}),
            "undercut": bends,
            "bore": walls,
            "rim": rim,
            "floor": floor,
            "curvature": [_smoother_table(design)] if copied else bends,
            "hollow": [slimmer],
            "cutter_radius": [slimmer] if copied else [base, whole, slower],
            "thin_wall": [*rim, *floor, *walls],
            "pressure_angle": [*grown, base, *arm, *square, slower],
            "pivot": [pivot, lesser],
            "contact_stress": [
                larger(design, "width", "groove_depth")
                if design.groove_depth
                else larger(design, "width"),
                larger(design, "follower.radius"),
                base,
            ],
            "tappet_diameter": [smaller(design, "width", most=2)],
            "seating": [
                smaller(design, "motion.ramp_velocity"),
                smaller(design, "valve.lash", most=10),
                smaller(design, "rpm"),
            ],
            **motion_levers(design),
            "jump": _jump_levers(design),
        }

    def concessions(self, design: DiskCam) -> list[Changes]:
        """Trimming, unless it takes over half the stroke."""
        with suppress(CamError):
            figures = (
                {} if design.trim else unread_mechanism(design.replace(trim=True)).check.figures
            )
            if figures.get("lost_travel", math.inf) < figures.get("stroke", 0) / 2:
                return [{"trim": True}]
        return []

    def placeholders(self, keys: Keys) -> Changes:
        follower = follower_class(keys, _FOLLOWERS)
        sizes = required_sizes(follower, "follower.") | {"base_radius": "auto", "width": 0.001}
        if value_at(keys, "follower.pivot") is None and issubclass(follower, Swinging):
            sizes["follower.pivot_distance"] = 1
        if plain_name(value_at(keys, "motion.type")) == "eccentric" or value_at(keys, "trim"):
            sizes["base_radius"] = 1
        # A knife edge's name says its radius.
        name = plain_name(value_at(keys, "follower.type"))
        return {
            key: one
            for key, one in sizes.items()
            if not ("knife" in name and key == "follower.radius")
        }

    def candidates(self, brief: Brief) -> Iterator[Candidate]:
        if isinstance(brief.design.motion, CamOutline | Eccentric):
            yield from _candidates_on_edge(brief)
            return
        pivot = getattr(brief.design.follower, "pivot", None)
        known = pivot and not any(map(brief.given, _ROLLER_SHARES))
        nominal = 0.08 * math.hypot(*pivot or ()) if known else brief.nominal_roller(_ROLLER_SHARES)
        spring = _spring(brief)
        if spring:
            brief = Brief(brief.keys, brief.design.replace(**spring))
        has_roller = bool(getattr(brief.design.follower, "radius", 0))
        given = brief.given("follower.radius")
        least = max(given / 2 if given else 1.6 * nominal, brief.bore_reach)
        stroke = 0 if brief.track.turns else brief.track.motion.range[1] / brief.scale
        for base in brief.sizes("base_radius", least, 40 * max(least, nominal, stroke)):
            # A roller is kept within half the base radius, as is customary.
            smallest = base / 40 if brief.given("base_radius") else 0.8 * nominal
            for roller in brief.roller_radii(smallest, base / 2)[:10] if has_roller else [0]:
                widths = plate_widths(brief, max(roller or nominal, base / 5))
                sizes = {"follower.radius": roller} if has_roller else {}
                for place in _places(brief, base, roller, brief.track.motion.range[1]):
                    for width in widths:
                        keys = {"base_radius": base, "width": width} | sizes | place
                        if profile := _profile(brief, keys):
                            margins = _margins_of(_lead(brief), profile)
                            if min(margins.values()) > -0.2:
                                keys |= form_sizes(brief, profile, width)
                            yield Candidate(keys | spring, margins)
