"""Faults of known size, planted with the kernel or in a mesh's nodes."""

import cadquery as cq
import numpy as np
import pytest
import trimesh
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.GeomConvert import GeomConvert
from OCP.gp import gp_Vec

from tests.inspection.scans import (
    FORMS,
    as_trimesh,
    design_of,
    errors,
    on_flank,
    place_of,
    with_bump,
    with_pit,
)
from tests.samples import cycloid, disk

KEYWAY = {"width": 4, "depth": 2, "angle": 30}


@pytest.mark.parametrize("name", FORMS)
def test_a_bump_and_a_pit_are_measured_where_they_are(name):
    """A flat pit in a hollow flank is up to 1 µm deeper at its wall than at its middle."""
    design = design_of(name)
    bump, pit = on_flank(design, 0.3), on_flank(design, 0.6)
    check = design.verify(with_pit(with_bump(design.solid(), *bump[:2]), *pit[:2], across=0.2))
    assert errors(check) == {"interference", "gap"}
    for fault, (point, _, _) in (("interference", bump), ("gap", pit)):
        assert check.figures[f"max_{fault}"] == pytest.approx(0.015, rel=0.1)
        assert place_of(check, fault) == pytest.approx(point, abs=0.11)


def test_a_bump_within_one_spline_face():
    """No edge gives it away. One pole of a cubic with even knots moves its face by (2/3)²."""
    cam = disk()
    solid, (point, normal, _) = cam.solid(), on_flank(cam)
    old = min(solid.Faces(), key=lambda face: face.distance(cq.Vertex.makeVertex(*point)))
    spline = GeomConvert.SurfaceToBSplineSurface_s(old.toNURBS()._geomAdaptor())
    spline.IncreaseDegree(spline.UDegree(), 3)
    u, v = old.toNURBS().paramAt(tuple(point))
    length = (spline.Value(u + 1e-4, v).Distance(spline.Value(u, v))) / 1e-4
    for step in np.arange(-5, 6) * 0.12:
        spline.InsertUKnot(u + step / length, 1, 1e-9)
        spline.InsertVKnot(v + step, 1, 1e-9)
    poles = [(i + 1, j + 1) for i in range(spline.NbUPoles()) for j in range(spline.NbVPoles())]
    pole = min(poles, key=lambda ij: np.linalg.norm(spline.Pole(*ij).Coord() - point))
    # The middle of a quintic's basis function is 11/20, and of a cubic's 2/3.
    spline.SetPole(*pole, spline.Pole(*pole).Translated(gp_Vec(*normal * 0.015 / (0.55 * 2 / 3))))
    new = cq.Face(BRepBuilderAPI_MakeFace(spline, 1e-7).Face())
    faces = [new if face.isSame(old) else face for face in solid.Faces()]
    check = cam.verify(cq.Solid.makeSolid(cq.Shell.makeShell(faces)))
    assert check.figures["max_interference"] == pytest.approx(0.015, rel=0.05)


def test_one_raised_node_of_a_mesh(tmp_path):
    cam = disk()
    mesh, (point, normal, angle) = as_trimesh(cam.solid(), 0.001), on_flank(cam)
    for _ in range(6):
        near = np.linalg.norm(mesh.triangles_center - point, axis=1).argsort()[:30]
        mesh = mesh.subdivide(near)
    mesh.vertices[np.linalg.norm(mesh.vertices - point, axis=1).argmin()] += 0.015 * normal
    mesh.export(tmp_path / "part.stl")
    check = cam.verify(tmp_path / "part.stl")
    assert check.figures["max_interference"] == pytest.approx(0.015, abs=0.0011)
    assert check.angles["max_interference"] == pytest.approx(angle, abs=0.5)


def test_a_small_hole_drilled_deep_into_the_flank():
    cam = disk()
    point, normal, _ = on_flank(cam)
    assert errors(cam.verify(with_pit(cam.solid(), point, normal, 20, 0.1))) == {"gap"}


@pytest.mark.parametrize("edit", ["chamfer", "fillet"])
def test_a_broken_edge_is_no_gap_and_hides_no_pit(edit):
    cam = disk()
    part = getattr(cq.Workplane(obj=cam.solid()).faces("|Z").edges(), edit)(0.6).val()
    check = cam.verify(part)
    assert not check.findings
    assert 0.6 <= check.figures["edge_break"] < 1.3
    assert errors(cam.verify(with_pit(part, *on_flank(cam)[:2]))) == {"gap"}


