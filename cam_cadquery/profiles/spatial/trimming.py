"""The part of a sheet that lies in the blank, as paths through the sheet's parameters."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ...core.errors import BuildError
from ...core.numerics import Array, Function, roots
from .blank import Blank, Border
from .revolved import Revolved
from .sheets import Sheet

_SHARES = np.linspace(0, 1, 17)
# The columns of a sheet's parameters.
_ANGLE, _HEIGHT = 0, 1
_SECANT_STEPS = 25
# As shares of a contour's extent: how near its guide should come, and the longest secant step.
_GUIDE_MISS, _LONGEST_STEP = 0.03, 0.1

Node = tuple[int, int]
Crossing = tuple[Node, Node]


def grazing_error(problem: str) -> BuildError:
    return BuildError(
        f"no clean solid could be made: {problem}. A flank grazes an edge of the blank; "
        "change the blank's length or radius a little."
    )


@dataclass(frozen=True)
class Trim:
    """A stretch of a flank's edge. Seen from outside the cam, the flank is on its left."""

    sheet: Sheet
    path: Function
    """From t to (n, 2) parameters of the sheet."""
    isoparametric: bool
    """Whether it keeps to one angle or to one height."""
    neighbour: Revolved | None
    """The face on the right; None where that is the next sheet."""
    start: float = 0.0
    end: float = 1.0

    def parameters(self, share: Array) -> Array:
        return self.path(self.start + share * (self.end - self.start))

    def __call__(self, share: Array) -> Array:
        return self.sheet(self.parameters(share))

    def part(self, low: float, high: float) -> Trim:
        length = self.end - self.start
        return replace(self, start=self.start + low * length, end=self.start + high * length)

    def reversed(self) -> Trim:
        return self.part(1, 0)

    def split(self, shares: Array) -> list[Trim]:
        return [self.part(*ends) for ends in pairwise([0, *np.sort(shares), 1])]


def _segment(start: Array, end: Array) -> Function:
    return lambda t: start + t[:, None] * (end - start)


def _chains(inside: Array) -> Iterator[list[Crossing]]:
    """Marching squares: each contour as the grid sides that it crosses, inside node first.

    It is the plane case of Lorensen and Cline, "Marching Cubes".
    """
    # A contour passes through the cells that have corners both inside and outside.
    corners = inside[:-1, :-1].astype(int) + inside[1:, :-1] + inside[1:, 1:] + inside[:-1, 1:]
    following: dict[Crossing, Crossing] = {}
    for i, j in np.argwhere((corners > 0) & (corners < 4)).tolist():
        ring = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1), (i, j)]
        crossed = [(a, b) for a, b in pairwise(ring) if inside[a] != inside[b]]
        # Join each side that leaves the inside to the next that returns: the inside is on the left.
        for (a, b), (c, d) in pairwise([*crossed, crossed[0]]):
            if inside[a]:
                following[a, b] = (d, c)
    # A contour starts at a crossing that none leads to, which is on the sheet's border.
    for first in sorted(set(following) - set(following.values())):
        chain = [first]
        while chain[-1] in following:
            chain.append(following.pop(chain[-1]))
        yield chain
    # What is left are closed contours, which would be holes in the flank.
    if following:
        raise grazing_error("a flank breaks through the end of a rib")


