"""Levers and sizes for a parallel indexer."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, cast

import numpy as np

from ...advice.adviser import Adviser, Candidate
from ...advice.brief import Brief, required_sizes
from ...advice.grooves import (
    best_layouts,
    first_roller_count,
    half_pitch,
    in_order_of_merit,
    roller_counts,
    without,
)
from ...advice.levers import (
    Lever,
    corner_levers,
    fixed,
    larger,
    longer_spans,
    motion_levers,
    smaller,
    smaller_bore,
)
from ...checks.loads import Duty
from ...core.dotted import Keys, value_at
from ...core.errors import Changes
from ...core.numerics import Array
from ...core.rounding import down, next_size, tidy
from ...designs.base import unread_mechanism
from .checks import parallel_bounds
from .estimates import estimate
from .keys import ParallelCam
from .profile import ParallelProfile, ParallelTurret
from .track import ParallelTrack

# The hub keeps this share of the centre distance for a shaft, even where no bore is given.
_HUB = 0.15
_ROLLER_SHARES = {
    "follower.radius": 1,
    "width": 0.8,
    "bore": 0.3,
    "follower.pitch_radius": 0.05,
    "follower.center_distance": 0.02,
    "radius": 0.02,
}


def _margins(brief: Brief, profile: ParallelProfile, angles: Array) -> dict[str, float]:
    settings, rough = brief.track.settings, estimate(profile, angles)
    bounds = parallel_bounds(profile, settings.limits)
    margins = {
        "pressure_angle": 1 - rough.pressure_angle / bounds.pressure_angle,
        "curvature": min((rough.convex_radius - bounds.convex_radius) / profile.turret.radius, 1),
    }
    if settings.load and (limit := settings.limits.contact_stress) and min(margins.values()) > -0.2:
        duty = Duty(settings.load, profile.linkage, settings.rpm or 0)
        flank = profile.best_placed(rough.grips, np.where(duty.effort(angles) < 0, -1, 1))
        curvature = flank.contact_curvature(angles)
        stress = duty.forces(angles, flank.touch(angles), profile.width, curvature).stress
        margins["contact_stress"] = 1 - stress.max() / limit
    return margins


def _as_gears_turn(design: ParallelCam) -> Changes:
    """The cam's other sense, if the turret now turns the same way as the cam."""
    profile = cast(ParallelTrack, unread_mechanism(design).tracks[0]).profile
    return {"rotation": "cw" if profile.sense > 0 else "ccw"} if profile.turns_alike else {}


def _layout(brief: Brief, keys: Changes, angles: Array) -> Candidate:
    """The blank is as large as leaves the turret a shaft as thick as a roller, and as the cam's."""
    centre, roller = keys["follower.center_distance"], keys["follower.radius"]
    shaft = brief.either("follower.shaft_diameter", max(2 * roller, brief.given("bore") or 0))
    keys["radius"] = brief.either("radius", down(max(0.99 * centre - shaft / 2, centre / 2)))
    hub = centre - keys["follower.pitch_radius"] - roller - brief.design.clearance
    wall = brief.limit("rib_thickness", roller / 4)
    if hub < (brief.bore_reach + wall if brief.bore_reach else _HUB * centre):
        return Candidate(keys, {"floor": hub / centre - 3})
    if keys["follower.pitch_radius"] < 1.25 * roller + shaft / 2:
        return Candidate(keys, {"rollers": -2})
    usual = cast(ParallelTrack, brief.track).profile
    sizes = {
        key: keys[f"follower.{key}"] * brief.scale
        for key in ("center_distance", "pitch_radius", "radius")
    }
    places = {key: keys[f"follower.{key}"] for key in ("rollers", "start_angle")}
    profile = replace(
        usual,
        turret=usual.turret.model_copy(update=sizes | places),
        radius=keys["radius"] * brief.scale,
        width=keys["width"] * brief.scale,
    )
    return Candidate(keys, _margins(brief, profile, angles))


def _counts(design: ParallelCam) -> list[int]:
    """The numbers of rollers of which a turn advances an even number."""
    return [2 * count for count in roller_counts(design) if 2 <= count <= 24]


