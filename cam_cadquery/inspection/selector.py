"""A CadQuery selector that picks faces by what they do."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.numerics import Z_AXIS, Array, cross, dot, norm
from ..solids import cadquery as cq
from ..solids.triangles import face_meshes
from .reference import Reference, Role

ROLES = {
    "flanks": Role.FLANK,
    "dwells": Role.FLANK,
    "floor": Role.FLOOR,
    "bore": Role.BORE,
    "ends": Role.END,
    "outside": Role.OUTSIDE,
}
_PROBES = 9


class RoleSelector(cq.Selector):
    def __init__(
        self, references: Sequence[Reference], role: str, location: cq.Location | None
    ) -> None:
        self._references, self._role, self._location = references, role, location

    def _probes(self, face: cq.Face, frame: cq.Location) -> tuple[Array, Array]:
        """Points and normals well inside a face, in the part's frame."""
        (mesh,) = face_meshes(face.moved(frame.inverse), 10 * self._references[0].sag)
        corners = mesh.points[mesh.triangles]
        areas = norm(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])).cumsum()
        picks = np.searchsorted(areas, areas[-1] * (np.arange(_PROBES) + 0.5) / _PROBES)
        places = mesh.parameters[mesh.triangles[picks]].mean(axis=1)
        return mesh.evaluate(places), mesh.normals(places)

    def _suits(self, face: cq.Face, frame: cq.Location) -> bool:
        points, normals = self._probes(face, frame)
        # A dwell is turned about the axis, so its normals all meet that.
        if (
            self._role == "dwells"
            and abs(dot(cross(Z_AXIS, points), normals)).max() > 1e-6 * norm(points).max()
        ):
            return False
        for reference in self._references:
            at = reference.locate(points)
            on = (at.distances < reference.sag) & (dot(at.normals, normals) > 0.99)
            if (on & (at.roles == ROLES[self._role])).mean() > 0.5:
                return True
        return False

    def _frames(self, face: cq.Face) -> list[cq.Location]:
        """A face that was only moved still knows its frame. A plate's top is its bottom, raised."""
        if self._location:
            return [self._location]
        lowered = cq.Location(0, 0, -self._references[0].box[1, 2])
        return [face.location(), *([face.location() * lowered] if self._role == "ends" else [])]

    def filter(self, objectList: Sequence[Any]) -> list[Any]:
        faces = [one for one in objectList if isinstance(one, cq.Face)]
        return [one for one in faces if any(self._suits(one, frame) for frame in self._frames(one))]
