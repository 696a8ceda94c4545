"""A program's moves against a plate's walls and floor."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.numerics import Array, as_vectors, runs, vector
from ..reading import Moves
from ..setup import BREAKTHROUGH, Setup
from ..work import Proof, Worst, worst_of
from .passes import Passes
from .walls import SAG, Wall, distances, encloses

_SPACING = 0.2


def _gouge(walls: Sequence[Wall], places: Array, depths: Array, radius: float) -> Array:
    """Into the material that these walls bound, for a cutter so far below its top."""
    below = np.flatnonzero(depths > 0)
    # Every lap of a helix passes the same places.
    distinct, rows = np.unique(places[below], return_inverse=True)
    apart = np.min([distances(distinct, wall.points) for wall in walls], axis=0)[rows]
    # A run that starts clear of the material cannot get into it without crossing a wall.
    inside = np.zeros(len(places), bool)
    for first, last in runs(depths > 0):
        inside[first : last + 1] = (
            sum(encloses(one.points, places[[first]])[0] for one in walls) % 2
        )
    found = np.zeros(len(places))
    found[below] = np.minimum(
        np.where(inside[below], radius + apart, radius - apart), depths[below]
    )
    return found


def _groove_floor(inner: Wall, outer: Wall, radius: float) -> Array:
    """Points across it, from each flank to the middle."""
    found = []
    for wall in (inner, outer):
        edge = wall.points[:: max(len(wall.points) // 400, 1)]
        for distance in np.linspace(0, wall.room, 2 + int(3 * wall.room / radius))[1:]:
            across = 1j * (np.roll(edge, -1) - np.roll(edge, 1))
            found += [edge + way * distance * across / abs(across) for way in (1, -1)]
    points = np.concatenate(found)
    from_inner, from_outer = distances(points, inner.points), distances(points, outer.points)
    return points[np.maximum(from_inner, from_outer) < 2 * inner.room]


def prove(setup: Setup, moves: Moves, passes: Sequence[Passes], width: float) -> Proof:
    steps = np.diff(moves.poses[:, 0] + 1j * moves.poses[:, 1])
    arcs = abs(moves.poses[:-1, 0] + 1j * moves.poses[:-1, 1] - moves.centres) * abs(moves.sweeps)
    counts = np.maximum(
        np.maximum(abs(steps), arcs) / _SPACING, np.sqrt(arcs * abs(moves.sweeps) / (8 * SAG))
    )
    poses, numbers = moves.sampled(np.where(moves.rapid, 1, counts))
    places, depths = poses[:, 0] + 1j * poses[:, 1], -poses[:, 2]
    tips, walls = vector(poses[:, 0], poses[:, 1], width - depths), [one.wall for one in passes]

    # What the plate lies on is not to be cut any deeper than the operator is told.
    beneath = depths - width - BREAKTHROUGH - setup.resolution
    gouges = [_gouge(walls, places, depths, setup.radius), beneath]
    if flanks := [wall for wall in walls if wall.depth]:
        through = [wall for wall in walls if not wall.depth]
        gouges.append(_gouge(through, places, depths - (flanks[0].depth or 0), setup.radius))

    def left(points: Array, depth: float) -> Worst:
        deep = np.minimum(depths[:-1], depths[1:]) >= depth - setup.tolerance
        apart = distances(points, places, np.flatnonzero(deep)) - setup.radius
        return Worst.of(apart, as_vectors(points) + vector(0, 0, width - depth))

    found = []
    for one in passes:
        points, tabs = one.wall.points, one.tabs
        if one.wall.has_corners:
            path = one.finishing_path.polygon(SAG)
            points = points[distances(points, path) - setup.radius < setup.fit / 2]
        if len(tabs.centres):
            found.append(left(points, -tabs.top))
            beside = abs(points[:, None] - tabs.centres).min(axis=1) - tabs.reach
            points = points[beside > setup.radius + setup.tolerance]
        found.append(left(points, one.wall.depth or width))
    if flanks:
        found.append(left(_groove_floor(flanks[0], flanks[1], setup.radius), flanks[0].depth or 0))

    lowest = np.minimum(moves.poses[:-1, 2], moves.poses[1:, 2])
    return Proof(
        gouge=Worst.of(np.max(gouges, axis=0), tips),
        left=worst_of(*found),
        rapids_in_stock=int((moves.rapid & (lowest <= 0)).sum()),
        reach=float(depths.max()),
        path=np.where(np.append(True, moves.rapid[numbers])[:, None], np.nan, tips),
    )
