"""What judging the flanks has in common for bodies and scans."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..core.numerics import Array
from .gauge import Approach
from .reference import Located, Reference, Role

# The widest chamfer or fillet that is taken for one, as a share of the flank's width.
_WIDEST_BREAK = 0.3
_SECTORS = 36


class Fault(NamedTuple):
    """Millimetres, with a point of the part and the cam angle at which the follower meets it."""

    size: float = 0.0
    point: tuple[float, ...] = (0, 0, 0)
    angle: float | None = None


@dataclass(eq=False)
class Reading:
    """The flanks as measured. Some of their points have met the gauges."""

    located: Located
    """Every point that counts, on any face."""
    gauged: Located
    """Points of the flanks, with the heights that are judged."""
    approach: Approach
    gauges: Array
    """The number of each one's gauge."""
    cuts: list[Fault]
    gaps: list[Fault]
    """The worst on each track."""
    astray: float
    """The share of the flanks that no point of the part comes near."""
    facing: Array | None = None
    """The part's own normals at the points that are `located`, where it has any."""
    figures: dict[str, tuple[float, str]] = field(default_factory=dict)
    foreign: int = 0
    """So many of the last points that are `located` may be a fixture's."""

    @property
    def judged(self) -> Located:
        at = self.located[: len(self.located) - self.foreign]
        return at[at.roles != Role.NONE]


def worst_faults(
    reference: Reference, sizes: Array, points: Array, approach: Approach, gauges: Array
) -> list[Fault]:
    """For each track."""
    faults = []
    for track in range(len(reference.tracks)):
        own = np.append(np.where(reference.track_of[gauges] == track, sizes, 0), 0)
        if own[row := own.argmax()] <= 0:
            faults.append(Fault())
            continue
        gauge = reference.gauges[gauges[row]]
        angle = float(approach.angles[row]) / gauge.pace if gauge.drive else None
        faults.append(Fault(float(own[row]), tuple(points[row].tolist()), angle))
    return faults


def worse(first: list[Fault], second: list[Fault]) -> list[Fault]:
    return [max(pair, key=lambda fault: fault.size) for pair in zip(first, second, strict=True)]


def _sectors(points: Array) -> int:
    return len(np.unique(np.arctan2(points[:, 1], points[:, 0]) // (2 * np.pi / _SECTORS)))


def edge_break(reference: Reference, at: Located, tolerance: float) -> float:
    """How far a chamfer or a fillet reaches into the flanks.

    That is material missing steeply at an edge, and most of the way round, as no pit or wear is.
    """
    flank, widest = at.roles == Role.FLANK, _WIDEST_BREAK * reference.flank_width
    sunk = at[flank & (at.heights < -max(tolerance, reference.sag)) & (at.heights > -widest)]
    sunk = sunk[:: 1 + len(sunk) // 20_000]
    edges = reference.to_edge(sunk.feet)
    steep = (-sunk.heights > 0.4 * edges) & (edges < widest)
    if not steep.any() or _sectors(sunk.feet[steep]) < _sectors(at.feet[flank]) / 2:
        return 0.0
    # Such points lie at a third of a fillet's radius from the edge, and 0.6 of a chamfer's leg.
    return min(3.2 * float(np.median(edges[steep])), widest)


def at_edge(reference: Reference, at: Located, broken: float, least: float) -> Array:
    """Whether each point may not be the flank's: in a `broken` edge, or of the next face.

    Those that are out by less than `least` do no harm, and are not looked at.
    """
    found, sag = np.zeros(len(at), bool), 1.5 * reference.sag
    reach = np.where(at.heights < 0, max(broken, sag), sag * (at.heights < sag))
    rows = np.flatnonzero((at.roles == Role.FLANK) & (abs(at.heights) > least) & (reach > 0))
    found[rows] = reference.to_edge(at.feet[rows]) < reach[rows]
    return found
