"""Flanks as surfaces over (cam angle, height): one sheet for each smooth piece of the motion."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.numerics import RADIAN, Array, cross, dot, norm, rotate_z, runs
from ...core.splines import Spline, basis, clamped, fit, interpolate, nodes
from ...motion.program import Piece
from .blank import SIDES
from .caps import cap_orientation, cap_points
from .grooves import Grooves
from .revolved import Chart, Cone, RevolvedSpline, azimuth, meridian
from .survey import Lines, Survey

# A face of revolution must stay clear of its own seam.
_LONGEST_DWELL = 300
# Shares of the tolerance: for the fit from floor to top, and then either for the fit along the
# cam angle or for a dwell's surface of revolution.
_UPWARD_SHARE, _ALONG_SHARE, _DWELL_SHARE = 0.25, 0.5, 0.3
# Between its heights a sheet may stray somewhat farther than along them.
_BETWEEN_HEIGHTS = 1.3


@dataclass(frozen=True, eq=False)
class SplineSheet:
    """A tensor-product B-spline surface (Piegl and Tiller, "The NURBS Book")."""

    along: Spline
    """Over cam angle, with poles of shape (along, up, 3)."""
    heights: Array
    """The breaks from floor to top."""
    orientation: int
    """1 if growing angle × growing height points out of the cam."""
    deviation: float

    @property
    def breaks(self) -> Array:
        return self.along.breaks

    def __call__(self, parameters: Array) -> Array:
        """Points at (n, 2) pairs of angle and height."""
        # Evaluate along the angle first, then blend the poles that act at each height.
        index, weights = basis(clamped(self.heights), parameters[:, 1])
        rows = self.along(parameters[:, 0])[np.arange(len(index))[:, None], index]
        return (weights[:, None] @ rows)[:, 0]

    def grid(self, angles: Array, heights: Array) -> Array:
        """Shape (angles, heights, 3)."""
        upward = Spline(self.heights, self.along(angles).swapaxes(0, 1))
        return upward(heights).swapaxes(0, 1)

    @cached_property
    def scale(self) -> Array:
        """Makes the kernel's parameters roughly millimetres, which suits meshers."""
        poles = self.along.poles
        # The length of the control polygon halfway up.
        length = norm(np.diff(poles[:, poles.shape[1] // 2], axis=0)).sum()
        return np.array([length / np.ptp(self.breaks), norm(poles[0, -1] - poles[0, 0])])

    def turned(self, degrees: float) -> SplineSheet:
        return replace(self, along=replace(self.along, poles=rotate_z(self.along.poles, degrees)))

    @property
    def surface(self) -> SplineSheet:
        return self

    def chart(self, parameters: Array) -> Array:
        """The kernel's (u, v) for pairs of angle and height."""
        return (parameters - [self.breaks[0], 0]) * self.scale


@dataclass(frozen=True, eq=False)
class DwellSheet:
    """One line of contact, turned about the cam's axis."""

    breaks: Array
    line: Spline
    sense: int
    orientation: int
    revolved: Cone | RevolvedSpline
    deviation: float

    @property
    def heights(self) -> Array:
        return self.line.breaks

    def turned(self, degrees: float) -> DwellSheet:
        return replace(self, line=replace(self.line, poles=rotate_z(self.line.poles, degrees)))

    def _turned(self, points: Array, angles: Array) -> Array:
        return rotate_z(points, self.sense * (self.breaks[0] - angles))

    def __call__(self, parameters: Array) -> Array:
        return self._turned(self.line(parameters[:, 1]), parameters[:, 0])

    def grid(self, angles: Array, heights: Array) -> Array:
        return self._turned(self.line(heights), angles[:, None])

    @cached_property
    def surface(self) -> Chart:
        # The seam goes opposite the middle of the face.
        middle = self(np.array([[self.breaks.mean(), 0.5]]))[0]
        return Chart(self.revolved, float(azimuth(middle) + np.pi))

    def chart(self, parameters: Array) -> Array:
        points = self(parameters)
        if self.revolved.flat:
            return points[:, :2]
        angle = self.surface.angle(self.surface.turn(points, np.pi))
        if isinstance(self.revolved, RevolvedSpline):
            return np.stack([angle, parameters[:, 1]], axis=1)
        return np.stack([angle, self.revolved.along(meridian(points))], axis=1)


Sheet = SplineSheet | DwellSheet


class _Passage(NamedTuple):
    """One flank of one roller, while it is in the blank during one piece of the motion."""

    piece: Piece
    start: float
    end: float
    number: int
    side: int
    row: int
    """One of its lines."""


def _passages(survey: Survey, lines: Lines) -> Iterator[_Passage]:
    grooves, angles = survey.grooves, survey.angles
    for piece in grooves.linkage.motion.pieces:
        # The survey samples a piece just inside its ends. Sheets must meet, so take the true ones.
        first, stop = np.searchsorted(angles, [piece.start, piece.end])
        own = np.concatenate([[piece.start], angles[first + 1 : stop - 1], [piece.end]])
        in_piece = (lines.index >= first) & (lines.index < stop)
        for side in SIDES:
            for number in sorted(set(lines.number[in_piece].tolist())):
                rows = np.flatnonzero(in_piece & (lines.side == side) & (lines.number == number))
                inside = np.zeros(len(own) + 2, bool)
                inside[lines.index[rows] - first + 1] = True
                # One sample more at each end is outside the blank, where the sheet is trimmed.
                for low, high in runs(inside[:-2] | inside[1:-1] | inside[2:]):
                    row = rows[np.searchsorted(lines.index[rows], first + low)]
                    yield _Passage(piece, own[low], own[high], number, side, row)


def _orientations(grooves: Grooves, lines: Lines) -> Array:
    """For each line, the `orientation` of a sheet through it."""
    pose = grooves.pose(lines.angle, lines.number)
    touch = grooves.touch(pose, lines.side, lines.stations.mean(axis=1))
    up = lines.points[:, -1] - lines.points[:, 0]
    # Short of undercut, the contact crosses the flank the way that the roller moves.
    onward = pose.relative_velocity(touch.point)
    return np.sign(dot(cross(onward, up), touch.normal))


def _ends(grooves: Grooves) -> range:
    return range(0 if grooves.linkage.motion.cyclic else 2)


def _heights(survey: Survey, tolerance: float) -> Spline:
    """One set of breaks from floor to top for all sheets, so that neighbours meet exactly."""
    # About 150 lines stand for them all.
    some = survey.lines[np.arange(0, len(survey.low), max(1, len(survey.low) // 150))]
    pose = survey.grooves.pose(some.angle, some.number)

    def lines(height: Array) -> Array:
        found = [survey.grooves.reach(pose, some.side, height[:, None], tolerance / 100)[1]]
        for end in _ends(survey.grooves):
            shares = np.linspace(0, 1, 7)
            found.append(cap_points(survey.grooves, end, shares, height[:, None], tolerance / 100))
        return np.concatenate(found, axis=1)

    return fit(lines, np.array([0.0, 1.0]), tolerance)


def _revolve(line: Spline, tolerance: float) -> tuple[Cone | RevolvedSpline, float]:
    """The simplest surface that a line sweeps, and how far it is from the line."""
    places = meridian(line(np.linspace(0, 1, 17)))
    # The meridian is straight if the roller's axis lies in a plane with the cam's, or if a
    # cylindrical roller stands square to the cam's axis. Try its chord first.
    cone = Cone.through(places[0], places[-1], tolerance)
    off = abs((places - cone.origin) @ [cone.direction[1], -cone.direction[0]]).max()
    if off <= tolerance:
        return cone, float(off)
    # Otherwise the roller is skew to the axis, and the meridian is curved.
    profile = fit(lambda height: meridian(line(height)), line.breaks, tolerance)
    return RevolvedSpline(profile, float(np.hypot(*(places[-1] - places[0])))), profile.deviation


def fit_sheets(survey: Survey, tolerance: float) -> list[Sheet]:
    grooves = survey.grooves
    # The survey's extents are approximate, so lines that just miss the blank get sheets too.
    low, high = survey.extent(slack=grooves.widest / 100)
    # A sheet runs on by one line, so not where the next has no flank.
    follows, lost = survey.near.continues, survey.lost
    beside_lost = np.append(False, follows & lost[:-1]) | np.append(follows & lost[1:], False)
    lines = survey.near[(low < high) & (survey.inside | ~beside_lost)]
    orientations = _orientations(grooves, lines)

    # Interpolation is linear, so one matrix takes the points of any line to its poles.
    upward = _heights(survey, _UPWARD_SHARE * tolerance)
    heights = nodes(upward.breaks)
    to_poles = interpolate(upward.breaks, np.eye(len(heights))).poles

    def flank(passage: _Passage, angles: Array) -> Array:
        precision = 1e-9 * grooves.widest
        return grooves.flank(angles[:, None], passage.number, passage.side, heights, precision)

    def dwell_sheets(passage: _Passage) -> Iterator[DwellSheet]:
        parts = 2 if passage.end - passage.start > _LONGEST_DWELL else 1
        stops = np.linspace(passage.start, passage.end, parts + 1)
        for ends, points in zip(pairwise(stops), flank(passage, stops[:-1]), strict=True):
            line = Spline(upward.breaks, to_poles @ points)
            revolved, off = _revolve(line, _DWELL_SHARE * tolerance)
            yield DwellSheet(
                breaks=np.array(ends),
                line=line,
                sense=grooves.linkage.sense,
                orientation=int(orientations[passage.row]),
                revolved=revolved,
                deviation=upward.deviation + off,
            )

    def spline_sheet(passage: _Passage) -> SplineSheet:
        # Skinning: fit the curves of all heights on common breaks, then interpolate across them.
        # Three spans to a radian are only the fit's first guess.
        spans = 2 + int((passage.end - passage.start) * RADIAN * 3) + passage.piece.detail // 2
        breaks = np.linspace(passage.start, passage.end, spans + 1)
        along = fit(partial(flank, passage), breaks, _ALONG_SHARE * tolerance)
        return SplineSheet(
            along=Spline(along.breaks, to_poles @ along.poles),
            heights=upward.breaks,
            orientation=int(orientations[passage.row]),
            deviation=upward.deviation + _BETWEEN_HEIGHTS * along.deviation,
        )

    def cap_sheet(end: int) -> SplineSheet:
        def points(shares: Array) -> Array:
            return cap_points(grooves, end, shares[:, None], heights, 1e-9 * grooves.widest)

        along = fit(points, np.linspace(0, 1, 7), _ALONG_SHARE * tolerance)
        return SplineSheet(
            along=Spline(along.breaks, to_poles @ along.poles),
            heights=upward.breaks,
            orientation=cap_orientation(grooves, end),
            deviation=upward.deviation + _BETWEEN_HEIGHTS * along.deviation,
        )

    sheets: list[Sheet] = list(map(cap_sheet, _ends(grooves)))
    for passage in _passages(survey, lines):
        if passage.piece.dwell:
            sheets.extend(dwell_sheets(passage))
        else:
            sheets.append(spline_sheet(passage))
    return sheets
