"""The designer's limits. Passing one is a warning, not an error."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated

import numpy as np

from ..core.numerics import (
    Array,
    Extreme,
    Function,
    Stretch,
    is_a_turn,
    maximum,
    minimum,
    stretches,
)
from ..core.schema import Gap, Number, Size, Table
from .findings import Notes, where

Peak = Annotated[float, Number(0, 1e9, above=True)]


class Limits(Table):
    """What is left out takes the customary value for the kind of cam."""

    pressure_angle: Annotated[float, Number(0, 90, above=True, below=True)] | None = None
    convex_radius: Gap | None = None
    """The smallest convex radius of a working face."""
    cutter_radius: Gap | None = None
    """Of the cutter or grinding wheel, which no concave stretch may be tighter than."""
    rib_thickness: Gap | None = None
    """The thinnest rib between grooves, or wall beside a hole."""
    tappet_diameter: Size | None = None
    contact_stress: Peak | None = None
    """In MPa."""
    velocity: Peak | None = None
    """This and the next two are in units of travel per cam degree."""
    acceleration: Peak | None = None
    jerk: Peak | None = None
    seating_velocity: Peak | None = None
    """Of a valve, in m/s."""
    backlash: Peak | None = None
    """Of a cycloid drive, in minutes of arc at the output."""


@dataclass(frozen=True)
class Bounds:
    """Limits with nothing left out, in millimetres and degrees."""

    pressure_angle: float
    convex_radius: float
    cutter_radius: float
    rib_thickness: float

    def under(self, limits: Limits) -> Bounds:
        """These defaults, overridden by whatever the designer stated."""
        stated = {key: value for key, value in limits if key in vars(self) and value is not None}
        return Bounds(**vars(self) | stated)


def beyond(grid: Array, margin: Array, worst: Extreme) -> list[Stretch]:
    """Where a margin is negative, even if only between the samples."""
    angle = worst.angle % 360 if is_a_turn(grid) else worst.angle
    return stretches(grid, margin) or [(angle, angle)]


def note_pressure_angle(notes: Notes, function: Function, grid: Array, limit: float) -> Extreme:
    values = function(grid)
    worst = maximum(function, grid, values)
    notes.curve("pressure_angle", grid, values, "°", limit)
    notes.figure("max_pressure_angle", worst, "°")
    if worst.value > limit + 1e-9:
        places = beyond(grid, limit - values, worst)
        notes.warn(
            "pressure_angle",
            f"the pressure angle exceeds the limit of {limit:g}° {where(places)}, and reaches "
            f"{worst.value:.1f}°.",
            places,
        )
    return worst


def note_radii(notes: Notes, radius: Callable[..., Array], grid: Array, bounds: Bounds) -> None:
    """The tightest bends of a working face; `radius(angle, sign)` is convex for sign 1."""
    for name, sign, limit, code, figure in (
        ("convex", 1, bounds.convex_radius, "curvature", "min_curvature_radius"),
        ("concave", -1, bounds.cutter_radius, "cutter_radius", "min_concave_radius"),
    ):
        function = partial(radius, sign=sign)
        values = function(grid)
        if not np.isfinite(values).any():
            continue
        worst = minimum(function, grid, values)
        notes.curve(f"{name}_radius", grid, values, "mm", limit)
        notes.figure(figure, worst, "mm")
        if 0 < worst.value < limit - 1e-9:
            places = beyond(grid, values - limit, worst)
            harm = "It will wear there." if name == "convex" else "The cutter cannot reach in."
            notes.warn(
                code,
                f"the {name} radius is below the limit of {notes.units.length(limit)} "
                f"{where(places)}, and falls to {notes.units.length(worst.value)}. {harm}",
                places,
            )


def note_wall(notes: Notes, wall: float, limit: float, beside: str) -> None:
    """A wall that stands, but may be too thin."""
    thinnest = notes.check.figures.get("min_wall_thickness", np.inf) * notes.units.scale
    notes.figure("min_wall_thickness", min(wall, thinnest), "mm")
    if 0 < wall < limit - 1e-9:
        notes.warn(
            "thin_wall",
            f"the wall {beside} is only {notes.units.length(wall)} thick, below the limit of "
            f"{notes.units.length(limit)}.",
        )
