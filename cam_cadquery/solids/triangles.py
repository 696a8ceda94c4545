"""The kernel's mesher, on faces and on plain polygons."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakePolygon
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.gp import gp_Pln, gp_Pnt, gp_Vec
from OCP.IMeshTools import IMeshTools_Parameters
from OCP.TopAbs import TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location

from ..core.numerics import Array, norm
from ..meshes.mesh import Mesh
from ..meshes.surface import Surface
from .guard import kernel_error


@dataclass
class FaceMesh:
    surface: Any
    flipped: bool
    points: Array
    parameters: Array
    triangles: Array
    """Counter-clockwise in the parameters."""

    @property
    def flat(self) -> bool:
        return self.surface.GetType().name == "GeomAbs_Plane"

    @property
    def corners(self) -> Array:
        """Counter-clockwise from outside."""
        return self.points[self.triangles[:, ::-1] if self.flipped else self.triangles]

    def evaluate(self, parameters: Array) -> Array:
        value = self.surface.Value
        return np.array([value(u, v).Coord() for u, v in parameters.tolist()]).reshape(-1, 3)

    def normals(self, parameters: Array) -> Array:
        """Outward unit normals."""
        point, along_u, along_v, normals = gp_Pnt(), gp_Vec(), gp_Vec(), []
        for u, v in parameters.tolist():
            self.surface.D1(u, v, point, along_u, along_v)
            normals.append(along_u.Crossed(along_v).Coord())
        result = np.array(normals).reshape(-1, 3) * (-1 if self.flipped else 1)
        return result / np.maximum(norm(result), 1e-300)[:, None]

    def bends(self, parameters: Array) -> Array:
        """The second fundamental form: rows uu, vv and uv."""
        vectors, found = [gp_Vec() for _ in range(5)], []
        for u, v in parameters.tolist():
            self.surface.D2(u, v, gp_Pnt(), *vectors)
            found.append([vector.Coord() for vector in vectors[2:]])
        return np.einsum("ijk,ik->ji", found, self.normals(parameters))


def _run_mesher(shape: Any, deflection: float, interior: bool) -> None:
    settings = IMeshTools_Parameters()
    settings.Deflection, settings.Angle = deflection, 0.5
    # Tori get inner nodes whatever the mode, unless the tolerances there are wide.
    settings.DeflectionInterior = deflection * (1 if interior else 1e4)
    settings.AngleInterior = 0.5 if interior else 3
    settings.MinSize = deflection / 100
    settings.InternalVerticesMode, settings.ControlSurfaceDeflection = interior, False
    BRepMesh_IncrementalMesh(shape, settings)


def _read(face: Any) -> FaceMesh:
    place = TopLoc_Location()
    mesh = BRep_Tool.Triangulation_s(face, place)
    if mesh is None:
        raise kernel_error("could not mesh a face")
    nodes, moved = range(1, mesh.NbNodes() + 1), place.Transformation()
    return FaceMesh(
        BRepAdaptor_Surface(face),
        face.Orientation() == TopAbs_REVERSED,
        np.array([mesh.Node(i).Transformed(moved).Coord() for i in nodes]),
        np.array([mesh.UVNode(i).Coord() for i in nodes]),
        np.array([mesh.Triangle(i + 1).Get() for i in range(mesh.NbTriangles())]) - 1,
    )


def face_meshes(shape: cq.Shape, deflection: float, interior: bool = False) -> list[FaceMesh]:
    """Meshes whose edges are within about `deflection`. The shape itself stays untouched."""
    shape = shape.copy()
    _run_mesher(shape.wrapped, deflection, interior)
    return [_read(face.wrapped) for face in shape.Faces()]


def curved_surface(faces: list[FaceMesh]) -> tuple[Surface, Array]:
    """All the faces, which share no node, and the number of each triangle's own."""
    mesh = Mesh.joined(
        [Mesh(one.points, one.triangles[:, :: -1 if one.flipped else 1]) for one in faces]
    )
    normals = np.concatenate([face.normals(face.parameters) for face in faces])
    owners = np.repeat(np.arange(len(faces)), [len(face.triangles) for face in faces])
    return Surface(mesh, normals), owners


def fill(loops: Iterable[Array]) -> Array:
    """Triangles (n, 3, 3) on the left of closed polygons in the XY plane."""
    face = BRepBuilderAPI_MakeFace(gp_Pln())
    for loop in loops:
        sides = BRepBuilderAPI_MakePolygon()
        for corner in loop.tolist():
            sides.Add(gp_Pnt(*corner))
        sides.Close()
        face.Add(sides.Wire())
    _run_mesher(face.Face(), 1e-4, interior=False)
    return _read(face.Face()).corners
