"""A program's moves against the solid, and against the exact flanks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...core.numerics import Z_AXIS, Array, chunks, cross, dot, rotate_z, unit
from ...meshes.mesh import Mesh
from ...meshes.surface import Surface
from ...profiles.kinematics import Pose
from ...profiles.spatial.caps import cap_points
from ..machine import cutter_at, lowest_z, tip_travel
from ..reading import Moves
from ..setup import Setup
from ..work import Progress, Proof, Worst, worst_of
from .channel import Channel

if TYPE_CHECKING:
    from ...inspection.reference import Reference

_BALLS, _STATIONS, _IN_THE_WAY = 5, 7, 6000
_NEIGHBOURS, _AT_ONCE = 10, 50_000
_RIDGES = "A flat tip leaves ridges on a round floor. A larger tip_clearance makes room for them."


def _deepest_points(channel: Channel, setup: Setup, tips: Array, axes: Array) -> Array:
    """Of the cutter's flat tip: on its rim, or where it comes nearest to the cam's axis."""
    blank, level = channel.grooves.blank, unit(cross(Z_AXIS, axes))
    upward, radius = cross(axes, level), setup.radius

    def depth(points: Array) -> Array:
        return -blank.height(blank.level(points))

    def on_rim(angles: Array) -> Array:
        return tips + radius * (
            np.cos(angles)[..., None] * level + np.sin(angles)[..., None] * upward
        )

    step = np.pi / 6
    best = step * depth(on_rim(step * np.arange(12)[:, None])).argmax(axis=0)
    for spacing in (step, step / 8):
        # To the vertex of a parabola.
        before, at, after = depth(on_rim(best + spacing * np.array([[-1], [0], [1]])))
        best += spacing * ((after - before) / (2 * (2 * at - before - after).clip(1e-300))).clip(
            -1, 1
        )
    nearest = tips - dot(tips, level).clip(-radius, radius)[:, None] * level
    return np.where((depth(on_rim(best)) > depth(nearest))[:, None], on_rim(best), nearest)


def _gouge(
    setup: Setup,
    flanks: Surface,
    whole: Surface,
    channel: Channel,
    tips: Array,
    axes: Array,
    reach: Array,
) -> Worst:
    """The cutter's side is the envelope of the balls inside it, and its tip is a disc."""
    stations = np.linspace(0, reach, _BALLS).T[..., None]
    radii = setup.radius + setup.taper * stations
    centres = tips[:, None] + (stations + setup.taper * radii) * axes[:, None]
    feet = flanks.nearest(centres.reshape(-1, 3))
    beside = Worst.of(radii.ravel() * math.hypot(1, setup.taper) - feet.distances, feet.points)
    feet = whole.nearest(_deepest_points(channel, setup, tips, axes))
    return worst_of(beside, Worst.of(np.where(feet.beside, 0, -feet.heights), feet.points))


def _with_cutters(
    channel: Channel, setup: Setup, pose: Pose, points: Array, tips: Array, axes: Array
) -> Array:
    """Rows of a point, and of the tip and axis of a cutter that would take it, in each copy."""
    points, tips, axes = np.broadcast_arrays(points, tips, axes)
    stations = channel.deepest(setup, tips.reshape(-1, 3), axes.reshape(-1, 3))
    tips = tips + stations.clip(channel.narrowest(setup)).reshape(*tips.shape[:-1], 1) * axes
    rows = np.stack([pose.in_cam_frame(one).reshape(-1, 3) for one in (points, tips, axes)], axis=1)
    return np.concatenate([rotate_z(rows, turn) for turn in channel.turns])


def _on_roller(channel: Channel, setup: Setup, pose: Pose, points: Array) -> Array:
    tip, axis = channel.grooves.roller.placed(pose)
    stations = dot(points - tip, axis)[..., None]
    spokes = points - tip - stations * axis
    radii = setup.radius + setup.taper * stations
    return _with_cutters(channel, setup, pose, points, tip + spokes - radii * unit(spokes), axis)


