"""A mesh that can be asked for its nearest point, and that may stand for curved faces."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..core.numerics import Array, cross, dot, norm
from .mesh import Mesh


class Feet(NamedTuple):
    """The nearest points of a surface."""

    triangles: Array
    points: Array
    normals: Array
    heights: Array
    """Of the points that were asked about, along the normals."""
    distances: Array

    @property
    def beside(self) -> Array:
        """Whether each lies past an edge, and so over no face."""
        return self.distances > 1.02 * abs(self.heights) + 1e-3 * self.distances + 1e-4


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(norm(vectors), 1e-300)[..., None]


def scatter(sizes: Array, count: int) -> tuple[Array, Array]:
    """Triangles in proportion to their `sizes`, and the weights of their corners at a point.

    trimesh's `sample_surface` is no faster, and takes 0.4 s to import.
    """
    # Systematic sampling of the cumulative area, so that no large triangle is missed by chance.
    shares = (np.arange(count) + 0.5) / count
    triangles = np.searchsorted(np.cumsum(sizes) / sizes.sum(), shares)
    # Barycentric coordinates: a flat Dirichlet distribution is uniform over a triangle.
    return triangles, np.random.default_rng(0).dirichlet([1, 1, 1], count)


@dataclass(frozen=True, eq=False)
class Surface:
    mesh: Mesh
    normals: Array | None = None
    """The true ones at the mesh's points, where the triangles stand for curved faces."""

    @cached_property
    def areas(self) -> Array:
        return norm(self.mesh.area_vectors)

    @cached_property
    def _arrays(self) -> tuple[Array, Array]:
        points, triangles = self.mesh.points, self.mesh.triangles
        return np.ascontiguousarray(points, float), np.ascontiguousarray(triangles, np.int64)

    @cached_property
    def _tree(self) -> Any:
        import igl

        tree = igl.AABB()
        tree.init(*self._arrays)
        return tree

    def at(self, triangles: Array, weights: Array) -> tuple[Array, Array]:
        """Points and normals. A curved face is a cubic through each triangle's corners.

        See Vlachos, Peters, Boyd and Mitchell, "Curved PN Triangles".
        """
        nodes = self.mesh.triangles[triangles].T
        corners, shares = self.mesh.points[nodes], weights.T[..., None]
        points = (shares * corners).sum(axis=0)
        if self.normals is None:
            return points, _unit(cross(corners[1] - corners[0], corners[2] - corners[0]))
        normals, middle = self.normals[nodes], shares.prod(axis=0) / 2
        for own in range(3):
            for other in ((own + 1) % 3, (own + 2) % 3):
                rise = dot(corners[own] - corners[other], normals[own])[:, None]
                points += (shares[own] ** 2 * shares[other] + middle) * rise * normals[own]
        return points, _unit((shares * normals).sum(axis=0))

    def on_triangles(self, points: Array) -> tuple[Array, Array, Array]:
        """The nearest triangles, the weights of their corners, and the nearest points of them."""
        points = np.ascontiguousarray(points, float)
        if not len(points):
            return np.zeros(0, int), points, points
        _, triangles, found = self._tree.squared_distance(*self._arrays, points)
        spokes = self.mesh.points[self.mesh.triangles[triangles].T] - found
        # A corner's weight is the area that the point makes with the other two.
        weights = norm(cross(np.roll(spokes, 1, axis=0), np.roll(spokes, 2, axis=0))).T + 1e-300
        return triangles, weights / weights.sum(axis=1)[:, None], found

    def nearest(self, points: Array) -> Feet:
        triangles, weights, found = self.on_triangles(points)
        feet, normals = self.at(triangles, weights)
        heights = dot(points - feet, normals)
        # The foot is the flat triangle's, which lies a little aside from the curved face's.
        aside = (norm(points - feet - heights[:, None] * normals) - norm(feet - found)).clip(0)
        return Feet(triangles, feet, normals, heights, np.hypot(heights, aside))

    def first_hits(self, origins: Array, directions: Array) -> Array:
        """How far each ray runs before it meets a triangle; infinite if it meets none."""
        if not len(origins):
            return np.zeros(0)
        rays = (np.ascontiguousarray(one, float) for one in (origins, directions))
        triangles, lengths, _ = self._tree.intersect_ray_first(*self._arrays, *rays)
        return np.where(triangles < 0, np.inf, lengths)

    def encloses(self, points: Array) -> Array:
        """By Barill et al., "Fast Winding Numbers for Soups and Clouds"."""
        import igl

        if not len(points):
            return np.zeros(0, bool)
        return igl.fast_winding_number(*self._arrays, np.ascontiguousarray(points, float)) > 0.5
