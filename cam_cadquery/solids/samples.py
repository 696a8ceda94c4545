"""Exact points on the faces of any shape."""

from __future__ import annotations

from functools import cache
from typing import Any

import cadquery as cq
import numpy as np
from OCP.BRepTopAdaptor import BRepTopAdaptor_FClass2d
from OCP.gp import gp_Pnt2d
from OCP.TopAbs import TopAbs_OUT

from ..core.errors import BuildError, InputError
from ..core.numerics import Array
from ..meshes.surface import scatter
from .triangles import FaceMesh, curved_surface, face_meshes

_EACH_FACE = 16


def as_shape(part: Any) -> cq.Shape:
    if isinstance(part, cq.Assembly):
        return part.toCompound()
    shapes: list[Any] = part.vals() if isinstance(part, cq.Workplane) else [part]
    if not all(isinstance(one, cq.Shape) and one.Faces() for one in shapes) or not shapes:
        raise InputError(
            "the part must be a file, a solid, a Workplane or an array of points, "
            f"not {part!r:.40}."
        )
    return cq.Compound.makeCompound(shapes)


def _greville(knots: Any, degree: int, period: float) -> Array:
    """Where each pole of a spline has the most say: at the mean of its inner knots."""
    values = np.array([knots.Value(index) for index in range(knots.Lower(), knots.Upper() + 1)])
    means = np.convolve(values, np.ones(degree) / degree, "valid")
    return np.concatenate([means - period, means, means + period]) if period else means


def _along_curve(curve: Any) -> Array | None:
    if curve.GetType().name != "GeomAbs_BSplineCurve":
        return None
    spline = curve.BSpline()
    period = spline.Period() if spline.IsPeriodic() else 0
    return _greville(spline.KnotSequence(), spline.Degree(), period)


def _pole_places(face: FaceMesh) -> list[Array]:
    """In each parameter. A spline can have no feature that is not some pole's."""
    surface, found = face.surface, list[Array | None]([None, None])
    match surface.GetType().name:
        case "GeomAbs_BSplineSurface":
            spline = surface.BSpline()
            u_period = spline.UPeriod() if spline.IsUPeriodic() else 0
            v_period = spline.VPeriod() if spline.IsVPeriodic() else 0
            found[0] = _greville(spline.UKnotSequence(), spline.UDegree(), u_period)
            found[1] = _greville(spline.VKnotSequence(), spline.VDegree(), v_period)
        case "GeomAbs_SurfaceOfExtrusion":
            found[0] = _along_curve(surface.BasisCurve())
        case "GeomAbs_SurfaceOfRevolution":
            found[1] = _along_curve(surface.BasisCurve())
    if all(one is None for one in found):
        return []
    places = []
    for own, parameters in zip(found, face.parameters.T, strict=True):
        low, high = parameters.min(), parameters.max()
        shares = np.array([0.1, 0.5, 0.9]) if own is None else (own - low) / (high - low)
        places.append(low + (high - low) * np.unique(shares.clip(1e-4, 1 - 1e-4)))
    return places


def _steps(places: Array) -> Array:
    return np.gradient(places) if len(places) > 1 else np.zeros(1)


class Faces:
    """With a rough mesh, which says where on the faces to look."""

    def __init__(self, shape: cq.Shape) -> None:
        try:
            self.faces = face_meshes(shape, shape.BoundingBox().DiagonalLength / 5000, True)
        except BuildError:
            raise InputError("a face of the part is broken. Heal it, or give an STL.") from None
        self.surface, self.owners = curved_surface(self.faces)
        self._parameters = np.concatenate([face.parameters for face in self.faces])
        self._classifier = cache(
            lambda number: BRepTopAdaptor_FClass2d(self.faces[number].surface.Face(), 1e-9)
        )

    def parameters(self, triangles: Array, weights: Array) -> tuple[Array, Array, Array]:
        """At points of the mesh: the faces' numbers, parameters, and a step in those."""
        corners = self._parameters[self.surface.mesh.triangles[triangles]]
        places = np.einsum("ij,ijk->ik", weights, corners)
        return self.owners[triangles], places, np.ptp(corners, axis=1) / 3

    def features(self) -> tuple[Array, ...]:
        """The same for some points on every face, however small, and one for each pole."""
        found, first = [], 0
        for number, face in enumerate(self.faces):
            areas = self.surface.areas[first : first + len(face.triangles)]
            triangles, weights = scatter(areas + 1e-300, _EACH_FACE)
            found.append(self.parameters(first + triangles, weights))
            first += len(areas)
            if poles := _pole_places(face):
                places, steps = (
                    np.stack(np.meshgrid(*both), axis=-1).reshape(-1, 2)
                    for both in (poles, map(_steps, poles))
                )
                found.append((np.full(len(places), number), places, steps))
        return tuple(map(np.concatenate, zip(*found, strict=True)))

    def at(self, numbers: Array, places: Array) -> tuple[Array, Array, Array]:
        """The rows that are not past a face's edge, and their points and normals."""
        found = [(np.zeros(0, int), np.zeros((0, 3)), np.zeros((0, 3)))]
        order = np.argsort(numbers, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1):
            if len(rows):
                number = int(numbers[rows[0]])
                face, state = self.faces[number], self._classifier(number).Perform
                rows = rows[[state(gp_Pnt2d(u, v)) != TopAbs_OUT for u, v in places[rows].tolist()]]
                found.append((rows, face.evaluate(places[rows]), face.normals(places[rows])))
        rows, points, normals = map(np.concatenate, zip(*found, strict=True))
        return rows, points, normals
