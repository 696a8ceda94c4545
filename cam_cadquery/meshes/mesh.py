"""The mesh itself."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.numerics import Array, cross, dot


@dataclass(frozen=True)
class Mesh:
    points: Array
    """Shape (points, 3)."""
    triangles: Array
    """Shape (triangles, 3), counter-clockwise from outside."""

    @classmethod
    def welded(cls, corners: Array) -> Mesh:
        """From loose triangles (n, 3, 3), joining corners that STL's precision makes equal."""
        # Adding zero turns −0.0 into 0.0, which has other bytes.
        flat = np.ascontiguousarray(corners.reshape(-1, 3), np.float32) + np.float32(0)
        _, first, index = np.unique(flat.view("V12"), return_index=True, return_inverse=True)
        triangles = index.reshape(-1, 3)
        whole = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
        return cls(flat[first].astype(float), triangles[whole])

    @classmethod
    def joined(cls, meshes: Sequence[Mesh]) -> Mesh:
        firsts = np.cumsum([0, *(len(mesh.points) for mesh in meshes)])
        triangles = [mesh.triangles + first for mesh, first in zip(meshes, firsts, strict=False)]
        return cls(np.concatenate([mesh.points for mesh in meshes]), np.concatenate(triangles))

    def moved(self, matrix: Array) -> Mesh:
        return Mesh(self.points @ matrix[:3, :3].T + matrix[:3, 3], self.triangles)

    def outward(self) -> Mesh:
        """Some programs mirror a mesh without turning its triangles over."""
        return Mesh(self.points, self.triangles[:, ::-1].copy()) if self.volume < 0 else self

    def pieces(self) -> list[Mesh]:
        """Those that share no point."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        sides = self.triangles.ravel(), np.roll(self.triangles, 1, axis=1).ravel()
        links = coo_array((np.ones(len(sides[0])), sides), 2 * (len(self.points),))
        numbers = connected_components(links, directed=False)[1][self.triangles[:, 0]]
        if not np.ptp(numbers):
            return [self]
        order, found = np.argsort(numbers, kind="stable"), []
        for own in np.split(self.triangles[order], np.flatnonzero(np.diff(numbers[order])) + 1):
            used, triangles = np.unique(own, return_inverse=True)
            found.append(Mesh(self.points[used], triangles.reshape(-1, 3)))
        return found

    @property
    def volume(self) -> float:
        return float(dot(self.corners[:, 0] - self.points[0], self.area_vectors).sum() / 3)

    @property
    def reach(self) -> float:
        """The largest distance from the Z axis."""
        return float(np.hypot(*self.points.T[:2]).max())

    @property
    def corners(self) -> Array:
        return self.points[self.triangles]

    @property
    def area_vectors(self) -> Array:
        """Outward, and as long as each triangle's area."""
        a, b, c = self.corners.transpose(1, 0, 2)
        return cross(b - a, c - a) / 2

    @property
    def closed(self) -> bool:
        """Whether every side is used an even number of times, however the triangles face."""
        ends = np.sort(
            [self.triangles.ravel(), np.roll(self.triangles, -1, axis=1).ravel()], axis=0
        )
        _, uses = np.unique(ends[0] * len(self.points) + ends[1], return_counts=True)
        return not (uses % 2).any()

    @property
    def watertight(self) -> bool:
        """Whether every side is used once in each direction."""
        starts, ends = self.triangles.ravel(), np.roll(self.triangles, -1, axis=1).ravel()
        there, back = np.sort(starts * len(self.points) + ends), ends * len(self.points) + starts
        return bool((np.diff(there) > 0).all() and (there == np.sort(back)).all())