class ParallelAdviser(Adviser):
    trial_seconds = 0.012
    steps = (1.05, 1.12, 1.25, 1.45, 1.7, 2.5)
    comments: ClassVar = {
        "radius": "of the blank",
        "width": "of each plate",
        "follower.rollers": "on two decks, in turn",
        "follower.center_distance": "from the cam's axis to the turret's",
        "follower.pitch_radius": "from the turret's axis to the rollers' centres",
        "follower.start_angle": "of the first roller, at zero travel",
        "follower.radius": "of a roller",
    }

    def levers(self, design: ParallelCam) -> dict[str, list[Lever]]:
        slimmer, slower = smaller(design, "follower.radius"), longer_spans(design)
        blank, lesser = larger(design, "radius", most=1.7), smaller(design, "radius", most=2)
        wider = larger(design, "follower.pitch_radius", most=1.7)
        narrower = smaller(design, "follower.pitch_radius", most=1.7)
        whole = larger(design, "radius", "follower.center_distance", "follower.pitch_radius")
        astride = fixed({"follower.start_angle": half_pitch(design.follower.rollers)})
        hub = [*smaller_bore(design), narrower, whole]
        return {
            **corner_levers(design),
            "floor": [narrower, larger(design, "follower.center_distance")],
            "reach": [larger(design, "radius")],
            "rollers": [slimmer, wider],
            "shaft": [lesser],
            "unguided": [
                fixed(_as_gears_turn(design), "the other rotation"),
                blank,
                astride,
                slimmer,
                wider,
                narrower,
                slower,
            ],
            "rib": [slimmer, lesser],
            "bore": hub,
            "curvature": [slimmer, narrower, whole, slower],
            "cutter_radius": [whole],
            "thin_rib": [slimmer, whole],
            "thin_wall": hub,
            "pressure_angle": [blank, wider, narrower, slower],
            "contact_stress": [larger(design, "width"), whole],
            "hub": [lesser],
            **motion_levers(design),
        }

    def placeholders(self, keys: Keys) -> Changes:
        sizes = required_sizes(ParallelCam) | required_sizes(ParallelTurret, "follower.")
        return sizes | {"follower.rollers": min(first_roller_count(ParallelCam, keys, sizes), 48)}

    def easings(self, design: ParallelCam) -> list[Changes]:
        return [_as_gears_turn(design)]

    def redesigns(self, keys: Keys) -> list[Keys]:
        return [without(keys, set(self.comments) - {"width"}, "follower.center_distance")]

    def candidates(self, brief: Brief) -> Iterator[Candidate]:
        # Where the cam's sense is left open, it is the one that suits the turret's.
        sense = {} if value_at(brief.keys, "rotation") else _as_gears_turn(brief.design)
        brief = Brief(brief.keys, brief.design.replace(**sense))
        least, blank = brief.nominal_roller(_ROLLER_SHARES), brief.given("radius")
        counts = (
            [brief.given("follower.rollers")]
            if brief.given("follower.rollers")
            else _counts(brief.design)
        )
        counts = counts[:3] if brief.track.motion.advance or len(counts) == 1 else [4, 6, 8]
        low, high = (1.1 * blank, 1.6 * blank) if blank else (6 * least, 120 * least)
        centres = brief.sizes("follower.center_distance", low, high)
        is_fixed = bool(blank or brief.given("follower.center_distance"))
        angles = np.concatenate(brief.track.motion.samples(5, 7))

        # A turret that only swings has two rollers astride the line of centres at mid-stroke.
        motion = brief.track.motion
        middle = 0 if motion.advance else sum(motion.range) / 2

        def radii(centre: float) -> list[float]:
            return brief.roller_radii(centre / 60 if is_fixed else 0.8 * least, centre / 6)

        for centre, radius in in_order_of_merit(brief, centres, is_fixed, radii):
            shares = (1.2, 2.4) if brief.limit("contact_stress", 0) else (1.2,)
            layouts = [
                {
                    "width": width,
                    "follower.rollers": rollers,
                    "follower.center_distance": centre,
                    "follower.pitch_radius": pitch_radius,
                    "follower.start_angle": brief.either(
                        "follower.start_angle", tidy(round(180 / rollers - middle, 4))
                    ),
                    "follower.radius": radius,
                }
                for width in sorted(
                    {brief.either("width", next_size(one * radius)) for one in shares}
                )
                for rollers in counts
                for pitch_radius in brief.sizes(
                    "follower.pitch_radius", 0.25 * centre, 0.75 * centre
                )[::-1]
            ]
            yield from best_layouts([_layout(brief, keys | sense, angles) for keys in layouts])
