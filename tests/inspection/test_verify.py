import json

import cadquery as cq
import numpy as np
import pytest
import trimesh

from cam_cadquery import InputError
from tests.fit import profile_error
from tests.inspection.scans import FORMS, design_of
from tests.samples import (
    FOLLOWERS,
    LOPSIDED,
    cycloid,
    disk,
    example,
    example_path,
    outside_file,
    rise_and_fall,
    run,
)


def codes(check):
    return {finding.code for finding in check.findings}


# benchmarks/figures.py measures every example.
@pytest.mark.parametrize("name", [*FORMS, "barrel_cup_machine", "cycloid_rotating_ring"])
def test_every_forms_own_files_fit(name, tmp_path):
    design = design_of(name)
    for path in design.export(name, tmp_path, "step,stl"):
        assert not design.verify(path).findings


@pytest.mark.parametrize("follower", FOLLOWERS)
@pytest.mark.parametrize("error", [0.01, -0.01])
def test_a_hundredth_of_a_millimetre_on_a_disk(follower, error):
    cam = disk(follower, clearance=0.05)
    part = cam.replace(clearance=0.05 + error).solid()
    check = cam.verify(part)
    name = "gap" if error > 0 else "interference"
    assert codes(check) == {name}
    assert check.figures[f"max_{name}"] == pytest.approx(profile_error(cam, part), abs=2e-5)
    assert cam.verify(part, tolerance=0.011).ok


@pytest.mark.parametrize("name", ["barrel_swinging_arm", "globoidal_indexer", "cycloid_fixed_ring"])
def test_a_hundredth_of_a_millimetre_on_other_kinds(name):
    tight, loose = example(name).replace(clearance=0), example(name).replace(clearance=0.01)
    assert tight.verify(loose.solid()).figures["max_gap"] == pytest.approx(0.01, abs=1e-4)
    assert loose.verify(tight.solid()).figures["max_interference"] == pytest.approx(0.01, abs=1e-4)


def test_a_local_fault_is_found_where_it_is():
    cam = disk()
    point = cam.contact_points([100])
    centre = point.points[0] + 4.99 * point.normals[0]
    check = cam.verify(cam.solid().cut(cq.Solid.makeCylinder(5, 10, tuple(centre))))
    assert check.figures["max_gap"] == pytest.approx(0.01, rel=0.1)
    assert check.angles["max_gap"] == pytest.approx(100, abs=0.5)


@pytest.mark.parametrize(("width", "turn"), [(0.05, 0), (1, 0), (4, -10)])
def test_a_slot_through_the_rim_counts_by_its_depth(width, turn):
    cam = disk(
        {"type": "translating_roller", "radius": 8},
        motion=[{"span": 20}, *LOPSIDED[1:3], {"span": 150, "move": -12}, {"span": 20}],
    )
    slot = cq.Solid.makeBox(width, 20, 10, (-width / 2, 38, 0)).rotate((0, 0, 0), (0, 0, 1), turn)
    check = cam.verify(cam.solid().cut(slot))
    assert check.figures["max_gap"] == pytest.approx(40 - 38, rel=0.01)
    assert abs((check.angles["max_gap"] + turn + 180) % 360 - 180) < 0.5 + width


@pytest.mark.parametrize("follower", ["flat", "roller"])
def test_a_sharp_nose_is_no_slot(follower):
    keys = {"motion": rise_and_fall(50, 100, "cycloidal"), "limits": {"pressure_angle": 89}}
    cam = disk(FOLLOWERS[follower] | {"offset": 0}, base_radius="auto", **keys)
    assert cam.verify(cam.solid()).ok


def test_a_slot_through_a_groove():
    cam = example("barrel_slide")
    slot = cq.Solid.makeBox(40, 4, 200, (cam.follower.tip_distance - 2, -2, -100))
    assert codes(cam.verify(cam.solid().cut(slot))) == {"gap"}


def test_a_part_that_barely_meets_the_follower():
    assert codes(disk().verify(disk().solid().translate((0, 0, -9)))) == {"coverage"}


@pytest.mark.parametrize(("shift", "expected"), [(3, {"coverage"}), (1, set())])
def test_a_part_must_meet_four_fifths_of_the_contact(shift, expected):
    """Of a width of 10, these meet 70 % and 90 %."""
    assert codes(disk().verify(disk().solid().translate((0, 0, shift)))) == expected


def test_a_hub_holes_a_pocket_and_fillets_do_no_harm():
    cam = disk(bore=12)
    part = cq.Workplane(obj=cam.solid()).faces("<Z").edges("%CIRCLE").chamfer(0.5)
    part = part.cut(cq.Workplane(origin=(0, 0, 4)).circle(36).circle(20).extrude(9))
    part = part.cut(cq.Workplane().polarArray(28, 0, 360, 6).circle(3).extrude(10))
    hub = cq.Workplane(origin=(0, 0, 10)).circle(70).circle(6).extrude(4)
    assert not cam.verify(part.union(hub)).findings


