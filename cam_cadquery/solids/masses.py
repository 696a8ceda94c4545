"""Mass properties of the exact shapes, by Gauss–Legendre quadrature."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import cadquery as cq
import numpy as np
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps

from ..bodies.parts import Part, Product
from ..core.numerics import Z_AXIS, Array, cross, frame, gauss_rule
from ..meshes.mass import Mass
from ..profiles.chamfer import set_in
from ..profiles.outline import Arc, Outline, Plate, area
from ..profiles.shapes import Roller
from .bodies import part_solid
from .guard import kernel_errors


def _sectors(outline: Outline) -> tuple[Array, Array]:
    """Quadrature points of an outline, and the signed area that each spans with the origin."""
    points, steps = [], []
    for curve in outline:
        if isinstance(curve, Arc):
            shares, weights = gauss_rule(np.linspace(0, 1, 5), 10)
            points.append(curve(shares))
            tangents = cross(curve.axis, points[-1] - curve.centre) * np.radians(curve.sweep)
        else:
            # Ten points to a span are exact for the second moments of a quintic.
            places, weights = gauss_rule(curve.breaks, 10)
            points.append(curve(places))
            tangents = curve.derivative(places)
        steps.append(tangents * weights[:, None])
    rim = np.concatenate(points)
    return rim, cross(rim, np.concatenate(steps))[:, 2] / 2 * np.sign(area(outline))


def _prism_points(
    outline: Outline, holes: list[Outline], bottom: float, top: float
) -> tuple[Array, Array]:
    """Quadrature points, and their volumes."""
    loops = [_sectors(loop) for loop in (outline, *holes)]
    rim = np.concatenate([points for points, _ in loops])
    areas = np.concatenate([loops[0][1], *(-sectors for _, sectors in loops[1:])])
    shares, weights = gauss_rule(np.array([0.0, 1.0]), 2)
    # Each sector is a thin wedge: two points out along it, at each of two heights.
    heights = bottom + (top - bottom) * shares
    points = shares[:, None, None] * rim + heights[:, None, None, None] * Z_AXIS
    volumes = 2 * (shares * weights)[:, None] * areas * (top - bottom) * weights[:, None, None]
    return points.reshape(-1, 3), volumes.ravel()


def plate_mass(plate: Plate, density: float) -> Mass:
    """From the outline, because the kernel misjudges a face with one long spline for an edge."""
    points, volumes = _prism_points(plate.outline, plate.holes, 0, plate.width)
    if groove := plate.groove:
        # From the top down, which makes its volume negative.
        cut = _prism_points(groove.outer, [groove.inner], plate.width, plate.width - groove.depth)
        points, volumes = np.concatenate([points, cut[0]]), np.append(volumes, cut[1])
    if size := plate.chamfer:
        # Each wedge, as a ring of half its height.
        for ends in ((size / 2, 0), (plate.width, plate.width - size / 2)):
            cut = _prism_points(plate.outline, [set_in(plate.outline, size)], *ends)
            points, volumes = np.concatenate([points, cut[0]]), np.append(volumes, cut[1])
    return Mass.of_points(points, volumes, density)


def solid_mass(solid: cq.Shape, density: float) -> Mass:
    """For spatial cams and carriers. On a plate the kernel can be 3 % off."""
    found = GProp_GProps()
    with kernel_errors():
        # Without a precision the kernel takes a fixed few points, however wavy the face.
        BRepGProp.VolumeProperties_s(solid.wrapped, found, 1e-8)
    matrix = found.MatrixOfInertia()
    inertia = np.array([[matrix.Value(i, j) for j in (1, 2, 3)] for i in (1, 2, 3)])
    centre = np.array(found.CentreOfMass().Coord())
    # From millimetres to metres: a volume has three lengths, and its second moment five.
    return Mass(density * found.Mass() / 1e9, centre / 1000, density * inertia / 1e15)


def _roller_mass(roller: Roller, density: float) -> Mass:
    """As three slices, each of four points at its radius of gyration, which is exact."""
    heights, weights = gauss_rule(np.array([0, roller.length]), 3)
    radii, across = roller.radius + roller.taper * heights, frame(roller.axis)[:2]
    spokes = np.concatenate([across, -across])[:, None] * radii[:, None] / np.sqrt(2)
    points = roller.tip + heights[:, None] * roller.axis + spokes
    volumes = np.tile(np.pi * radii**2 * weights / 4, 4)
    return Mass.of_points(points.reshape(-1, 3), volumes, density)


def part_mass(part: Part, products: Callable[[], Sequence[Mass]], density: float) -> Mass:
    """At zero travel. `products` gives the masses of the design's own solids."""
    first, alone = part.shapes[0], len(part.shapes) == 1
    if isinstance(first, Product):
        return products()[first.index].moved(first.placement)
    if isinstance(first, Roller) and alone:
        return _roller_mass(first, density)
    return solid_mass(part_solid(part, []), density)
