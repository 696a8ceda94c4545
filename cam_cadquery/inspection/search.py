"""A part's rough pose, from any at all. Only rotations are tried, never a mirror image.

Likely axes come from the points' spread and normals. About each, the design is tried at many turns,
and shifted to where it overlaps the points most. All these starts are improved at once on a grid of
nearest points, and the best are turned on through every degree, to meet each lobe.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import fft, ndimage

from ..core.numerics import Z_AXIS, Array, cross, dot, frame, norm
from .neighbours import Neighbours
from .parts import some_rows
from .reference import Reference
from .settling import biweight, small_moves

_TURNS = 24
_FINALISTS = 12
# Cells across the part's size: for the overlap, and for the grid of nearest points.
_COARSE, _FINE = 16, 110
_ALIKE = np.cos(np.radians(8))


def _turns(degrees: Array) -> Array:
    return small_moves(np.radians(degrees)[:, None] * np.append(Z_AXIS, [0, 0, 0]))


def _applied(poses: Array, points: Array) -> Array:
    return points @ poses[:, :3, :3].transpose(0, 2, 1) + poses[:, None, :3, 3]


class _Grid:
    """For each cell round the design, the nearest of many points on it."""

    def __init__(self, reference: Reference, probe: float) -> None:
        points, self.normals = reference.samples(60_000)
        self.points, self.size = points + probe * self.normals, reference.size
        self.cell = self.size / _FINE
        self.origin = self.points.min(axis=0) - 8 * self.cell
        cells = ((self.points - self.origin) / self.cell).astype(int)
        numbers = np.full(cells.max(axis=0) + 9, -1)
        numbers[*cells.T] = np.arange(len(cells))
        nearest = ndimage.distance_transform_edt(numbers < 0, None, False, True)
        self.numbers = numbers[*nearest]

    def nearest(self, points: Array) -> tuple[Array, Array, Array]:
        """Normals, heights along them, and distances."""
        last = np.array(self.numbers.shape) - 1
        cells = ((points - self.origin) / self.cell).clip(0, last).astype(int)
        numbers = self.numbers[*np.moveaxis(cells, -1, 0)]
        offsets, normals = points - self.points[numbers], self.normals[numbers]
        heights = dot(offsets, normals)
        return normals, heights, np.maximum(abs(heights), norm(offsets) - 1.5 * self.cell)

    def misfits(self, poses: Array, points: Array) -> Array:
        parts = np.array_split(poses, 1 + len(poses) * len(points) // 200_000)
        distances = (self.nearest(_applied(some, points))[2] / self.cell for some in parts)
        return np.concatenate([np.minimum(one, 1).mean(axis=1) for one in distances])

    def improved(self, poses: Array, points: Array, reaches: Array) -> Array:
        """As `settling` does, for many poses at once."""
        for reach in reaches * self.size:
            placed = _applied(poses, points)
            normals, heights, distances = self.nearest(placed)
            terms = np.concatenate([cross(placed, normals) / self.size, normals], axis=-1)
            weighted = (terms * biweight(distances, reach)[..., None]).transpose(0, 2, 1)
            matrix = weighted @ terms + 2e-5 * len(points) * np.eye(6)
            steps = np.linalg.solve(matrix, -weighted @ heights[..., None])[..., 0]
            steps[:, :3] /= self.size
            poses = small_moves(steps) @ poses
        return poses


def _commonest(normals: Array) -> Array:
    """The direction that most normals share, either way."""
    alike = abs(normals[:400] @ normals.T) > _ALIKE
    shared = normals[alike[alike.sum(axis=1).argmax()]]
    return np.linalg.eigh(shared.T @ shared)[1][:, -1]


def _likely_axes(points: Array, normals: Array) -> Iterator[Array]:
    """Of all the points, and of those off the largest plane, which may be a table."""
    for _ in range(2):
        if len(points) < 12:
            return
        yield (flat := _commonest(normals))
        yield from np.linalg.eigh(np.cov(points.T))[1].T
        yield from np.linalg.eigh(normals.T @ normals)[1].T
        levels, thickness = points @ flat, norm(points.std(axis=0)) / 20
        level = levels[:400][(abs(levels[:400, None] - levels) < thickness).sum(axis=1).argmax()]
        off = abs(levels - level) > thickness
        points, normals = points[off], normals[off]


def _distinct_axes(points: Array, normals: Array) -> list[Array]:
    axes: list[Array] = []
    for axis in _likely_axes(points, normals):
        if all(abs(axis @ other) < _ALIKE for other in axes):
            axes.append(axis)
    return axes


def _occupied(points: Array, cell: float) -> tuple[Array, Array]:
    origin = points.min(axis=0)
    cells = ((points - origin) / cell).astype(int)
    grid = np.zeros(cells.max(axis=0) + 1, np.float32)
    grid[*cells.T] = 1
    return grid, origin


def _starts(grid: _Grid, points: Array, axes: list[Array]) -> Iterator[Array]:
    """For each rotation, the shift of most overlap, by cross-correlation."""
    cell, turns = grid.size / _COARSE, _turns(np.arange(_TURNS) * 360 / _TURNS)
    models = [_occupied(grid.points[::5] @ turn[:3, :3], cell) for turn in turns]
    largest = np.max([model.shape for model, _ in models], axis=0)
    for axis in (way * axis for axis in axes for way in (1, -1)):
        scene, origin = _occupied(points @ frame(axis).T, cell)
        shape = [fft.next_fast_len(int(one), True) for one in scene.shape + largest]
        spectrum = fft.rfftn(scene, shape)
        for turn, (model, corner) in zip(turns, models, strict=True):
            overlaps = fft.irfftn(spectrum * fft.rfftn(model, shape).conj(), shape)
            shift = np.array(np.unravel_index(overlaps.argmax(), shape))
            shift = np.where(shift >= scene.shape, shift - shape, shift)
            pose = np.eye(4)
            pose[:3, :3], pose[:3, 3] = frame(axis), corner - origin - shift * cell
            yield turn @ pose


def _best(grid: _Grid, poses: Array, points: Array, count: int) -> Array:
    """Those that fit best, and differ from each other."""
    order, kept = np.argsort(grid.misfits(poses, points), kind="stable"), list[int]()
    marks = _applied(poses, points[:20])
    for row in order:
        if not kept or norm(marks[kept] - marks[row]).max(axis=1).min() > 1.5 * grid.cell:
            kept.append(row)
        if len(kept) == count:
            break
    return poses[kept]


def _variants(reference: Reference, poses: Array) -> Array:
    """Each turned through every degree, and over; and shifted, as if one end were the other."""
    height, turns = np.ptp(reference.box[:, 2]), _turns(np.arange(360.0))
    over = np.diag([1.0, -1, -1, 1])
    over[2, 3] = reference.box[:, 2].sum()
    slides = small_moves(np.outer([-1, -0.5, 0.5, 1], [0, 0, 0, 0, 0, height]))
    return (np.concatenate([turns, turns @ over, slides])[:, None] @ poses).reshape(-1, 4, 4)


def rough_poses(reference: Reference, points: Array, probe: float) -> Array:
    """Matrices that take the points to the design's frame. The first is the likeliest."""
    near = Neighbours(points, reference.size)
    keep = near.crowded(points) & (norm(points - np.median(points, axis=0)) < 2 * reference.size)
    points = points[keep] if keep.sum() > 20 else points
    # One point to a cell, so that a densely scanned patch has no more say than its area.
    cells = np.floor(points / (reference.size / _FINE)).astype(int)
    points = points[np.unique(cells, axis=0, return_index=True)[1]]
    points, grid = points[some_rows(len(points), 12_000)], _Grid(reference, probe)
    axes = _distinct_axes(points[:3000], near.normals(points[:3000]))
    poses = np.array([np.eye(4), *_starts(grid, points, axes)])
    poses = grid.improved(poses, points[:400], np.geomspace(0.15, 0.02, 12))
    poses = _best(grid, poses, points[:1200], 16)
    poses = grid.improved(poses, points[:2000], np.geomspace(0.05, 0.01, 8))
    turned = _best(grid, _variants(reference, _best(grid, poses, points, 2)), points[:1500], 48)
    poses = np.concatenate([poses, turned, [np.eye(4)]])
    poses = grid.improved(poses, points[:2000], np.geomspace(0.03, 0.01, 6))
    poses = _best(grid, poses, points, _FINALISTS)
    misfits = grid.misfits(poses, points)
    return poses[misfits < misfits[0] + 0.02]