@pytest.mark.parametrize("name", ["disk_offset_asymmetric", "barrel_cup_machine"])
def test_a_reversed_cam(name):
    cam = example(name)
    reverse = cam.replace(rotation="cw" if cam.rotation == "ccw" else "ccw")
    assert "mirrored" in codes(cam.verify(reverse.solid()))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda solid: solid.mirror("YZ"), "mirrored"),
        (lambda solid: solid.scale(1 / 25.4), "in inches"),
        (lambda solid: solid.scale(1.02), "1.02 times"),
        (lambda solid: solid.rotate((0, 0, 0), (0, 0, 1), 90), "turned by 90°"),
        (lambda solid: solid.translate((0, 0, 50)), "no material"),
    ],
)
def test_common_slips_are_named(change, words):
    assert words in disk().verify(change(disk().solid())).findings[-1].message


def test_the_knife_edges_profile_under_a_roller():
    follower = {"type": "translating_roller", "radius": 0}
    check = disk(follower | {"radius": 8}).verify(disk(follower).solid())
    assert codes(check) == {"interference"}
    assert check.figures["max_interference"] > 0.05


def test_a_groove_made_by_sweeping_a_rectangle(tmp_path):
    """Its flanks stand square to the path at mid-depth, and are straight from floor to rim."""
    cam = example("barrel_slide").replace(clearance=0, rotation="ccw")
    roller, angles = cam.follower, np.linspace(0, 360, 1441)
    middle = (roller.tip_distance + cam.radius) / 2
    slope = np.arctan(np.degrees(cam.travel(angles, 1)) / middle)
    triangles = []
    for side in (-1, 1):
        across = side * roller.radius * np.sin(slope)
        height = roller.start + cam.travel(angles) + side * roller.radius * np.cos(slope)
        rails = [
            (r + 1j * across) * np.exp(-1j * np.radians(angles))
            for r in np.linspace(roller.tip_distance, cam.radius, 9)
        ]
        grid = np.stack([np.real(rails), np.imag(rails), height + np.zeros((9, 1))], axis=-1)
        a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
        triangles += [
            np.stack(three[::side], axis=2).reshape(-1, 3, 3) for three in ((a, b, c), (a, c, d))
        ]
    trimesh.Trimesh(**trimesh.triangles.to_kwargs(np.concatenate(triangles))).export(
        tmp_path / "a.stl"
    )
    assert 0.02 < cam.verify(tmp_path / "a.stl").figures["max_interference"] < 1


def test_a_broken_rib():
    cam = example("globoidal_indexer")
    check = cam.verify(cam.solid().cut(cq.Solid.makeBox(40, 90, 200, (-20, 70, -100))))
    assert codes(check) == {"gap"}
    assert check.figures["max_gap"] > 2


def test_entry_relief_is_no_gap():
    cam = example("globoidal_indexer").replace(entry_relief=0.2)
    assert cam.verify(cam.solid()).ok


def test_a_disc_whose_holes_miss_the_pins():
    drive = cycloid(output={"pins": 5, "pin_circle_radius": 28, "pin_radius": 4})
    second = drive.replace(discs=2).solids()[1]
    assert "interference" in codes(drive.verify(second))
    assert not drive.verify(cycloid().solid()).ok
    oval = drive.solid().cut(cq.Solid.makeCylinder(6.5, 8, (29, 0, 0)))
    assert drive.verify(oval).figures["max_gap"] == pytest.approx(1, abs=0.01)


def test_a_built_rotor_of_another_project():
    drive = cycloid(pin_circle_radius=41.5, pin_radius=4.5, eccentricity=2.025, width=4)
    path = outside_file("roozing_rotor_R41.5_N12_Rr4.5.stl")
    assert drive.verify(path, tolerance=0.05).ok
    assert not drive.replace(pin_radius=4.6).verify(path, tolerance=0.05).ok


def test_text_stl_and_step_in_inches(tmp_path):
    solid = disk().solid()
    solid.exportStl(str(tmp_path / "text.STL"), 0.002, 0.05, ascii=True, relative=False)
    cq.exporters.export(solid, str(tmp_path / "inch.step"), outputUnit="INCH")
    assert "INCH" in (tmp_path / "inch.step").read_text()
    assert disk().verify(tmp_path / "text.STL").ok
    assert disk().verify(tmp_path / "inch.step").ok


@pytest.mark.parametrize("only", ["step", "stl"])
def test_a_file_that_is_cut_short(tmp_path, only):
    (path,) = disk().export("part", tmp_path, only)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match="Export the part again"):
        disk().verify(path)


def test_the_command(tmp_path):
    (path,) = example("valve_drrd").export("part", tmp_path, "stl")
    for name, status in (("valve_drrd", 0), ("valve_polydyne", 1)):
        result = run("verify", example_path(name), path, "--json")
        figures = json.loads(result.stdout)["figures"]
        assert result.returncode == status
        assert (max(figures["max_gap"], figures["max_interference"]) > 0.01) == status
    assert run("verify", example_path("valve_drrd"), path, "--tolerance", "nan").returncode == 2