def _to_be_cut(channel: Channel, setup: Setup) -> Iterator[Array]:
    """The flanks, a stroke's ends, and the stock in the rollers' way."""
    grooves, lines, (low, high) = channel.grooves, channel.survey.lines, channel.finished
    blank, roller, motion = grooves.blank, grooves.roller, grooves.linkage.motion
    real = high > low
    pose = grooves.pose(lines.angle[real, None], lines.number[real, None])
    stations = np.linspace(low, high, _STATIONS, axis=1)[real]
    yield _on_roller(
        channel, setup, pose, grooves.touch(pose, lines.side[real, None], stations).point
    )

    for end, angle in enumerate(() if motion.cyclic else motion.window):
        pose, shares = grooves.pose(np.array(angle), 0), np.linspace(0, 1, 200)[:, None]
        points = cap_points(grooves, end, shares, np.linspace(0, 1, _STATIONS), 1e-7)
        points = rotate_z(points.reshape(-1, 3), pose.sense * angle)
        tip, axis = roller.placed(pose)
        yield _on_roller(
            channel, setup, pose, points[channel.through | (dot(points - tip, axis) >= 0)]
        )

    random = np.random.default_rng(0)
    rows = random.integers(len(lines.angle), size=_IN_THE_WAY)
    pose = grooves.pose(lines.angle[rows], lines.number[rows])
    tip, axis = np.broadcast_arrays(*roller.placed(pose), rows[:, None])[:2]
    spokes = unit(cross(axis, random.normal(size=(_IN_THE_WAY, 3))))
    tip = tip + roller.radius * np.sqrt(random.random((_IN_THE_WAY, 1))) * spokes
    if channel.open_to is not None:
        tip += (random.random(_IN_THE_WAY) * (channel.open_to - tip[:, 2]))[:, None] * Z_AXIS
    # Half lie on the roller's tip, which is the hardest to clear.
    points = tip + random.uniform(-roller.length, roller.length, (_IN_THE_WAY, 1)).clip(0) * axis
    heights = blank.height(blank.level(points))
    in_stock = (heights > 0) & (heights < 1) & (blank.margin(points) > 0)
    in_stock &= points[:, 2] < (math.inf if channel.open_to is None else channel.open_to)
    yield _with_cutters(channel, setup, pose, points, tip, axis)[
        np.tile(in_stock, len(channel.turns))
    ]


