"""Clouds sampled by trimesh, with noise, poses and faults of known size."""

import json
from functools import cache

import numpy as np
import pytest
import trimesh

from cam_cadquery import InputError
from tests.inspection.scans import (
    as_trimesh,
    design_of,
    errors,
    on_flank,
    place_of,
    posed,
    random_pose,
    scanned,
    worn,
)
from tests.samples import disk, example_path, run

DISK = "disk_offset_asymmetric"


@cache
def scan_of(name):
    return scanned(as_trimesh(design_of(name).solid()))


def found_pose(check):
    x, z = place_of(check, "x_axis"), np.array([check.figures[f"axis_{one}"] for one in "xyz"])
    return np.column_stack([x, np.cross(z, x), z, place_of(check, "origin")])


@pytest.mark.parametrize("name", [DISK, "cycloid_two_discs", "globoidal_indexer"])
def test_a_worn_patch_is_found_in_any_pose(name):
    design, pose = design_of(name), random_pose(len(name))
    point, normal, _ = on_flank(design)
    check = design.verify(posed(worn(*scan_of(name), point, normal), pose), 0.02, align=True)
    assert errors(check) == {"gap"}
    assert check.figures["max_gap"] == pytest.approx(0.08, abs=0.008)
    # None of the wear is spread to the other side.
    assert check.figures["max_interference"] < 0.005
    in_file = found_pose(check) @ [*place_of(check, "gap"), 1]
    assert np.linalg.norm(in_file - posed([point], pose)[0]) < 3


def test_a_third_of_the_flank_worn_does_not_move_the_part():
    points, normals = scan_of(DISK)
    polar = np.degrees(np.arctan2(points[:, 1], points[:, 0]))
    sunk = (abs(polar) < 60) & (abs(normals[:, 2]) < 0.1) & (np.hypot(*points.T[:2]) > 25)
    pose = random_pose(1)
    part = posed(points - 0.08 * sunk[:, None] * normals, pose)
    check = design_of(DISK).verify(part, 0.02, align=True)
    assert found_pose(check) == pytest.approx(pose[:3], abs=0.002)
    assert check.figures["max_gap"] == pytest.approx(0.08, abs=0.005)


def test_a_lobe_is_told_from_its_twin_by_the_keyway():
    motion = [{"span": 60, "move": 5}, {"span": 60, "move": -5}]
    cam = disk({"type": "translating_flat"}, motion=motion, repeat=3, base_radius=80)
    cam = cam.replace(bore=20, keyway={"width": 6, "depth": 3, "angle": 20})
    pose = random_pose(2)
    check = cam.verify(posed(scanned(as_trimesh(cam.solid()))[0], pose), 0.02, align=True)
    assert not check.findings
    assert found_pose(check) == pytest.approx(pose[:3], abs=0.002)


@pytest.mark.parametrize("name", [DISK, "barrel_swinging_arm"])
def test_strays_fixtures_and_holes_are_borne_and_counted(name):
    design, (points, normals), random = design_of(name), scan_of(name), np.random.default_rng(0)
    low, high = points.min(axis=0), points.max(axis=0)
    hole = np.linalg.norm(points - on_flank(design, 0.7)[0], axis=1) < 9
    kept = points[~hole & ((normals[:, 2] > -0.99) | (points[:, 2] > low[2] + 0.1))]
    strays = np.concatenate(
        [
            random.uniform(low - 20, high + 20, (500, 3)),
            kept[:500] + random.normal(0, 0.3, (500, 3)),
        ]
    )
    table = random.uniform([-120, -120, low[2]], [120, 120, low[2]], (60_000, 3))
    table = table[np.hypot(*table.T[:2]) > np.hypot(*points.T[:2]).max()]
    jaw = trimesh.creation.box(bounds=[[high[0], -15, low[2]], [high[0] + 15, 15, high[2] + 5]])
    whole = np.concatenate([kept, strays, table, scanned(jaw, 5000)[0]])
    check = design.verify(posed(whole, random_pose(3)), 0.02, align=True)
    assert check.ok, str(check)
    assert {"coverage", "stray_points", "not_measured"} <= {one.code for one in check.findings}
    assert check.figures["missing_patches"] >= 1
    assert check.figures["stray_points"] > 400
    assert check.figures["fixture_points"] > 0.8 * len(table)


def test_a_mirror_image_is_not_made_to_fit():
    name = "barrel_swinging_arm"
    part = posed(scan_of(name)[0] * [1, -1, 1], random_pose(4))
    assert "mirrored" in errors(design_of(name).verify(part, 0.02, align=True))


def test_alignment_does_not_centre_a_bore_that_is_off():
    cam, (points, normals) = design_of(DISK), scan_of(DISK)
    in_bore = (np.hypot(*points.T[:2]) < cam.bore) & (abs(normals[:, 2]) < 0.1)
    part = posed(points + in_bore[:, None] * [0.05, 0, 0], random_pose(5))
    check = cam.verify(part, 0.01, align=True)
    assert errors(check) == {"bore"}
    assert check.figures["bore_offset"] == pytest.approx(0.05, abs=0.002)