def _guide(t: Array, polyline: Array) -> Function:
    """The simplest smooth curve that joins a polyline's ends and stays near the rest of it.

    It is the chord plus a sine series, fitted by least squares. It only starts the search in
    `_contour`, which raises if it fails, so a guide that stays farther off is still worth trying.
    """

    def sines(t: Array, count: int) -> Array:
        return np.sin(np.pi * t[:, None] * np.arange(1, count + 1))

    # Every sine is zero at both ends, so the ends stay exact.
    aside = polyline - t[:, None] * polyline[-1]
    for count in (3, 6, 12, 24):
        # At least three points to a term, or the series would swing between them.
        table = sines(t, min(count, (len(t) - 2) // 3))
        weights = np.linalg.lstsq(table, aside, rcond=None)[0]
        if abs(table @ weights - aside).max() < _GUIDE_MISS:
            break
    return lambda t: t[:, None] * polyline[-1] + sines(t, len(weights)) @ weights


def _contour(sheet: Sheet, border: Border, rough: Array) -> Function:
    """A smooth path along the border, near a rough polyline whose ends are exact."""
    size = np.array([np.ptp(sheet.breaks), 1.0])
    # In units of the contour's own extent, so that a long, flat one is followed as well.
    extent = np.maximum(np.ptp(rough, axis=0), 1e-3 * size)
    polyline = (rough - rough[0]) / extent
    # Chord-length parametrisation.
    t = np.append(0, np.cumsum(np.hypot(*np.diff(polyline, axis=0).T)))
    t /= t[-1]
    guide = _guide(t, polyline)
    # In millimetres. Rounding grows with the cam angle.
    precision = 1e-10 * (1 + np.abs(sheet.breaks).max() / 100)

    # An edge's curve and its pcurve ask for the same places.
    @lru_cache(maxsize=4)
    def path(places: bytes) -> Array:
        t = np.frombuffer(places)
        # Search along the guide's normal. A complex step gives its tangent.
        start, tangent = rough[0] + guide(t) * extent, guide(t + 1e-9j).imag / 1e-9
        normal = np.stack([-tangent[:, 1], tangent[:, 0]], axis=1) * extent
        # The secant method, for the offset at which the sheet meets the border.
        offset, step = np.zeros(len(t)), np.full(len(t), 1e-4)
        miss, slope = border.margin(sheet(start)), np.ones(len(t))
        for _ in range(_SECANT_STEPS):
            offset = offset + step
            before, miss = miss, border.margin(sheet(start + offset[:, None] * normal))
            if abs(miss).max() < precision:
                return start + offset[:, None] * normal
            # A point that has arrived keeps its slope, which rounding would now spoil.
            changed = abs(miss - before) > 1e-11
            slope = np.where(changed, (miss - before) / np.where(changed, step, 1), slope)
            step = np.clip(-miss / slope, -_LONGEST_STEP, _LONGEST_STEP)
        raise grazing_error("the end of a rib cannot be traced")

    return lambda t: path(t.tobytes())


def _contours(
    sheet: Sheet, border: Border, grid: Array, margin: Array
) -> Iterator[tuple[Trim, Array]]:
    """Each crossing of the sheet by the border, and the parameters of its ends."""
    # Each crossing is a side of the grid, from a node inside the border to one outside.
    for chain in _chains(margin > 0):
        inner, outer = (tuple(np.array(nodes).T) for nodes in zip(*chain, strict=True))
        start, step = grid[inner], grid[outer] - grid[inner]

        def missing(share: Array, start: Array = start, step: Array = step) -> Array:
            return border.margin(sheet(start + share[:, None] * step))

        # The exact crossing on each side of the grid.
        rough = start + roots(missing, np.zeros(len(chain)), np.ones(len(chain)))[:, None] * step
        # In a dwell, sheet and border are both surfaces of revolution, and meet at one height.
        level = bool(np.ptp(rough[:, _HEIGHT]) < 1e-9)
        path = _segment(rough[0], rough[-1]) if level else _contour(sheet, border, rough)
        yield Trim(sheet, path, isoparametric=level, neighbour=border.surface), rough[[0, -1]]


def _inside(trim: Trim, borders: list[Border]) -> Iterator[Trim]:
    """The parts of a contour that the other borders leave."""
    if not borders:
        yield trim
        return

    def margin(share: Array) -> Array:
        points = trim(share)
        return np.minimum.reduce([border.margin(points) for border in borders])

    inside = margin(_SHARES) > 0
    changes = np.flatnonzero(np.diff(inside))
    cuts = roots(margin, _SHARES[changes], _SHARES[changes + 1]) if len(changes) else np.zeros(0)
    # The parts are inside and outside by turns.
    first_inside = 0 if inside[0] else 1
    yield from trim.split(cuts)[first_inside::2]


def trim_sheet(sheet: Sheet, blank: Blank) -> list[Trim]:
    """The trimming curves round the parts of a sheet that lie in the blank, in no order."""
    # Sample each border's margin on a grid, with about three columns to a span of the spline.
    first, last = sheet.breaks[[0, -1]]
    angles = np.linspace(first, last, max(len(_SHARES), 3 * len(sheet.breaks)))
    grid = np.stack(np.meshgrid(angles, _SHARES, indexing="ij"), axis=-1)
    points = sheet.grid(angles, _SHARES)
    margins = [(border, border.margin(points)) for border in blank.borders]
    crossing = [(border, margin) for border, margin in margins if (margin <= 0).any()]

    # Where a border crosses the sheet, the margin's zero contour is an edge.
    trims: list[Trim] = []
    ends = np.zeros((0, 2))
    for border, margin in crossing:
        others = [other for other, _ in crossing if other is not border]
        for contour, its_ends in _contours(sheet, border, grid, margin):
            trims += _inside(contour, others)
            ends = np.concatenate([ends, its_ends])

    # The sheet's own sides, counter-clockwise: floor, last line of contact, top, first line.
    corners = np.array([[first, 0], [last, 0], [last, 1], [first, 1], [first, 0]])
    neighbours = blank.floor_surface, None, blank.top_surface, None
    for (start, end), neighbour in zip(pairwise(corners), neighbours, strict=True):
        side = Trim(sheet, _segment(start, end), isoparametric=True, neighbour=neighbour)
        fixed, varies = (_ANGLE, _HEIGHT) if start[_ANGLE] == end[_ANGLE] else (_HEIGHT, _ANGLE)
        # Cut it where contours end on it, and keep the parts whose middles are in the blank.
        cuts = ends[ends[:, fixed] == start[fixed], varies]
        for part in side.split((cuts - start[varies]) / (end - start)[varies]):
            if not crossing or blank.margin(part(np.array([0.5])))[0] > 0:
                trims.append(part)
    # So far the flank is on the left in (angle, height), which may be the view from inside.
    return trims if sheet.orientation > 0 else [trim.reversed() for trim in trims]