class _Swept:
    """Each distance is to a pose that the machine really passes, so none is ever too small."""

    def __init__(self, setup: Setup, poses: Array, lever: float) -> None:
        from scipy.spatial import KDTree

        self._setup, self._poses, self._lever = setup, poses, lever
        self._tips, self._axes = cutter_at(setup, poses)
        self._tree = KDTree(np.hstack([self._tips, lever * self._axes])[:-1])

    def _at(self, points: Array, steps: Array, shares: Array) -> Array:
        start, end = self._poses[steps], self._poses[steps + 1]
        poses = start + shares[..., None] * (end - start)
        return self._setup.distance(points, *cutter_at(self._setup, poses))

    def _distances(self, points: Array, steps: Array, closely: bool) -> Array:
        """From each point to the nearest of its row of steps."""
        points, ends = points[:, None], []
        for one in (steps, steps + 1):
            tips, axes = self._tips[one], self._axes[one]
            ends.append(tips + dot(points - tips, axes)[..., None] * axes)
        # The cutter's side is nearest where its axis is.
        run = ends[1] - ends[0]
        shares = (dot(points - ends[0], run) / dot(run, run).clip(1e-300)).clip(0, 1)
        found = self._at(points, steps, shares)
        if not closely:
            return found.min(axis=1)
        # Its tip is not, so the best steps get a grid search.
        steps = np.take_along_axis(steps, np.argsort(found)[:, :6], axis=1)[..., None]
        shares = np.full(steps.shape, 0.5)
        for reach in 0.5 / 4.0 ** np.arange(5):
            trials = (shares + reach * np.linspace(-1, 1, 9)).clip(0, 1)
            closer = self._at(points[:, None], steps, trials)
            shares = np.take_along_axis(trials, closer.argmin(axis=-1)[..., None], axis=-1)
        return np.minimum(found.min(axis=1), closer.min(axis=(1, 2)))

    def _thorough(self, point: Array) -> float:
        rough = self._setup.distance(point, self._tips, self._axes)
        steps = np.argsort(np.minimum(rough[:-1], rough[1:]))[:200, None]
        return float(self._distances(np.tile(point, (len(steps), 1)), steps, True).min())

    def left(self, rows: Array) -> Worst:
        points, found = rows[:, 0], np.full(len(rows), np.inf)
        wanted = np.hstack([rows[:, 1], self._lever * rows[:, 2]])
        doubtful, fine = np.arange(len(rows)), 0.7 * self._setup.tolerance
        for count, closely in ((_NEIGHBOURS, False), (8 * _NEIGHBOURS, True)):
            count = min(count, self._tree.n)
            for some in (doubtful[part] for part in chunks(len(doubtful), 10 * count)):
                steps = self._tree.query(wanted[some], range(1, count + 1), workers=-1)[1]
                found[some] = np.minimum(found[some], self._distances(points[some], steps, closely))
            doubtful = np.flatnonzero(found > fine)
        # Only the worst matters, so it is looked at against every pose until it stays the worst.
        for _ in range(300 if len(found) else 0):
            worst = int(found.argmax())
            before, found[worst] = found[worst], min(found[worst], self._thorough(points[worst]))
            if found[worst] > before - 1e-3 * fine:
                break
        return Worst.of(found, points)


def prove(
    setup: Setup,
    moves: Moves,
    channels: Sequence[Channel],
    reference: Reference,
    stock_radius: float,
    progress: Progress,
) -> Proof:
    from ...inspection.reference import Role

    # A move strays most at its middle, so each has an even number of steps.
    spacing = min(setup.radius, 2.0)
    counts = np.where(moves.rapid, 1, 2 * np.ceil(tip_travel(setup, moves.poses) / (2 * spacing)))
    poses, numbers = moves.sampled(counts)
    tips, axes = cutter_at(setup, poses)
    reach = (stock_radius - lowest_z(setup, poses)) / np.cos(np.radians(poses[:, 4])).clip(0.05)

    whole, gouges = reference.surface, []
    flanks = Surface(
        Mesh(whole.mesh.points, whole.mesh.triangles[reference.roles == Role.FLANK]), whole.normals
    )
    cutting = np.flatnonzero(reach > 0)
    for first in range(0, len(cutting), _AT_ONCE):
        progress(f"proof, {first / len(cutting):.0%}")
        some = cutting[first : first + _AT_ONCE]
        gouges.append(
            _gouge(setup, flanks, whole, channels[0], tips[some], axes[some], reach[some])
        )

    progress("proof, stock left")
    swept = _Swept(setup, poses, lever=max(one.grooves.blank.depth for one in channels))
    rows = np.concatenate([rows for channel in channels for rows in _to_be_cut(channel, setup)])

    # In a rapid move each axis may run at its own pace, so the worst of each is taken together.
    starts, ends = moves.poses[:-1][moves.rapid], moves.poses[1:][moves.rapid]
    passed = np.linspace(starts, ends, 50)
    passed[..., 2] = passed[..., 2].min(axis=0)
    left, blank = swept.left(rows), channels[0].grooves.blank
    on_floor = not channels[0].through and blank.height(blank.level(left.point)) < 0.2
    return Proof(
        gouge=worst_of(*gouges),
        left=left,
        why_left=_RIDGES if on_floor else "",
        rapids_in_stock=int((lowest_z(setup, passed).min(axis=0) <= stock_radius).sum()),
        reach=float(reach.max()),
        path=np.where(np.append(True, moves.rapid[numbers])[:, None], np.nan, tips),
    )
