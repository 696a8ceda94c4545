"""The same points, as different programs write them."""

import numpy as np
import pytest
import trimesh

from cam_cadquery import InputError
from cam_cadquery.inspection.files import read_part

POINTS = np.random.default_rng(0).uniform(-50, 50, (40, 3)).round(3)
BOX = trimesh.creation.box((2, 3, 4))


def lines(form):
    return "\n".join(form.format(*point, n=number) for number, point in enumerate(POINTS, 1))


SPELLINGS = {
    "plain.xyz": lines("{} {} {}"),
    "heading.csv": "x,y,z\n" + lines("{},{},{}"),
    "german.csv": "X [mm];Y [mm];Z [mm]\r\n" + lines("{};{};{}").replace(".", ","),
    "quoted.csv": '"x","y","z"\n' + lines('"{}","{}","{}"').replace(".", ","),
    "normals.asc": "// scan\n" + lines("{}\t{}\t{}\t0\t0\t1") + "\nEND\n",
    "count.pts": "40\n" + lines("{} {} {} 12 255 255 255"),
    "numbered.txt": lines("{n} {} {} {}"),
    "labelled.csv": "name,x,y,z\n" + lines("P{n},{},{},{}"),
    "reordered.csv": "z,y,x\n" + lines("{2},{1},{0}"),
    "nominals.csv": "x nom,y nom,z nom,x meas,y meas,z meas\n" + lines("1,2,3,{},{},{}"),
    "suffixes.txt": lines("{} mm | {} mm | {} mm").replace("-", "\u2212"),
    "lost_rays.xyz": lines("{} {} {}\nnan nan nan"),
    "twice.xyz": lines("{0} {1} {2}\n{0} {1} {2}"),
    "points.obj": lines("v {} {} {}"),
}


@pytest.mark.parametrize("name", SPELLINGS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_cloud_in_any_spelling(name, encoding, tmp_path):
    (tmp_path / name).write_text(SPELLINGS[name], encoding)
    assert read_part(tmp_path / name).points == pytest.approx(POINTS)


def test_a_unit_in_the_file_counts_and_must_agree(tmp_path):
    (path := tmp_path / "a.csv").write_text("x (in),y (in),z (in)\n" + lines("{},{},{}"))
    assert read_part(path).points == pytest.approx(25.4 * POINTS)
    with pytest.raises(InputError, match="says that it is in in"):
        read_part(path, "cm")


@pytest.mark.parametrize("encoding", ["binary", "ascii"])
def test_ply_as_a_mesh_and_as_points(encoding, tmp_path):
    BOX.export(tmp_path / "box.ply", encoding=encoding)
    trimesh.PointCloud(POINTS).export(tmp_path / "cloud.ply", encoding=encoding)
    assert read_part(tmp_path / "box.ply", "cm").surface.mesh.volume == pytest.approx(24_000)
    assert read_part(tmp_path / "cloud.ply").points == pytest.approx(POINTS, abs=1e-5)
    for path in tmp_path.iterdir():
        path.write_bytes(path.read_bytes()[:-40])
        with pytest.raises(InputError, match="not a whole PLY"):
            read_part(path)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no three columns"),
        (lines("{} {}"), "no three columns"),
        (lines("{} {} {}") + "\n1 2 x3\n4 5 6", "line 41 is not a point"),
        ("x (mm),y (in),z (mm)\n" + lines("{},{},{}"), "mixes the units"),
    ],
)
def test_a_file_that_is_no_cloud(text, words, tmp_path):
    (path := tmp_path / "a.xyz").write_text(text)
    with pytest.raises(InputError, match=words):
        read_part(path)


def test_a_binary_ply_with_a_windows_comment(tmp_path):
    data = BOX.export(file_type="ply").replace(b"comment", "comment Prüfling".encode("cp1252"))
    (path := tmp_path / "box.ply").write_bytes(data)
    assert read_part(path).surface.mesh.volume == pytest.approx(24)
