"""Rigid bodies as solids, as meshes and as an assembly."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import cadquery as cq
import numpy as np
from OCP.gp import gp_Trsf

from ..bodies.parts import Body, Part, Product, Shape, Slab
from ..core.numerics import X_AXIS, Y_AXIS, Z_AXIS, Array, cross, dot, frame, unit
from ..meshes.mesh import Mesh
from ..profiles.outline import circle, polygon
from ..profiles.shapes import Roller
from .guard import kernel_error, kernel_errors
from .mesh import tessellate
from .plate import prism

_X_FOR_Z = np.eye(4)[[2, 0, 1, 3]]


def location(matrix: Array) -> cq.Location:
    transform = gp_Trsf()
    transform.SetValues(*matrix[:3].ravel().tolist())
    return cq.Location(transform)


def _solid(shape: Shape, products: Sequence[cq.Solid]) -> cq.Shape:
    if isinstance(shape, Product):
        return products[shape.index].copy().moved(location(shape.placement))
    if isinstance(shape, Slab):
        slab = prism(shape.outline, shape.holes, shape.top - shape.bottom).moved(z=shape.bottom)
        slab = slab.moved(location(_X_FOR_Z)) if shape.along_x else slab
        return slab.moved(rz=shape.turn) if shape.turn else slab
    tip, axis = tuple(shape.tip.tolist()), tuple(shape.axis.tolist())
    if not shape.taper:
        return cq.Solid.makeCylinder(shape.radius, shape.length, tip, axis)
    root = shape.radius + shape.taper * shape.length
    return cq.Solid.makeCone(shape.radius, root, shape.length, tip, axis)


def part_solid(part: Part, products: Sequence[cq.Solid]) -> cq.Shape:
    """At zero travel. `products` are the design's own solids."""
    with kernel_errors():
        first, *others = (_solid(shape, products) for shape in part.shapes)
        whole = first.fuse(*others).clean() if others else first
        return whole.Solids()[0] if len(whole.Solids()) == 1 else whole


def sound_solid(part: Part) -> cq.Solid:
    """Of a part that is to be made."""
    solid = part_solid(part, [])
    if not (isinstance(solid, cq.Solid) and solid.isValid()):
        raise kernel_error(f"did not make one valid solid of the {part.name}")
    return solid


def _roller_mesh(roller: Roller, tolerance: float) -> Mesh:
    """Without the kernel, because a ring may have a thousand pins."""
    radii = roller.radius + np.array([0, roller.taper * roller.length])
    rim = polygon([circle(np.zeros(3), radii[1])], tolerance) / radii[1]
    rim, ends = rim[:, :2] @ frame(roller.axis)[:2], np.array([roller.tip, roller.root])
    points = np.concatenate([ends[0] + radii[0] * rim, ends[1] + radii[1] * rim, ends])
    count = len(rim)
    a, b, tip = np.arange(count), np.roll(np.arange(count), -1), np.full(count, 2 * count)
    sides = [
        (a, b, b + count),
        (a, b + count, a + count),
        (tip, b, a),
        (tip + 1, a + count, b + count),
    ]
    return Mesh(points, np.concatenate([np.stack(corners, axis=1) for corners in sides]))


def part_mesh(part: Part, products: Callable[[], Sequence[Mesh]], tolerance: float) -> Mesh:
    """At zero travel. `products` gives the meshes of the design's own solids."""
    first, alone = part.shapes[0], len(part.shapes) == 1
    if isinstance(first, Product):
        return products()[first.index].moved(first.placement)
    if isinstance(first, Roller) and alone:
        return _roller_mesh(first, tolerance)
    solid = part_solid(part, [])
    # A carrier is a stand-in, and needs no more triangles than the eye does.
    return tessellate(solid, max(tolerance, solid.BoundingBox().DiagonalLength / 5000))


def assembly(
    bodies: Sequence[Body], products: Sequence[cq.Solid], angle: float, lifts: Mapping[str, float]
) -> cq.Assembly:
    result = cq.Assembly(name="mechanism")
    for body in bodies:
        place = location(body.placement(angle))
        for part in body.parts:
            solid = part_solid(part, products)
            # The whole placement goes to the assembly, where other programs look for it.
            result.add(
                solid.located(cq.Location()),
                name=part.name,
                color=cq.Color(*part.color),
                loc=cq.Location(0, 0, lifts.get(part.name, 0)) * place * solid.location(),
            )
    return result


def _frame(origin: Array, axis: Array) -> Array:
    """Its X is the part's, or else the part's Y."""
    across = X_AXIS if abs(axis[0]) < 0.9 else Y_AXIS
    across = unit(across - dot(across, axis) * axis)
    matrix = np.eye(4)
    matrix[:3] = np.column_stack([across, cross(axis, across), axis, origin])
    return matrix


def frames(bodies: Sequence[Body], angle: float) -> dict[str, cq.Location]:
    """Each has Z along its axis, and moves with its body. That of the first joint stands still."""
    joints = [body.joint for body in bodies if body.joint]
    found = {"axis": _frame(joints[0].origin, Z_AXIS)}
    for body in bodies:
        place = body.placement(angle)
        for part in body.parts:
            if len(part.shapes) == 1 and isinstance(roller := part.shapes[0], Roller):
                found[part.name] = place @ _frame((roller.tip + roller.root) / 2, roller.axis)
        if body.joint:
            found[body.name] = place @ _frame(body.joint.origin, body.joint.axis)
    return {name: location(matrix) for name, matrix in found.items()}
