"""A part to be measured: a cloud of points, a mesh or a solid."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from ..core.numerics import Array
from ..meshes.mesh import Mesh
from ..meshes.surface import Surface, scatter

if TYPE_CHECKING:
    import cadquery as cq

    from ..solids.samples import Faces

# Of a mesh's corners and of its triangles' middles, this many each are enough for any scan.
_MOST_NODES = 1_000_000


def moved(points: Array, pose: Array) -> Array:
    return points @ pose[:3, :3].T + pose[:3, 3]


def some_rows(count: int, most: int) -> Array:
    """At random, but the same each time."""
    return np.random.default_rng(0).permutation(count)[:most]


class Spots(NamedTuple):
    """Places on a body: a face or a triangle, and two coordinates in it."""

    patches: Array
    places: Array
    steps: Array
    """In those coordinates, about how far it is to the next spot."""

    def only(self, rows: Array) -> Spots:
        return Spots(*(values[rows] for values in self))


class Part(ABC):
    whole = False
    """Whether it is a closed body. Anything else is a scan, which may have holes and fixtures."""
    exact = False
    """Whether its curved faces are true, and not chords."""
    continuous = True
    """Whether each of its points is on a surface, so that none can be a stray."""
    probe = 0.0

    @abstractmethod
    def moved(self, pose: Array) -> Self: ...

    @abstractmethod
    def spread(self, count: int) -> Array:
        """Up to so many points from all over it, in no order."""

    def truest(self, count: int) -> Array:
        """The same, but as near to the true faces as it has any."""
        return self.spread(count)

    @abstractmethod
    def all_points(self) -> Array: ...


@dataclass(eq=False)
class Cloud(Part):
    points: Array
    probe: float = 0.0
    continuous = False

    def moved(self, pose: Array) -> Cloud:
        return Cloud(moved(self.points, pose), self.probe)

    def spread(self, count: int) -> Array:
        return self.points[some_rows(len(self.points), count)]

    def all_points(self) -> Array:
        return self.points


class Body(Part):
    @property
    @abstractmethod
    def surface(self) -> Surface: ...

    @abstractmethod
    def spots(self, triangles: Array, weights: Array) -> Spots:
        """Those at points of the `surface`."""

    @abstractmethod
    def features(self) -> Spots:
        """Enough that no feature, however small, lies between them."""

    @abstractmethod
    def at(self, spots: Spots) -> tuple[Array, Array, Array]:
        """The rows of the spots that are on the body, and their points and normals."""

    @abstractmethod
    def mesh(self, tolerance: float) -> Mesh: ...

    @property
    @abstractmethod
    def counts(self) -> dict[str, int]:
        """What it is made of."""

    def samples(self, count: int, plate: bool = False) -> Spots:
        """Its features, and `count` more by area. A `plate`'s level faces get few."""
        areas = self.surface.areas
        if plate:
            level = abs(self.surface.mesh.area_vectors[:, 2]) > 0.99 * areas
            areas = areas * np.where(level, 0.03, 1)
        both = zip(self.spots(*scatter(areas, count)), self.features(), strict=True)
        return Spots(*map(np.concatenate, both))

    def onto_faces(self, points: Array) -> Array:
        """The nearest points of the body, or most of them."""
        triangles, weights, _ = self.surface.on_triangles(points)
        return self.at(self.spots(triangles, weights * (1 - 3e-6) + 1e-6))[1]

    def spread(self, count: int) -> Array:
        points = self.at(self.spots(*scatter(self.surface.areas, count)))[1]
        return points[some_rows(len(points), count)]

    def all_points(self) -> Array:
        return self.at(self.samples(100_000))[1]


@dataclass(eq=False)
class MeshBody(Body):
    triangles: Mesh

    def __post_init__(self) -> None:
        self.whole = self.triangles.closed

    @cached_property
    def surface(self) -> Surface:
        return Surface(self.triangles)

    @property
    def counts(self) -> dict[str, int]:
        return {"triangles": len(self.triangles.triangles)}

    def moved(self, pose: Array) -> MeshBody:
        return MeshBody(self.triangles.moved(pose))

    def mesh(self, tolerance: float) -> Mesh:
        return self.triangles

    def spots(self, triangles: Array, weights: Array) -> Spots:
        return Spots(triangles, weights[:, :2], np.full((len(triangles), 2), 0.25))

    def features(self) -> Spots:
        """Each node, and in a mesh that is not dense, each triangle's middle."""
        faces = np.flatnonzero(self.surface.areas)
        firsts = np.unique(self.triangles.triangles[faces], return_index=True)[1]
        middles = faces if len(faces) + len(firsts) < _MOST_NODES else faces[:0]
        # Just inside a triangle, so that the normal there is that triangle's.
        corners = np.eye(3)[firsts % 3] * (1 - 3e-4) + 1e-4
        weights = np.concatenate([corners, np.full((len(middles), 3), 1 / 3)])
        return self.spots(np.append(faces[firsts // 3], middles), weights)

    def at(self, spots: Spots) -> tuple[Array, Array, Array]:
        weights = np.column_stack([spots.places, 1 - spots.places.sum(axis=1)])
        rows = np.flatnonzero((weights > 0).all(axis=1))
        return rows, *self.surface.at(spots.patches[rows], weights[rows])

    def truest(self, count: int) -> Array:
        triangles, weights = scatter(self.surface.areas, count)
        near_corners = 0.97 * np.eye(3)[weights.argmax(axis=1)] + 0.01
        return self.surface.at(triangles, near_corners)[0][some_rows(count, count)]


@dataclass(eq=False)
class SolidBody(Body):
    shape: cq.Shape
    exact = True

    @cached_property
    def _faces(self) -> Faces:
        from ..solids.samples import Faces

        return Faces(self.shape)

    @cached_property
    def whole(self) -> bool:  # type: ignore[override]
        return bool(self.shape.Solids()) or Mesh.welded(self.surface.mesh.corners).closed

    @property
    def surface(self) -> Surface:
        return self._faces.surface

    @property
    def counts(self) -> dict[str, int]:
        return {"faces": len(self._faces.faces)}

    @property
    def own_frame(self) -> Array:
        """The pose that undoes its placement."""
        placement = self.shape.location().wrapped.Transformation().Inverted()
        rows = [[placement.Value(row, column) for column in range(1, 5)] for row in range(1, 4)]
        return np.array([*rows, [0, 0, 0, 1]])

    def moved(self, pose: Array) -> SolidBody:
        from ..solids.bodies import location

        return SolidBody(self.shape.moved(location(pose)))

    def mesh(self, tolerance: float) -> Mesh:
        from ..solids.mesh import tessellate

        return tessellate(self.shape, tolerance)

    def spots(self, triangles: Array, weights: Array) -> Spots:
        return Spots(*self._faces.parameters(triangles, weights))

    def features(self) -> Spots:
        return Spots(*self._faces.features())

    def at(self, spots: Spots) -> tuple[Array, Array, Array]:
        return self._faces.at(spots.patches, spots.places)
