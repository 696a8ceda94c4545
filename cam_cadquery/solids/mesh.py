"""Watertight triangle meshes whose distance from the solid is measured, not assumed.

The kernel's mesher can miss its own tolerance tenfold on twisted faces, and overdo it tenfold on
tori. So it only lays the edges. Each face is filled to suit its curvature, and its triangles
are then split until all lie close enough.
"""

from __future__ import annotations

from collections.abc import Iterator

import cadquery as cq
import numpy as np

from ..core.errors import BuildError
from ..core.numerics import Array, dot, norm, vector
from ..meshes.mesh import Mesh
from .delaunay import add_grid, split_sides
from .guard import kernel_error, kernel_errors
from .triangles import FaceMesh, face_meshes, fill

MOST_TRIANGLES = 3_000_000
_TOO_LARGE = f"the mesh would pass {MOST_TRIANGLES:,} triangles. Use a larger mesh_tolerance."
# Inside a triangle, a quadratic surface strays up to 4/3 as far as at the middles of its sides.
_SIDE_SHARE = 0.72
_MOST_ROUNDS = 40


def _border(triangles: Array) -> list[list[int]]:
    """The loops of nodes round a mesh, with the mesh on their left."""
    sides = set(
        zip(triangles.ravel().tolist(), np.roll(triangles, -1, 1).ravel().tolist(), strict=True)
    )
    following = {start: end for start, end in sorted(sides) if (end, start) not in sides}
    loops = []
    while following:
        loop = [next(iter(following))]
        while (node := following.pop(loop[-1], loop[0])) != loop[0]:
            loop.append(node)
        loops.append(loop)
    return loops


def _cell(face: FaceMesh, sag: float) -> Array:
    """The largest grid cell in the parameters whose sides and diagonals mostly sag less."""
    extent = np.ptp(face.parameters, axis=0)
    uu, vv, uv = face.bends(face.parameters[:: max(1, len(face.parameters) // 30)])[..., None]
    # Try cells of many aspect ratios. A chord sags by an eighth of the second fundamental form.
    ratios = np.geomspace(1e-3, 1e3, 61)
    u, v = extent[0] * np.minimum(ratios, 1), extent[1] * np.minimum(1 / ratios, 1)
    diagonal = abs(uu * u**2 + vv * v**2) + 2 * abs(uv) * u * v
    sags = np.maximum.reduce([abs(uu) * u**2, abs(vv) * v**2, diagonal]) / 8
    # Shrink each to suit nine samples in ten, and leave the rest to refinement.
    usual = np.sort(sags, axis=0)[int(0.9 * len(sags))]
    shrink = np.sqrt(0.9 * sag / usual.clip(sag))
    best = (u * v * shrink**2).argmax()
    return np.array([u[best], v[best]]) * shrink[best]


def _refill(face: FaceMesh, sag: float) -> None:
    """Replace the inner nodes by a grid, joined up in a scale that makes its cells square."""
    extent, origin = np.ptp(face.parameters, axis=0), face.parameters.min(axis=0)
    cell = extent / np.ceil(extent / _cell(face, sag) - 1e-9)
    scaled = (face.parameters - origin) / cell
    if scaled.max(axis=0).prod() > MOST_TRIANGLES / 2:
        raise BuildError(_TOO_LARGE)
    loops, places = _border(face.triangles), scaled @ [1, 1j]
    kept = np.concatenate(loops)
    if len(kept) == len(places):
        kept = np.arange(len(places))
    else:
        # The kernel added inner nodes, so triangulate the border alone.
        numbers = {place: number for number, place in enumerate(places[kept].tolist())}
        corners = fill(vector(*scaled[loop].T) for loop in loops) @ [1, 1j, 0]
        face.triangles = np.array([[numbers[place] for place in row] for row in corners.tolist()])
    places, face.triangles = add_grid(places[kept], face.triangles)
    added = origin + np.stack([places.real, places.imag], axis=1)[len(kept) :] * cell
    face.parameters = np.concatenate([face.parameters[kept], added])
    face.points = np.concatenate([face.points[kept], face.evaluate(added)])


def _sag(face: FaceMesh, ends: Array, sag: float) -> tuple[Array, Array, Array]:
    """For sides (n, 2): the parameters and point of each one's middle, and its distance."""
    middle = face.parameters[ends].mean(axis=1)
    start, chord = face.points[ends[:, 0]], face.points[ends[:, 1]] - face.points[ends[:, 0]]
    point = face.evaluate(middle)
    aside = point - start
    aside -= chord * (dot(aside, chord) / np.maximum(dot(chord, chord), 1e-300))[:, None]
    distance = norm(aside)
    # Drift within the face does no harm. Normals are dear, so only doubtful sides get one.
    doubtful = (distance > sag) & (distance < 30 * sag)
    distance[doubtful] = abs(dot(aside[doubtful], face.normals(middle[doubtful])))
    return middle, point, distance


def _refine(face: FaceMesh, sag: float) -> bool:
    """Split inner sides that stray. False if one on the boundary does, which a neighbour shares."""
    _refill(face, sag)
    known = 0
    for _ in range(_MOST_ROUNDS):
        # Number the sides. Only those that end at a new node have yet to be measured.
        count = len(face.points)
        pairs = np.sort(np.stack([face.triangles, np.roll(face.triangles, -1, 1)], -1), axis=-1)
        keys, side_of, uses = np.unique(
            pairs[..., 0] * count + pairs[..., 1], return_inverse=True, return_counts=True
        )
        ends = np.stack(np.divmod(keys, count), axis=1)
        fresh = np.flatnonzero(ends[:, 1] >= known)
        middle, point, distance = _sag(face, ends[fresh], sag)
        split = distance > sag
        if (split & (uses[fresh] == 1)).any():
            return False
        if not split.any():
            return True
        if count > MOST_TRIANGLES / 2:
            raise BuildError(_TOO_LARGE)
        # Bisect the sides that stray, at new nodes on the exact face.
        new = np.full(len(keys), -1)
        new[fresh[split]] = count + np.arange(split.sum())
        chords = face.points[ends[:, 0]] - face.points[ends[:, 1]]
        face.triangles = split_sides(face.triangles, new[side_of], dot(chords, chords)[side_of])
        face.points = np.concatenate([face.points, point[split]])
        face.parameters = np.concatenate([face.parameters, middle[split]])
        known = count
    raise BuildError(
        f"a face's mesh did not converge in {_MOST_ROUNDS} rounds. Use a larger mesh_tolerance."
    )


def _attempts(solid: cq.Shape, tolerance: float) -> Iterator[list[FaceMesh]]:
    sag = tolerance * _SIDE_SHARE
    # If a side on a face's border strays, lay all the edges again, more finely.
    for deflection in 0.85 * sag * 0.7 ** np.arange(5):
        faces = face_meshes(solid, deflection)
        if all(face.flat or _refine(face, sag) for face in faces):
            yield faces


def refined_faces(solid: cq.Shape, tolerance: float) -> list[FaceMesh]:
    """A mesh of each face, nowhere farther than `tolerance` from it."""
    with kernel_errors():
        for faces in _attempts(solid, tolerance):
            return faces
    raise kernel_error("could not mesh the faces")


def tessellate(solid: cq.Shape, tolerance: float) -> Mesh:
    """A closed mesh that is nowhere farther than `tolerance` from the solid."""
    with kernel_errors():
        for faces in _attempts(solid, tolerance):
            mesh = Mesh.welded(np.concatenate([face.corners for face in faces]))
            if mesh.watertight:
                return mesh
    raise kernel_error("could not make a closed mesh")
