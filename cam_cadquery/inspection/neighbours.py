"""What a point's neighbours say about it."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..core.numerics import Array, chunks
from .parts import some_rows

_FEW = 8


class Neighbours:
    def __init__(self, points: Array, size: float) -> None:
        """`size` is the part's."""
        self.points, self._size = points, size
        self._tree = KDTree(points, balanced_tree=False)

    def distances(self, points: Array, rank: int = 1) -> Array:
        """To the nearest, or the one of another rank. Beyond the part's size it is infinite."""
        return self._tree.query(points, [rank], distance_upper_bound=self._size, workers=-1)[0][
            :, 0
        ]

    def rows(self, points: Array, count: int) -> Array:
        ranks = range(1, min(count, len(self.points)) + 1)
        return self._tree.query(points, list(ranks), workers=-1)[1]

    @cached_property
    def spacing(self) -> float:
        """The side of the square that each point stands for."""
        radii = self.distances(self.points[some_rows(len(self.points), 2000)], _FEW + 1)
        return min(float(np.median(radii)) * (np.pi / _FEW) ** 0.5, self._size)

    def crowded(self, points: Array, spacing: float | None = None) -> Array:
        """Whether each is among others about as close as those of a surface."""
        return self.distances(points, _FEW + 1) < 3.5 * (spacing or self.spacing)

    def normals(self, points: Array) -> Array:
        """The direction in which each one's neighbours spread least, either way."""
        around = self.points[self.rows(points, 12)]
        around -= around.mean(axis=1, keepdims=True)
        return np.linalg.eigh(around.transpose(0, 2, 1) @ around)[1][..., 0]

    def medians(self, values: Array, count: int, rows: Array | None = None) -> Array:
        """Of the `values` of `count` neighbours, itself among them; for some `rows`, or for all."""
        points = self.points if rows is None else self.points[rows]
        parts = (self.rows(points[some], count) for some in chunks(len(points), 2))
        return np.concatenate([np.zeros(0), *(np.median(values[one], axis=1) for one in parts)])

    def groups(self, reach: float) -> Array:
        """For each point, the number of the patch that it makes with those within `reach`."""
        pairs, count = self._tree.query_pairs(reach, output_type="ndarray"), len(self.points)
        links = coo_array((np.ones(len(pairs)), pairs.T), (count, count))
        return connected_components(links, directed=False)[1]
