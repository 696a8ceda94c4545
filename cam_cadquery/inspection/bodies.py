"""Judging the flanks of a solid or a closed mesh, on which every point counts."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..core.numerics import Array, dot
from .flanks import Fault, Reading, at_edge, edge_break, worse, worst_faults
from .parts import Body, Spots, some_rows
from .reference import Located, Reference, Role

_BY_AREA = 12_000
# The gauges are exact but slow. They get so many points at random, and so many of the worst.
_GAUGED, _WORST = 20_000, 2000
_SEEDS, _ROUNDS = 16, 7
_PATTERN = np.stack(np.meshgrid(*2 * [np.linspace(-1, 1, 3)]), axis=-1).reshape(-1, 2)


def _hidden(reference: Reference, body: Body, at: Located, normals: Array) -> Array:
    """Whether each point lies under the flank, as a lightening hole does, and not open in a pit."""
    found = np.zeros(len(at), bool)
    rows = np.flatnonzero((at.roles == Role.FLANK) & (at.heights < -reference.size / 1000))
    # A ray starts just clear of the triangles, which are all that it can meet.
    origins = body.surface.on_triangles(at.points[rows])[2] + 1e-6 * reference.size * normals[rows]
    found[rows] = (
        body.surface.first_hits(origins, at.normals[rows]) < reference.far - at.heights[rows]
    )
    return found


def _seeds(reference: Reference, points: Array, sizes: Array) -> Array:
    """The rows of the worst points, one to a neighbourhood."""
    worst = np.argsort(-sizes)[:_WORST]
    worst = worst[sizes[worst] > 0]
    firsts = np.unique(points[worst] // (2 * reference.far), axis=0, return_index=True)[1]
    return worst[np.sort(firsts)[:_SEEDS]]


def _climbed(reference: Reference, body: Body, spots: Spots, signs: Array) -> Spots:
    """Each moved to where the flank stands out, or in, the most: by Hooke and Jeeves' search."""
    patches, places, steps = spots
    for _ in range(_ROUNDS):
        trials = places[:, None] + _PATTERN * steps[:, None]
        rows, points, _ = body.at(Spots(patches.repeat(9), trials.reshape(-1, 2), steps))
        at, sizes = reference.locate(points), np.full(9 * len(places), -np.inf)
        sizes[rows] = np.where(at.roles == Role.FLANK, at.heights * signs[rows // 9], -np.inf)
        places = trials[np.arange(len(places)), sizes.reshape(-1, 9).argmax(axis=1)]
        steps = 0.6 * steps
    return Spots(patches, places, steps)


def _lost_flanks(reference: Reference, body: Body, edge: float) -> tuple[list[Fault], float]:
    """Where the part is far from the designed flank, and the share of the flanks that it is."""
    points, _, edges = reference.flanks
    distances = body.surface.nearest(points).distances
    astray = float((distances > reference.far).mean())
    rows = np.flatnonzero((edges > edge) & (distances > reference.far / 2))
    rows = rows[~body.surface.encloses(points[rows])]
    approach, gauges = reference.approach(points[rows])
    sizes = distances[rows] * approach.bears
    return worst_faults(reference, sizes, points[rows], approach, gauges), astray


def _clear_of_plate(reference: Reference, points: Array, normals: Array) -> Array:
    """Whether each is on a face that only borders the follower's way, as a hub's underside does."""
    if not (heights := reference.gauges[0].heights):
        return np.zeros(len(points), bool)
    shares = (points[:, 2] - normals[:, 2] * 1e-4 * np.ptp(heights) - heights[0]) / np.ptp(heights)
    return abs(shares - 0.5) > 0.5


def read_body(reference: Reference, body: Body, tolerance: float) -> Reading:
    spots = body.samples(_BY_AREA, plate=bool(reference.gauges[0].heights))
    rows, points, normals = body.at(spots)
    at, spots = reference.locate(points), spots.only(rows)
    edge = edge_break(reference, at, tolerance)

    def open_flank(at: Located, normals: Array) -> Array:
        excused = _hidden(reference, body, at, normals) | at_edge(
            reference, at, edge, tolerance / 10
        )
        # The next face, if it stands a little off its place, runs into the flank's edge.
        rows = np.flatnonzero((at.roles == Role.FLANK) & (dot(normals, at.normals) < 0.8))
        rows = rows[abs(at.heights[rows]) < reference.far]
        excused[rows] |= reference.to_edge(at.feet[rows]) < reference.far / 2
        return (at.roles == Role.FLANK) & ~excused

    counts = open_flank(at, normals)
    high, low = (_seeds(reference, points, sign * at.heights * counts) for sign in (1, -1))
    signs = np.repeat([1, -1], [len(high), len(low)])
    _, points, more = body.at(_climbed(reference, body, spots.only(np.append(high, low)), signs))
    peaks, first = reference.locate(points), len(at)
    at, normals = Located.joined([at, peaks]), np.concatenate([normals, more])
    counts = np.append(counts, open_flank(peaks, more))

    # What stands out on any face may be in the follower's way.
    raised = np.where(at.roles == Role.NONE, at.distances, at.heights)
    extremes = (raised * counts, raised * ~counts, -raised * counts)
    rows = np.concatenate(
        [np.arange(first, len(at)), *(np.argsort(-one)[:_WORST] for one in extremes)]
    )
    rows = np.union1d(rows, np.arange(first) if body.exact else some_rows(first, _GAUGED))
    rows = rows[~_clear_of_plate(reference, at.points[rows], normals[rows])]
    points, (approach, gauges) = at.points[rows], reference.approach(at.points[rows])
    bears = counts[rows] & approach.bears
    cuts = worst_faults(reference, -approach.gaps, points, approach, gauges)
    gaps = worst_faults(reference, np.where(bears, approach.gaps, 0), points, approach, gauges)
    lost, astray = _lost_flanks(reference, body, edge)

    works = bears & (dot(normals[rows], at.normals[rows]) > 0.5)
    gauged = replace(at[rows[works]], heights=-approach.gaps[works])
    at.heights[rows[bears]] = -approach.gaps[bears]
    shown = (at.roles != Role.FLANK) | counts
    spacing = np.sqrt(reference.area(Role.FLANK) / max(counts.sum(), 1))
    figures = {name: (float(count), "") for name, count in body.counts.items()}
    figures |= {"points": (len(at), ""), "point_spacing": (spacing, "mm")}
    if edge:
        figures["edge_break"] = edge, "mm"
    return Reading(
        at[shown],
        gauged,
        approach.only(works),
        gauges[works],
        cuts,
        worse(gaps, lost),
        astray,
        normals[shown],
        figures,
    )
