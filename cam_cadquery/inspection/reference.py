"""The designed part, with what each of its faces does."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from enum import IntEnum
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..core.numerics import Array, dot, norm
from ..meshes.mesh import Mesh
from ..meshes.surface import Surface, scatter
from ..profiles.bore import Bore
from ..solids.mesh import refined_faces
from ..solids.triangles import curved_surface
from .gauge import Approach, Gauge

if TYPE_CHECKING:
    import cadquery as cq

# The mesh's sag, as a share of the part's size. Its curved triangles are some 50 times as close.
_SAG = 1 / 5000
_PROBES = 16
# A face is a flank if the follower comes this near to it, in millimetres, and within 5° of square.
_TOUCHING, _SQUARE = 0.02, np.cos(np.radians(5))
_AT_ONCE = 100_000


class Role(IntEnum):
    FLANK = 0
    BORE = 1
    END = 2
    FLOOR = 3
    OUTSIDE = 4
    NONE = 5
    """Of a point past an edge, which is over no face."""


@dataclass(frozen=True, eq=False)
class Located:
    """Points of a part, each with its foot on the designed one."""

    points: Array
    feet: Array
    normals: Array
    """The design's."""
    heights: Array
    """Positive where the part has too much material."""
    distances: Array
    roles: Array

    def __getitem__(self, rows: Array | slice) -> Located:
        return Located(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __len__(self) -> int:
        return len(self.points)

    @classmethod
    def joined(cls, parts: Sequence[Located]) -> Located:
        return cls(*(np.concatenate([vars(one)[key] for one in parts]) for key in vars(parts[0])))


@dataclass(eq=False)
class Reference:
    solid: cq.Solid
    tracks: Sequence[Sequence[Gauge]]
    """The gauges of each."""
    bore: Bore | None
    name: str = ""
    """Where a design has several solids, what each is called."""
    number: int = 0
    coarsest: float = np.inf
    """A limit to the `sag`."""

    def __post_init__(self) -> None:
        self.gauges = [gauge for track in self.tracks for gauge in track]
        self.track_of = np.repeat(np.arange(len(self.tracks)), [len(one) for one in self.tracks])

    @property
    def label(self) -> str:
        return f"{self.name} {self.number + 1}"

    @cached_property
    def size(self) -> float:
        """The diagonal of its box."""
        return self.solid.BoundingBox().DiagonalLength

    @property
    def far(self) -> float:
        """A point this far from a face may not be of that face at all."""
        return self.size / 150

    @property
    def sag(self) -> float:
        """Within this of an edge, a point may be put on the wrong one of the two faces."""
        return min(self.size * _SAG, self.coarsest)

    @property
    def precision(self) -> float:
        """Of most heights over a curved face."""
        return self.sag / 40

    @cached_property
    def _meshed(self) -> tuple[Surface, Array]:
        return curved_surface(refined_faces(self.solid, self.sag))

    @property
    def surface(self) -> Surface:
        return self._meshed[0]

    @cached_property
    def box(self) -> Array:
        """Its lowest and highest corners."""
        points = self.surface.mesh.points
        return np.array([points.min(axis=0), points.max(axis=0)])

    def approach(self, points: Array) -> tuple[Approach, Array]:
        """The closest of all the gauges, and which that is."""
        best, numbers = self.gauges[0].approach(points), np.zeros(len(points), int)
        for number, gauge in enumerate(self.gauges[1:], 1):
            found = gauge.approach(points)
            nearer = found.gaps < best.gaps
            best.put(nearer, found.only(nearer))
            numbers[nearer] = number
        return best, numbers

    @cached_property
    def face_roles(self) -> Array:
        """For each face of the solid, by a vote of points on it."""
        surface, faces = self._meshed
        firsts = np.flatnonzero(np.diff(faces, prepend=-1))
        picks = [scatter(areas, _PROBES) for areas in np.split(surface.areas, firsts[1:])]
        triangles = np.concatenate([pick[0] for pick in picks]) + firsts.repeat(_PROBES)
        points, normals = surface.at(triangles, np.concatenate([pick[1] for pick in picks]))
        found, margin = self.approach(points)[0], 10 * self.precision

        def mostly(votes: Array, share: float = 0.7) -> Array:
            return votes.reshape(-1, _PROBES).mean(axis=1) > share

        level, near = abs(normals[:, 2]) > 1 - 1e-9, abs(found.gaps) < _TOUCHING + margin
        floor = np.any([gauge.is_floor(points, margin) for gauge in self.gauges], axis=0)
        bore = abs(self.bore.distance(points)) < margin if self.bore else np.zeros_like(level)
        # A flank's edge may lie a little beyond the end face that it meets.
        outermost = abs(points[:, 2, None] - self.box[:, 2]).min(axis=1) < 1e-3
        tests = {
            Role.BORE: mostly(bore & (abs(normals[:, 2]) < 0.01)),
            Role.END: mostly(level & outermost)
            & ~mostly(near & (dot(normals, found.towards) > _SQUARE), 0.2),
            Role.FLANK: mostly(near & found.bears & (dot(normals, found.towards) > _SQUARE), 0.2),
            Role.FLOOR: mostly(floor),
        }
        return np.select(list(tests.values()), list(tests), Role.OUTSIDE)

    @cached_property
    def roles(self) -> Array:
        """For each triangle."""
        return self.face_roles[self._meshed[1]]

    def area(self, role: Role) -> float:
        return float(self.surface.areas[self.roles == role].sum())

    def samples(self, count: int, role: Role | None = None) -> tuple[Array, Array]:
        """Points and normals, spread evenly."""
        sizes = self.surface.areas * (role is None or self.roles == role)
        return self.surface.at(*scatter(sizes, count))

    def locate(
        self, points: Array, probe: float = 0, progress: Callable[[float], object] = float
    ) -> Located:
        """With a `probe`'s radius, the points are the centres of its ball."""
        found = []
        for first in range(0, max(len(points), 1), _AT_ONCE):
            progress(first / max(len(points), 1))
            some = points[first : first + _AT_ONCE]
            feet = self.surface.nearest(some)
            roles = np.where(feet.beside, Role.NONE, self.roles[feet.triangles])
            one = Located(some, feet.points, feet.normals, feet.heights, feet.distances, roles)
            if probe:
                touched = some - probe * feet.normals
                distances = norm(touched - feet.points)
                one = replace(one, points=touched, heights=one.heights - probe, distances=distances)
            found.append(one)
        return Located.joined(found)

    @cached_property
    def _idle_faces(self) -> Surface:
        mesh = self.surface.mesh
        return Surface(Mesh(mesh.points, mesh.triangles[self.roles != Role.FLANK]))

    def to_edge(self, feet: Array) -> Array:
        """From points of the flanks to the nearest face that is none."""
        return self._idle_faces.nearest(feet).distances

    @cached_property
    def flanks(self) -> tuple[Array, Array, Array]:
        """Points all over them, with their normals and their distances from an edge."""
        points, normals = self.samples(5000, Role.FLANK)
        return points, normals, self.to_edge(points)

    @property
    def flank_width(self) -> float:
        return 2 * float(np.quantile(self.flanks[2], 0.98))
