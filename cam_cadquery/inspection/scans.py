"""Judging the flanks of a scan, which may have noise, stray points, fixtures and holes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import bdtrc

from ..checks.findings import Notes, where
from ..core.numerics import Array, dot, stretches
from .flanks import Fault, Reading, at_edge, edge_break, worse, worst_faults
from .neighbours import Neighbours
from .parts import Part, some_rows
from .reference import Located, Reference, Role
from .settling import spread_of

FEWEST_POINTS = 100
"""On the flanks."""
_LEAST_COVERAGE = 0.6
_GAUGED, _WORST = 20_000, 1000
# The filter is made wide enough that strays would pass for a fault in one scan of so many.
_SCANS = 300
_WIDEST_FILTER = 21
# A probe that takes no more points than this touches each by itself, and makes no strays.
_TOUCHED = 3000
_FACING = np.cos(np.radians(35))


def _filter_width(near: Neighbours, heights: Array, tolerance: float) -> int:
    """The fewest neighbours whose median chance does not put out of tolerance."""
    rows = np.flatnonzero(abs(heights) > tolerance)
    some = rows[some_rows(len(rows), 5000)]
    alone = abs(near.medians(heights, _WIDEST_FILTER, some)) <= tolerance
    # Half of the strays lie on either side, and a false fault needs most to be on one.
    chance = alone.sum() / max(len(some), 1) * len(rows) / len(heights) / 2
    for width in range(3, _WIDEST_FILTER, 2):
        if 2 * len(heights) * bdtrc(width // 2, width, chance) < 1 / _SCANS:
            return width
    return _WIDEST_FILTER


@dataclass(eq=False)
class Scan:
    reference: Reference
    part: Part
    at: Located
    tolerance: float

    def __post_init__(self) -> None:
        self.far = max(self.reference.far, 3 * self.tolerance)
        self.close = (self.at.distances < self.far) & (self.at.roles != Role.NONE)
        self.on_flank = self.at.roles == Role.FLANK

    def _near(self, points: Array) -> Neighbours:
        return Neighbours(points, self.reference.size)

    def _along_flank(self, around: Neighbours, rows: Array) -> Array:
        """Those whose own surface runs along the flank, and does not stand on it."""
        if not len(rows := rows[self.on_flank[rows]]):
            return rows
        facing = abs(dot(around.normals(self.at.points[rows]), self.at.normals[rows]))
        return rows[facing > _FACING]

    def _foreign(self, spacing: float) -> tuple[Array, Array, Array]:
        """The points of other surfaces, those that are a displaced flank's, and some over a flank.

        A surface is the flank if it runs along it, and the flank is not seen under or over it.
        """
        at, around, far = self.at, self._near(self.at.points), self.far
        crowd = np.flatnonzero(at.distances >= far)
        crowd = crowd[around.crowded(at.points[crowd], spacing)]
        over = crowd[self.on_flank[crowd] & (abs(at.heights[crowd] - 3 * far) < 2 * far)]
        over = self._along_flank(around, over[some_rows(len(over), 20_000)])
        # A fixture's points come right up to the part, and a flat jaw's do so in a long wedge.
        out = np.flatnonzero(self.on_flank & self.close & (at.heights > self.tolerance))
        foreign, flank = np.zeros((2, len(at)), bool)
        foreign[crowd] = True
        wedge = 1.3 * np.sqrt(far * self.reference.size)
        for rows, reach in ((crowd, 2 * (far + spacing)), (over, wedge)):
            if len(rows) >= 10:
                foreign[out] |= self._near(at.points[rows]).distances(at.points[out]) < reach
        rows = np.flatnonzero(foreign & self.on_flank & (at.heights < far))
        sound = self.on_flank & (abs(at.heights) <= self.tolerance)
        if sound.any():
            rows = rows[self._near(at.feet[sound]).distances(at.feet[rows]) > 2 * spacing]
        flank[self._along_flank(around, rows[around.crowded(at.points[rows], spacing)])] = True
        return foreign, flank, over

    def _blockage(self, foreign: Array) -> list[Fault]:
        """A surface within a groove is material that was never cut."""
        reference, rows = self.reference, np.flatnonzero(foreign & ~self.close)
        points = self.at.points[rows[some_rows(len(rows), 20_000)]]
        inside = [gauge.within_blank(points, self.tolerance) for gauge in reference.gauges]
        points = points[np.any(inside, axis=0)][:3000]
        approach, gauges = reference.approach(points)
        deep = approach.gaps < -self.far / 2
        depths = np.where(deep & (deep.sum() >= 10), -approach.gaps, 0)
        return worst_faults(reference, depths, points, approach, gauges)

    def _note_coverage(self, notes: Notes, flank: Located, spacing: float) -> float:
        """Returns the share of the flanks that have no point anywhere near them."""
        reference, (points, normals, _) = self.reference, self.reference.flanks
        # A measuring machine takes one line along a flank, which stands for its whole width.
        reach = max(0.6 * reference.flank_width, reference.size / 30)
        some = flank[some_rows(len(flank), 30_000)]
        known = self._near(np.hstack([some.feet, reach * some.normals]))
        unseen = known.distances(np.hstack([points, reach * normals])) > reach
        radius = max(2 * spacing, reference.far)
        bare = self._near(flank.feet).distances(points) > radius
        sample = np.sqrt(reference.area(Role.FLANK) / len(points))
        groups = (
            self._near(points[bare]).groups(max(3 * sample, radius))
            if bare.any()
            else np.zeros(0, int)
        )
        notes.figure("flank_coverage", 100 * (1 - bare.mean()), "%")
        notes.figure("missing_patches", (np.bincount(groups) >= 5).sum())
        places = self._angles(points[unseen if unseen.any() else bare])
        share = unseen.mean() if unseen.any() else bare.mean()
        words = f"{share:.0%} of the flanks" if share >= 0.01 else "under 1% of the flanks"
        if unseen.mean() > 1 - _LEAST_COVERAGE:
            notes.error(
                "coverage", f"the scan misses {words}, {where(places)}. Scan those too.", places
            )
        elif unseen.mean() > 0.005 or bare.mean() > 0.01:
            notes.warn(
                "coverage",
                f"the scan has no points on {words}, {where(places)}. Those are not judged.",
                places,
            )
        return float(max(unseen.mean(), (abs(flank.heights) > self.far / 3).mean()))

    def _angles(self, points: Array) -> list[tuple[float, float]]:
        """The stretches of cam angle at which the follower meets some points."""
        gauge = self.reference.gauges[0]
        assert gauge.drive
        motion, angles = gauge.drive.linkage.motion, self.reference.approach(points)[0].angles
        grid = motion.evenly(2)
        apart = grid[:, None] - angles / gauge.pace
        apart = (apart + 180) % 360 - 180 if motion.cyclic else apart
        return stretches(grid, abs(apart).min(axis=1, initial=360) - 3)

    def _note_left_out(self, notes: Notes, strays: Array, fixtures: Array, over: Array) -> None:
        notes.figure("stray_points", strays.sum())
        notes.figure("fixture_points", fixtures.sum())
        length = notes.units.length
        if len(rows := np.flatnonzero(strays & self.on_flank & self.close)):
            worst = self.at.heights[rows[abs(self.at.heights[rows]).argmax()]]
            notes.warn(
                "stray_points",
                f"single points by the flanks, {len(rows)} in all, are out of tolerance by up to "
                f"{length(abs(worst))}, but their neighbours are not. They were taken for noise. "
                "A fault smaller than smallest_defect looks the same: scan more closely to tell.",
            )
        if len(over) >= 10:
            places = self._angles(self.at.feet[over[:2000]])
            notes.warn(
                "fixture",
                f"a surface stands over the flanks {where(places)}, and was taken for a fixture. "
                "If it is the part's own, the part does not fit.",
                places,
            )

    def read(self, notes: Notes, progress: Callable[[str], object]) -> Reading | None:
        """None if too few of the points are near the flanks to judge by."""
        reference, at, tolerance = self.reference, self.at, self.tolerance
        notes.figure("points", len(at))
        if (self.on_flank & self.close).sum() < FEWEST_POINTS:
            return None
        progress("sorting out strays and fixtures")
        spacing = self._near(at.feet[self.on_flank & self.close]).spacing
        foreign, displaced, over = self._foreign(spacing)
        edge = edge_break(reference, at[self.close & ~foreign], tolerance)
        broken = at_edge(reference, at, edge, tolerance / 2)
        counts = self.on_flank & ((self.close & ~foreign) | displaced) & ~broken
        if counts.sum() < FEWEST_POINTS:
            return None
        flank, width = at[counts], 1
        # Lifting the feet keeps the two sides of a thin rib apart.
        near = self._near(flank.feet + reference.far * flank.normals)
        if not self.part.continuous and not (self.part.probe and len(at) <= _TOUCHED):
            width = _filter_width(near, flank.heights, tolerance)
        heights = near.medians(flank.heights, width)
        noise = spread_of(
            flank.heights[:50_000]
            - near.medians(flank.heights, 12, np.arange(min(len(flank), 50_000)))
        )
        strays = ~self.close & ~foreign & (at.distances >= self.far)
        strays[counts] = (abs(flank.heights) > tolerance) & (abs(heights) <= tolerance)
        if (faulty := abs(heights) > tolerance).any() and len(
            rim := np.flatnonzero(strays & counts)
        ):
            # At the rim of a fault, a point is outvoted without being a stray.
            strays[rim] = self._near(flank.feet[faulty]).distances(at.feet[rim]) > 4 * spacing
        flank = replace(flank, heights=heights)

        progress("running the follower")
        order = np.argsort(heights)
        rows = np.union1d(
            some_rows(len(flank), _GAUGED), np.append(order[:_WORST], order[-_WORST:])
        )
        gauged, (approach, gauges) = flank[rows], reference.approach(flank.feet[rows])
        cuts, gaps = (
            worst_faults(reference, sign * gauged.heights, gauged.points, approach, gauges)
            for sign in (1, -1)
        )
        # A disc of this size holds, 99 times in 100, enough points to outvote those round it.
        enough = width // 2 + 1
        smallest = 2 * spacing * np.sqrt((enough + 2.4 * np.sqrt(enough) + 1.5) / np.pi)
        figures = {"point_spacing": spacing, "smallest_defect": smallest, "noise": noise}
        if edge:
            figures["edge_break"] = edge
        self._note_left_out(notes, strays, foreign & ~displaced, over)
        if noise > tolerance / 2:
            notes.warn(
                "noise",
                f"the points scatter by {notes.units.length(noise)}, which is too much to judge "
                "this tolerance by. Use a finer instrument, or a larger tolerance.",
            )
        others, foreign = ~self.on_flank & self.close & ~foreign, foreign & ~counts
        return Reading(
            Located.joined([flank, at[others], at[foreign]]),
            gauged[approach.bears],
            approach.only(approach.bears),
            gauges[approach.bears],
            worse(cuts, self._blockage(foreign)),
            gaps,
            self._note_coverage(notes, flank, spacing),
            figures={name: (value, "mm") for name, value in figures.items()},
            foreign=int(foreign.sum()),
        )