def bored(cam, diameter=12, at=(0, 0)):
    hole = cq.Solid.makeCylinder(diameter / 2, 400, (*at, -200))
    return cam.replace(bore=None).solid().cut(hole)


@pytest.mark.parametrize("name", ["valve_drrd", "cycloid_fixed_ring", "barrel_slide"])
def test_a_bore_that_is_off_centre(name):
    cam = design_of(name).replace(bore=12, keyway=None)
    check = cam.verify(bored(cam, at=(0.03, -0.04)), 0.01)
    assert errors(check) == {"bore"}
    assert check.figures["bore_offset"] == pytest.approx(0.05, abs=1e-5)
    assert "towards 307°" in check.findings[0].message


@pytest.mark.parametrize("diameter", [11.98, 12.02, 6, 20])
def test_a_bore_of_the_wrong_size(diameter):
    check = disk(bore=12).verify(bored(disk(), diameter), 0.01)
    assert errors(check) == {"bore"}
    assert diameter == 20 or check.figures["bore_diameter"] == pytest.approx(diameter)


def test_a_bore_that_is_missing_or_blind():
    cam = disk(bore=12)
    assert errors(cam.verify(disk().solid())) == {"bore"}
    assert errors(cam.verify(cam.solid().fuse(cq.Solid.makeCylinder(7, 0.5)))) == {"bore"}
    assert errors(disk(bore=12, keyway=KEYWAY).verify(cam.solid())) == {"bore"}
    assert cam.verify(disk(bore=12, keyway=KEYWAY).solid()).ok


@pytest.mark.parametrize(
    ("key", "value"), [("width", 4.03), ("depth", 1.95), ("angle", 30.5), ("angle", -100)]
)
def test_a_keyway_that_is_wrong(key, value):
    cam = disk(bore=12, keyway=KEYWAY)
    check = cam.verify(cam.replace(keyway=KEYWAY | {key: value}).solid(), 0.01)
    assert errors(check) == {"keyway"}
    assert check.figures[f"keyway_{key}"] == pytest.approx(value, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "key"),
    [("valve_drrd", "width"), ("barrel_slide", "length"), ("globoidal_indexer", "length")],
)
@pytest.mark.parametrize("change", [0.03, -0.03])
def test_a_part_of_the_wrong_width(name, key, change):
    cam = design_of(name)
    check = cam.verify(cam.replace(**{key: getattr(cam, key) + change}).solid(), 0.01)
    assert errors(check) == {"width"}
    assert check.figures[key] == pytest.approx(getattr(cam, key) + change)


def test_a_barrels_floor_and_outside():
    cam = design_of("barrel_slide")
    deep = cam.verify(cam.replace(tip_clearance=cam.tip_clearance + 0.05).solid(), 0.01)
    assert (errors(deep), deep.figures["floor_error"]) == (
        {"floor"},
        pytest.approx(-0.05, abs=1e-3),
    )
    slim = cam.verify(cam.replace(radius=cam.radius - 0.05).solid(), 0.01)
    assert errors(slim) == {"outside"}


def test_a_cycloids_holes():
    output = {"pins": 5, "pin_circle_radius": 28, "pin_radius": 4}
    made = cycloid(output=output | {"pin_circle_radius": 28.04, "pin_radius": 4.01})
    check = cycloid(output=output).verify(made.solid(), 0.01)
    assert errors(check) == {"interference", "gap"}
    assert check.figures["hole_offset"] == pytest.approx(0.04, abs=2e-4)
    assert check.figures["hole_diameter"] == pytest.approx(2 * (4.01 + 2.5), abs=5e-4)


@pytest.mark.parametrize(
    ("name", "solids"), [("valve_drrd", 1), ("disk_conjugate", 2), ("cycloid_two_discs", 2)]
)
def test_the_cam_is_found_in_our_assembly(name, solids, tmp_path):
    design = design_of(name)
    (path,) = design.export(name, tmp_path, "assembly")
    check = design.verify(path)
    assert not check.findings
    assert check.figures.get("solids_measured", 1) == solids
    assert check.figures["other_solids"] > 0


