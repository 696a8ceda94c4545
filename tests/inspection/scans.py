"""Made-up scans and faults, by trimesh and the kernel, with none of the package's inspection."""

from functools import cache

import cadquery as cq
import numpy as np
import trimesh
from scipy.spatial.transform import Rotation

from cam_cadquery.solids.mesh import tessellate
from tests.samples import example

FORMS = [
    "disk_offset_asymmetric",
    "valve_drrd",
    "disk_face_groove",
    "disk_conjugate",
    "disk_drop",
    "parallel_indexer",
    "cycloid_two_discs",
    "barrel_slide",
    "barrel_end_cam",
    "barrel_shift_drum",
    "barrel_zoom_tube",
    "globoidal_indexer",
]

design_of = cache(example)
"""A design remembers its solid, and what is measured against it."""


def errors(check):
    return {one.code for one in check.findings if one.level == "error"}


def place_of(check, name):
    return np.array(
        [
            next(value for key, value in check.figures.items() if key.endswith(f"{name}_{axis}"))
            for axis in "xyz"
        ]
    )


def as_trimesh(solid, tolerance=0.002):
    mesh = tessellate(solid, tolerance)
    return trimesh.Trimesh(mesh.points, mesh.triangles, process=False)


def scanned(mesh, count=40_000, noise=0.002, seed=0):
    """Points and normals."""
    points, faces = trimesh.sample.sample_surface(mesh, count, seed=seed)
    normals = mesh.face_normals[faces]
    scatter = np.random.default_rng(seed).uniform(-noise, noise, (count, 3))
    return np.asarray(points) + scatter, normals


def random_pose(seed):
    pose, random = np.eye(4), np.random.default_rng(seed)
    pose[:3, :3] = Rotation.random(random_state=seed).as_matrix()
    pose[:3, 3] = random.uniform(-300, 300, 3)
    return pose


def posed(points, pose):
    return trimesh.transform_points(points, pose)


def on_flank(design, share=0.3):
    """A point in the middle of the first solid's flank, with its normal and its cam angle."""
    contacts = design.contact_points()
    rows = np.flatnonzero(contacts.rollers == contacts.rollers.min())
    rows = rows[contacts.flanks[rows] == contacts.flanks[rows[0]]]
    row = rows[int(share * len(rows))]
    line = rows[contacts.angles[rows] == contacts.angles[row]]
    row = line[len(line) // 2] if len(line) >= 5 else row
    point = contacts.points[row].copy()
    if hasattr(design, "width"):
        depth = getattr(design, "groove_depth", None) or design.width
        point[2] = design.width - depth / 2
    return point, contacts.normals[row], contacts.angles[row]


def cap(point, normal, height, across):
    """A spherical cap that stands `height` above a point, on a short stem."""
    radius = (across**2 / 4 + height**2) / (2 * height)
    wide = min(0.75 * across, 0.99 * radius)
    rim, half = (np.arcsin(wide / radius) * share for share in (1, 0.5))
    sketch = cq.Workplane("XZ").moveTo(0, height)
    sketch = sketch.threePointArc(
        *((radius * np.sin(one), height - radius * (1 - np.cos(one))) for one in (half, rim))
    )
    low = height - radius * (1 - np.cos(rim)) - across / 4
    solid = sketch.lineTo(wide, low).lineTo(0, low).close().revolve(360, (0, 0), (0, 1)).val()
    return solid.moved(cq.Location(cq.Plane(tuple(point), normal=tuple(normal))))


def with_bump(solid, point, normal, height=0.015, across=0.6):
    return solid.fuse(cap(point, normal, height, across))


def with_pit(solid, point, normal, depth=0.015, across=0.6):
    start = tuple(point - depth * normal)
    return solid.cut(cq.Solid.makeCylinder(across / 2, depth + 0.2, start, tuple(normal)))


def worn(points, normals, point, normal, depth=0.08, radius=6):
    """The flank round a point, sunk by `depth` at the middle and by nothing at `radius`."""
    shares = (np.linalg.norm(points - point, axis=1) / radius).clip(0, 1)
    sunk = depth * (1 - shares**4) ** 2 * (normals @ normal > 0.5)
    return points - sunk[:, None] * normals
