"""Anyone's file as a part: STEP, STL, PLY, OBJ, or a text file of points."""

from __future__ import annotations

import io
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.numerics import Array
from ..core.schema import choose
from ..core.text import read_bytes, read_text
from ..core.units import MILLIMETRES
from ..meshes.mesh import Mesh
from ..meshes.stl import read_stl
from .clouds import read_cloud
from .parts import Cloud, MeshBody, Part, SolidBody

LARGEST_FILE = 500 * 10**6
_UNIT_NAMES = {
    **dict.fromkeys(("inch", "inches"), "in"),
    **dict.fromkeys(("millimetres", "millimeters"), "mm"),
    **dict.fromkeys(("metres", "meters"), "m"),
    **dict.fromkeys(("µm", "microns"), "um"),
}
_BODIES = (".stl", ".step", ".stp")
_OBJ_VERTEX = re.compile(rb"^[ \t]*v[ \t]+[-+.\d]", re.M)
_UTF_16 = (b"\xff\xfe", b"\xfe\xff")


def _scale(unit: str) -> float:
    try:
        return MILLIMETRES[choose(unit, MILLIMETRES, _UNIT_NAMES)]
    except ValueError as error:
        raise InputError(f"unit {error}") from None


def _tidied(path: Path) -> bytes:
    """A text mesh as trimesh expects it: single spaces, no blank lines, and decimal points."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", read_text(path, LARGEST_FILE))
    lines = (" ".join(line.split()) for line in text.replace("\\\n", " ").split("\n"))
    return "\n".join([*filter(None, lines), ""]).encode("ascii", "replace")


def _plain_header(ply: bytes) -> bytes:
    """trimesh refuses a binary file whose comments are not in UTF-8."""
    header, end, rows = ply.partition(b"end_header")
    return re.sub(rb"[\x80-\xff]", b"?", header) + end + rows


def _is_cut_short(ply: bytes) -> bool:
    """trimesh takes what there is of a text file."""
    header, _, rows = ply.partition(b"end_header\n")
    stated = sum(map(int, re.findall(rb"^element \S+ (\d+)", header, re.M)))
    return b"format ascii" in header and rows.count(b"\n") < stated


def _by_trimesh(data: bytes, kind: str, name: str) -> Mesh | Array:
    import trimesh

    try:
        if kind == "ply" and _is_cut_short(data):
            raise ValueError
        loaded = trimesh.load(io.BytesIO(data), kind, process=False, skip_materials=True)
        pieces = loaded.dump() if isinstance(loaded, trimesh.Scene) else [loaded]
        if corners := [one.triangles for one in pieces if len(getattr(one, "faces", ()))]:
            return _mesh(np.concatenate(corners))
        return np.concatenate([np.asarray(one.vertices, float) for one in pieces])
    except Exception:
        # Its errors are those of whatever line met the damage.
        raise InputError(f"{name} is not a whole {kind.upper()} file. Export it again.") from None


def _mesh(corners: Array) -> Mesh:
    if not (abs(corners) < 1e12).all() or not (mesh := Mesh.welded(corners)).area_vectors.any():
        raise ValueError
    return mesh


def _read(path: Path) -> tuple[Any, str | None]:
    """A shape, a mesh or points, and the unit that the file names."""
    data, suffix = read_bytes(path, LARGEST_FILE), path.suffix.lower()
    start = data[:10_000]
    if start[:2] in _UTF_16:
        start = start.decode("utf-16", "replace").encode()
    start = start.removeprefix(b"\xef\xbb\xbf").replace(b"\r", b"\n").lstrip()
    if b"ISO-10303-21" in data[:200]:
        from ..solids.step import read_step

        return read_step(data, path.name), None
    if start[:3].lower() == b"ply" or suffix == ".ply":
        data = _plain_header(data) if b"binary_" in start else _tidied(path)
        return _by_trimesh(data, "ply", path.name), None
    if suffix == ".obj" or (suffix not in _BODIES and _OBJ_VERTEX.search(start)):
        return _by_trimesh(_tidied(path), "obj", path.name), None
    is_binary = b"\0" in start and start.count(0) < 0.45 * len(start)
    if suffix in _BODIES or is_binary or start[:5].lower() == b"solid":
        if (mesh := read_stl(data)) is None:
            raise InputError(
                f"{path.name} is not a whole STEP, STL, PLY or OBJ file, nor a text file of "
                "points. Export the part again."
            )
        return mesh, None
    del data
    return read_cloud(path, LARGEST_FILE)


def _cloud(points: Array, probe: float) -> Cloud:
    if points.ndim != 2 or points.shape[1] != 3 or points.dtype.kind not in "fiu":
        raise InputError(f"the points must be rows of x, y and z, not of shape {points.shape}.")
    # A scanner writes NaN for a ray that met nothing.
    points = points[(abs(points) < 1e12).all(axis=1)].astype(float)
    # A mesh saved as points has each several times, which would look like agreement.
    firsts = np.unique(np.ascontiguousarray(points).view("V24"), return_index=True)[1]
    return Cloud(points[np.sort(firsts)], probe)


def read_part(part: Any, unit: str | None = None, probe: float = 0) -> Part:
    """From a path, a shape, a Workplane or an array, in millimetres."""
    stated, own = None if unit is None else _scale(unit), None
    if isinstance(part, str | os.PathLike):
        part, own = _read(Path(part))
    scale = stated or MILLIMETRES[own or "mm"]
    if own and scale != MILLIMETRES[own]:
        raise InputError(f"the file says that it is in {own}, not {unit}. Leave unit out.")
    if isinstance(part, np.ndarray):
        return _cloud(part * scale if part.dtype.kind in "fiu" else part, probe)
    if probe:
        raise InputError("probe_radius is for a cloud of points. Leave it out for a mesh or solid.")
    if isinstance(part, Mesh):
        return MeshBody(Mesh(part.points * scale, part.triangles).outward())
    from ..solids.samples import as_shape

    if scale != 1:
        raise InputError("a STEP file states its own unit, and a solid is in mm. Leave unit out.")
    return SolidBody(as_shape(part))