def test_an_assembly_at_another_angle_keeps_its_faults():
    cam = disk()
    assert cam.verify(cam.assembly(37)).ok
    check = cam.verify(cam.replace(clearance=0.02).assembly(37))
    assert check.figures["max_gap"] == pytest.approx(0.02, rel=0.01)


def test_a_loose_piece_that_is_sunk_in_the_flank_counts():
    cam = disk()
    point, normal, _ = on_flank(cam)
    ball = cq.Solid.makeSphere(1, tuple(point - 0.98 * normal), angleDegrees1=-90)
    check = cam.verify(cq.Compound.makeCompound([cam.solid(), ball]))
    assert check.figures["max_interference"] == pytest.approx(0.02, rel=0.05)


@pytest.mark.parametrize("name", ["disk_face_groove", "barrel_slide"])
def test_a_part_that_the_kernel_has_meshed_passes(name, tmp_path):
    design = design_of(name)
    design.solid().exportStl(str(tmp_path / "part.stl"), 0.002, 0.1, relative=False)
    trimesh.load(tmp_path / "part.stl").export(tmp_path / "part.obj")
    assert not design.verify(tmp_path / "part.obj", 0.02).findings


@pytest.mark.parametrize("rotation", ["ccw", "cw"])
def test_a_keyway_that_is_turned_is_an_error_in_phase_alone(rotation):
    """The key holds the shaft, so the lobe comes as much later as the keyway stands ahead."""
    cam = disk(bore=12, keyway=KEYWAY, rotation=rotation)
    late = cam.verify(cam.replace(phase=0.2).solid(), 0.1)
    turned = cam.verify(
        cam.replace(**{"keyway.angle": 30 + (0.2 if rotation == "ccw" else -0.2)}).solid()
    )
    for check in (late, turned):
        angles, error = check.curves["travel_error"]
        assert check.figures["phase_error"] == pytest.approx(0.2, abs=0.002)
        assert error == pytest.approx(cam.travel(angles - 0.2) - cam.travel(angles), abs=5e-4)
        assert check.figures["max_travel_error_less_phase"] < 5e-4


@pytest.mark.parametrize("follower", ["roller", "flat", "arm"])
def test_the_travel_error_is_that_of_the_part_that_was_made(follower):
    cam = disk(follower)
    motion = [one.replace(move=1.004 * one.move) if one.move else one for one in cam.motion]
    made = cam.replace(motion=motion)
    check = cam.verify(made.solid())
    angles, error = check.curves["travel_error"]
    assert error == pytest.approx(made.travel(angles) - cam.travel(angles), abs=1e-3)
    assert check.units["travel_error"] == ("°" if follower == "arm" else "mm")


def test_an_eccentric_bore_lifts_a_tappet_by_a_sine():
    cam = disk({"type": "translating_flat"}, bore=12)
    angles, error = cam.verify(bored(cam, at=(0, 0.05))).curves["travel_error"]
    assert error == pytest.approx(-0.05 * np.cos(np.radians(angles)), abs=1e-3)


def test_a_wide_groove_lets_the_follower_stray_both_ways():
    cam = design_of("barrel_slide")
    check = cam.verify(cam.replace(clearance=cam.clearance + 0.02).solid())
    dwell = abs(cam.travel(check.curves["travel_error"][0], 1)) < 1e-9
    assert np.median(check.curves["travel_error"][1][dwell]) == pytest.approx(-0.02, rel=0.01)
    assert np.median(check.curves["return_travel_error"][1][dwell]) == pytest.approx(0.02, rel=0.01)
    assert abs(check.figures["phase_error"]) < 1e-3


def test_every_copy_in_an_assembly_is_measured():
    cam = disk(bore=12)
    both = cq.Assembly().add(cam.solid()).add(disk(bore=12.1).solid(), loc=cq.Location((0, 0, 30)))
    (finding,) = cam.verify(both.toCompound()).findings
    assert finding.message.startswith("solid 2: the bore diameter is 0.1 mm too large")


def test_a_body_with_a_slanting_end_fails():
    above = cq.Solid.makeBox(300, 300, 50, (-150, -150, 0)).rotate((0, 0, 0), (1, 0, 0), 4)
    wedge = disk(width=30).solid().cut(above.translate((0, 0, 16)))
    assert errors(disk().verify(wedge)) == {"width"}