def test_a_groove_that_was_not_cut_to_its_end_is_no_fixture():
    cam, (points, _) = design_of("barrel_slide"), scan_of("barrel_slide")
    radii = np.hypot(*points.T[:2])
    uncut = (abs(np.arctan2(points[:, 1], points[:, 0])) < 0.3) & (
        radii > cam.follower.tip_distance - 2
    )
    uncut &= abs(points[:, 2]) < cam.length / 2 - 0.1
    filled = points * np.where(
        uncut[:, None], np.c_[[cam.radius / radii] * 2 + [0 * radii + 1]].T, 1
    )
    assert "interference" in errors(cam.verify(filled, 0.02))


def test_a_solid_in_any_pose_fits_to_its_own_tolerance():
    cam = design_of(DISK)
    check = cam.verify(
        cam.solid().rotate((0, 0, 0), (1, 2, 3), 77).translate((5, 6, 7)), align=True
    )
    assert not check.findings
    assert place_of(check, "origin") == pytest.approx([5, 6, 7], abs=1e-4)


def test_a_measuring_machines_ball_centres():
    """One ring of 360 touches, of which one is on a high spot."""
    cam = design_of(DISK)
    contacts = cam.contact_points(np.arange(360))
    centres = contacts.points + 1.5 * contacts.normals + [0, 0, 5]
    sound = cam.verify(posed(centres, random_pose(6)), 0.002, probe_radius=1.5, align=True)
    assert sound.ok
    assert "not_measured" in {one.code for one in sound.findings}
    assert not cam.verify(centres, 0.002).ok
    centres[100] += 0.01 * contacts.normals[100]
    check = cam.verify(centres, 0.002, probe_radius=1.5)
    assert check.figures["max_interference"] == pytest.approx(0.01, rel=0.01)
    assert check.angles["max_interference"] == pytest.approx(100, abs=0.01)


@pytest.mark.parametrize("count", [0, 3, 50, 200])
@pytest.mark.parametrize("align", [False, True])
def test_too_few_points(count, align):
    assert errors(design_of(DISK).verify(scan_of(DISK)[0][:count], 0.02, align=align)) == {
        "too_few_points"
    }


def test_a_scan_of_one_side_is_not_enough():
    points = scan_of(DISK)[0]
    assert errors(design_of(DISK).verify(points[points[:, 0] > 0], 0.02)) == {"coverage"}


@pytest.mark.parametrize("align", [False, True])
def test_a_part_of_another_design(align):
    check = design_of(DISK).verify(scan_of("barrel_slide")[0], 0.02, align=align)
    assert "other_design" in errors(check), str(check)


def test_a_stated_unit():
    cam, inches = design_of(DISK), scan_of(DISK)[0] / 25.4
    assert "--unit in" in cam.verify(inches, 0.02).findings[0].message
    assert not cam.verify(inches, 0.02, unit="inch").findings
    with pytest.raises(InputError, match="states its own unit"):
        cam.verify(cam.solid(), unit="in")


def test_simulate_finds_the_other_parts_place(tmp_path):
    cam = design_of("disk_translating_roller")
    mesh = as_trimesh(cam.solid()).apply_transform(random_pose(7))
    mesh.export(tmp_path / "scan.ply")
    with pytest.raises(InputError, match="--align"):
        cam.simulate(tmp_path / "scan.ply")
    assert (
        cam.simulate(tmp_path / "scan.ply", align=True).figures["against_travel_difference"] < 0.005
    )


def test_the_command(tmp_path):
    np.savetxt(path := tmp_path / "scan.xyz", posed(scan_of(DISK)[0], random_pose(8)), "%.4f")
    options = "--align", "--tolerance", 0.02, "--json", "--out", tmp_path
    result = run("verify", example_path(DISK), path, *options)
    answer = json.loads(result.stdout)
    assert (result.returncode, answer["findings"], answer["figures"]["points"]) == (0, [], 40_000)
    assert answer["figures"]["noise"] == pytest.approx(0.002 / 3**0.5, rel=0.1)
    assert "measuring" in result.stderr
    assert (tmp_path / DISK / "scan_inspection.html").exists()


def test_a_far_larger_bore_fails_but_a_recess_round_an_unseen_bore_does_not():
    cam, wide = design_of(DISK), design_of(DISK).replace(bore=30).solid()
    check = cam.verify(scanned(as_trimesh(wide), 10_000)[0])
    assert errors(check) == {"bore"}
    assert check.figures["bore_diameter"] == pytest.approx(30, abs=0.01)
    recessed = cam.solid().cut(cam.solid().cut(wide).translate((0, 0, 3)))
    points = scanned(as_trimesh(recessed), 10_000)[0]
    assert cam.verify(points[np.hypot(*points.T[:2]) > 7]).ok


def test_a_cloud_in_thou_is_told_its_unit():
    (finding,) = design_of(DISK).verify(scan_of(DISK)[0] / 0.0254).findings
    assert "Give --unit thou" in finding.message


def test_a_keyway_that_is_far_too_deep_fails():
    cam, deep = (disk(bore=20, keyway={"width": 6, "depth": depth}) for depth in (2.8, 9))
    assert errors(cam.verify(scanned(as_trimesh(deep.solid()), 10_000)[0])) == {"keyway"}
