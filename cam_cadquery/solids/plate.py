"""Flat parts as solids."""

from __future__ import annotations

from dataclasses import replace

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeSolid
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt, gp_Vec
from OCP.TopoDS import TopoDS_Shell

from ..core.errors import BuildError
from ..core.numerics import Array, vector
from ..meshes.mesh import Mesh
from ..profiles.chamfer import set_in
from ..profiles.outline import Groove, Outline, Plate, along, area, polygon, sparing
from .geometry import edge, wire
from .guard import kernel_error, kernel_errors
from .triangles import fill


def prism(outline: Outline, holes: list[Outline], height: float) -> cq.Solid:
    def directed(loop: Outline, way: int) -> object:
        edges = wire(loop).wrapped
        return edges if way * area(loop) > 0 else cq.Wire(edges.Reversed()).wrapped

    face = BRepBuilderAPI_MakeFace(gp_Pln(), directed(outline, 1), False)
    for hole in holes:
        face.Add(directed(hole, -1))
    return cq.Solid(BRepPrimAPI_MakePrism(face.Face(), gp_Vec(0, 0, height)).Shape())


def _grooved(plate: Plate, groove: Groove) -> cq.Solid:
    """With no boolean: the groove's own prism gives its walls and floor, turned inside out."""
    *walls, bottom, top = plate_solid(replace(plate, groove=None)).Faces()
    plug = plate_solid(Plate(groove.outer, [groove.inner], groove.depth))
    *flanks, floor, mouth = plug.translate(cq.Vector(0, 0, plate.width - groove.depth)).Faces()
    (rim, *holes), (outer, inner) = top.Wires(), mouth.Wires()
    builder, shell = BRep_Builder(), TopoDS_Shell()
    builder.MakeShell(shell)
    # The top is now the rim's land and the island.
    for loops in (
        [rim.wrapped, outer.wrapped.Reversed()],
        [inner.wrapped.Reversed(), *(hole.wrapped for hole in holes)],
    ):
        land = BRepBuilderAPI_MakeFace(gp_Pln(gp_Pnt(0, 0, plate.width), gp_Dir(0, 0, 1)))
        for loop in loops:
            land.Add(cq.Wire(loop).wrapped)
        builder.Add(shell, land.Face())
    for face in (*walls, bottom):
        builder.Add(shell, face.wrapped)
    for face in (*flanks, floor):
        builder.Add(shell, face.wrapped.Reversed())
    shell.Closed(True)
    solid = cq.Solid(BRepBuilderAPI_MakeSolid(shell).Solid())
    if not solid.isValid():
        raise kernel_error("returned a solid that is not valid")
    return solid


def _chamfered(plate: Plate) -> cq.Solid:
    """Ruled from the face's edge to the flank, which stays what it is without a chamfer."""
    size, face = plate.chamfer, set_in(plate.outline, plate.chamfer)
    flanks = plate_solid(Plate(plate.outline, [], plate.width - 2 * size)).translate((0, 0, size))
    *faces, bottom, top = prism(face, plate.holes, plate.width).Faces()
    faces = [*flanks.Faces()[:-2], *faces[len(face) :], bottom, top]
    for low, high in ((0, size), (plate.width, plate.width - size)):
        for inner, outer in zip(face, plate.outline, strict=True):
            edges = (edge(curve).translate((0, 0, z)) for curve, z in ((inner, low), (outer, high)))
            faces.append(cq.Face.makeRuledSurface(*edges))
    solid = cq.Solid.makeSolid(cq.Shell.makeShell(faces))
    if len(solid.Faces()) != len(faces) or not solid.isValid():
        raise kernel_error("returned a solid that is not valid")
    return solid


def plate_solid(plate: Plate) -> cq.Solid:
    """One face for each curve of the plate."""
    with kernel_errors():
        if plate.groove:
            return _grooved(plate, plate.groove)
        if plate.chamfer:
            return _chamfered(plate)
        solid = prism(plate.outline, plate.holes, plate.width)
        curves = [*plate.outline, *(curve for hole in plate.holes for curve in hole)]
        walls = solid.Faces()[:-2]
        if len(walls) != len(curves) or not solid.isValid():
            raise kernel_error("returned a solid that is not valid")
        for wall, curve in zip(walls, curves, strict=True):
            low, high, *_ = wall.uvBounds()
            middle = wall.positionAt((low + high) / 2, 0).toTuple()
            if np.hypot(*(middle - along(curve, np.array([0.5]))[0])[:2]) > 1e-6:
                raise kernel_error("returned a face that misses the profile")
    return solid


def _walls(loops: list[Array], bottom: float, top: float) -> Array:
    """Triangles that face to the right of closed polygons."""
    a, b = np.concatenate(loops), np.concatenate([np.roll(loop, -1, axis=0) for loop in loops])
    low, high = vector(0, 0, bottom), vector(0, 0, top)
    halves = [a + low, b + low, b + high], [a + low, b + high, a + high]
    return np.concatenate([np.stack(corners, axis=1) for corners in halves])


def plate_mesh(plate: Plate, tolerance: float) -> Mesh:
    """A closed mesh within `tolerance` of the plate. The kernel only fills in the flat sides."""

    def directed(loop: Outline, way: int) -> Array:
        return polygon(loop, sparing(plate.wall, tolerance))[:: 1 if way * area(loop) > 0 else -1]

    rim, holes = directed(plate.outline, 1), [directed(hole, -1) for hole in plate.holes]
    up = vector(0, 0, plate.width)
    with kernel_errors():
        level = fill([rim, *holes])
        faces = [level[:, ::-1], level + up, _walls([rim, *holes], 0, plate.width)]
        if groove := plate.groove:
            outer, inner = directed(groove.outer, -1), directed(groove.inner, 1)
            floor = plate.width - groove.depth
            faces[1] = np.concatenate([fill([rim, outer]), fill([inner, *holes])]) + up
            faces.append(fill([outer[::-1], inner[::-1]]) + vector(0, 0, floor))
            faces.append(_walls([outer, inner], floor, plate.width))
    mesh = Mesh.welded(np.concatenate(faces))
    if not mesh.watertight:
        raise BuildError(
            "a wall of the part is too thin for a closed mesh. Use a smaller mesh_tolerance."
        )
    return mesh
