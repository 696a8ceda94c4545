"""Finding the design's solids in what was handed in, and bringing each to the design's frame."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..core.numerics import Array, dot, norm
from ..meshes.mesh import Mesh
from .parts import Body, MeshBody, Part, SolidBody, moved
from .reference import Reference, Role
from .settling import misfit, settle

# Poses whose misfits differ by less are the same to a part that is symmetric.
_TIE = 2e-3
# Solids whose areas and volumes differ by less than this share are copies of one part.
_COPY = 0.02


@dataclass(eq=False)
class Placed:
    part: Part
    reference: Reference
    pose: Array = field(default_factory=lambda: np.eye(4))
    """It took the part from the file's frame to the design's."""
    others: int = 0
    """The solids of the file that were left out."""
    row: int = 0
    """Its own place among those of the file."""


def find_pose(reference: Reference, part: Part, tolerance: float, points: Array) -> Array:
    """From some of the part's `points`, with the first finalist that no other clearly beats."""
    from .search import rough_poses

    fine = max(tolerance, reference.size / 20_000)
    reaches = np.geomspace(2 * reference.far, fine, 6)
    poses = list(rough_poses(reference, points, part.probe))
    if np.median(reference.locate(points[:500], part.probe).distances) < reference.far:
        poses.append(np.eye(4))
    poses = [settle(reference, points[:1200], one, part.probe, reaches) for one in poses]
    scores = np.array(
        [misfit(reference, moved(points[:5000], one), part.probe, fine) for one in poses]
    )
    equals = [one for one, score in zip(poses, scores, strict=True) if score < scores.min() + _TIE]
    # Of poses that fit alike, the one that turns the part least.
    return max(equals, key=np.trace)


def _aligned(reference: Reference, part: Part, tolerance: float) -> Array:
    pose = find_pose(reference, part, tolerance, part.spread(20_000))
    reaches = np.geomspace(max(reference.far / 8, tolerance), tolerance, 4).repeat([1, 1, 1, 3])
    return settle(reference, part.truest(10_000), pose, part.probe, reaches)


def _pieces(part: Part) -> list[Body]:
    """Those of an assembly. A scan's loose pieces all belong to it."""
    if isinstance(part, SolidBody):
        return [SolidBody(solid) for solid in part.shape.Solids()]
    if isinstance(part, MeshBody) and part.whole:
        return [MeshBody(mesh) for mesh in part.triangles.pieces()]
    return []


def _sizes(body: Body) -> Array:
    """Area and volume, which no pose changes."""
    if isinstance(body, SolidBody):
        return np.array([body.shape.Area(), abs(body.shape.Volume())])
    mesh = body.surface.mesh
    return np.array([body.surface.areas.sum(), abs(mesh.volume)])


def _joined(pieces: Sequence[Body]) -> Body:
    if solids := [one.shape for one in pieces if isinstance(one, SolidBody)]:
        import cadquery as cq

        return SolidBody(cq.Compound.makeCompound(solids))
    return MeshBody(Mesh.joined([one.surface.mesh for one in pieces]))


def _is_part_of(reference: Reference, piece: Body, tolerance: float) -> bool:
    """Whether a loose piece lies mostly in the design's own material, as a roller does not."""
    _, points, normals = piece.at(piece.samples(60))
    at = reference.locate(points)
    on = (at.distances < tolerance) & (dot(normals, at.normals) > 0.9)
    sunk = (at.heights < -tolerance) & (at.roles != Role.NONE)
    return bool((on | sunk).mean() > 0.4)


def _best(
    part: Part,
    references: Sequence[Reference],
    poses: Callable[[Reference], list[Array]],
    tolerance: float,
) -> Placed:
    """The solid of the design, and the pose, that suit a part best."""
    tried = [(reference, pose) for reference in references for pose in poses(reference)]
    if len(tried) > 1:
        points, fine = part.spread(3000), max(tolerance, references[0].size / 20_000)
        scores = np.array(
            [misfit(one, moved(points, pose), part.probe, fine) for one, pose in tried]
        )
        tried = [tried[(scores < scores.min() + _TIE).argmax()]]
    reference, pose = tried[0]
    return Placed(part if (pose == np.eye(4)).all() else part.moved(pose), reference, pose)


def place(
    part: Part, references: Sequence[Reference], align: bool, tolerance: float
) -> list[Placed]:
    """The part itself; or from an assembly, each solid that is one of the design's."""

    def placed(one: Part, own: Sequence[Array] = ()) -> Placed:
        def poses(reference: Reference) -> list[Array]:
            return [_aligned(reference, one, tolerance)] if align else [np.eye(4), *own]

        return _best(one, references, poses, tolerance)

    if len(pieces := _pieces(part)) < 2:
        return [placed(part)]
    wanted = np.array([_sizes(SolidBody(reference.solid)) for reference in references])
    ratios = np.array([_sizes(piece) for piece in pieces])[:, None].clip(1e-12) / wanted
    unlike = norm(np.pad(np.log(ratios), [(0, 0), (0, 0), (0, 1)])).min(axis=1)
    copies = int((unlike < unlike.min() + _COPY).sum())
    rows = np.argsort(unlike, kind="stable")[: max(len(references), copies)]
    rows = rows[unlike[rows] < unlike.min() + 0.15]
    found = []
    for row in rows:
        piece = pieces[row]
        # An assembly holds each solid in its own frame, with a placement.
        own = [piece.own_frame] if isinstance(piece, SolidBody) else []
        found.append(one := placed(piece, own))
        rest = [piece.moved(one.pose) for index, piece in enumerate(pieces) if index not in rows]
        near = [piece for piece in rest if _is_part_of(one.reference, piece, tolerance)]
        one.others, one.row = len(rest) - len(near), int(row)
        if near and isinstance(one.part, Body):
            one.part = _joined([one.part, *near])
    return found
