from collections import Counter
from random import Random

import numpy as np
import pytest

from cam_cadquery import BuildError
from cam_cadquery.designs.base import mechanism_of
from cam_cadquery.profiles.spatial import grooves
from tests.fit import exported, least_distance, mesh_faults, reimported, spatial_faults
from tests.random_designs import barrel, globoidal
from tests.samples import EXAMPLES, disk, example, rise_and_fall

# The other forms of barrel cam have their own gauge, in tests/barrels.
SPATIAL = [
    name
    for name in EXAMPLES
    if name.startswith("globoidal") or (name.startswith("barrel") and not example(name).is_enclosed)
]


@pytest.mark.parametrize("name", SPATIAL)
def test_examples_fit_their_rollers(name):
    cam = example(name)
    assert spatial_faults(cam, reimported(cam)) + mesh_faults(cam) == []
    assert 0 < cam.deviation() <= cam.tolerance


@pytest.mark.parametrize("seed", [*range(10), 109, 255])
def test_random_designs_fit(seed):
    random = Random(seed)
    while not (cam := (barrel, globoidal)[seed % 2](random)).check().ok:
        pass
    assert spatial_faults(cam, reimported(cam)) == []


def test_a_flank_that_folds_over_just_outside_the_blank():
    cam = barrel(Random(8748), 300)
    assert spatial_faults(cam, reimported(cam)) == []


def test_the_measure_of_fit_can_fail():
    cam = example("barrel_slide")
    part = reimported(cam)
    assert "too far" in str(spatial_faults(cam.replace(clearance=0.019), part))
    assert "too close" in str(spatial_faults(cam.replace(clearance=0.021), part))


@pytest.mark.parametrize("name", EXAMPLES)
def test_gmsh_makes_a_volume_mesh(name, tmp_path):
    try:
        import gmsh
    except OSError as error:
        pytest.skip(f"gmsh lacks a system library: {error}")
    cam = example(name)
    (path := tmp_path / "part.step").write_bytes(exported(cam, "step")["part.step"])
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MeshSizeMax", cam.solid().BoundingBox().DiagonalLength / 50)
        gmsh.open(str(path))
        gmsh.model.mesh.generate(3)
        volume = gmsh.model.mesh.getElementQualities(gmsh.model.mesh.getElements(3)[1][0], "volume")
    finally:
        gmsh.finalize()
    assert volume.sum() == pytest.approx(cam.solid().Volume(), rel=0.02)


def face_types(cam):
    return Counter(face.geomType() for face in reimported(cam).Faces())


def test_turned_faces_are_true_surfaces():
    kinds = face_types(example("barrel_slide"))
    # Two ends and four dwell flanks; the bore, the floor and two rims.
    assert (kinds["PLANE"], kinds["CYLINDER"]) == (6, 4)
    kinds = face_types(example("globoidal_indexer"))
    assert kinds["TORUS"] and kinds["CONE"]
    assert set(kinds) == {"PLANE", "CYLINDER", "CONE", "TORUS", "BSPLINE"}


@pytest.mark.parametrize(
    ("name", "keys", "expected"),
    [
        # Four dwell flanks, and two flat ends.
        ("barrel_slide", {}, {"PLANE": 6}),
        ("barrel_slide", {"cone_angle": 6}, {"PLANE": 2, "CONE": 4}),
        # The same, and the keyway's three planes. The roller stands 1.4 mm beside the axis.
        ("barrel_swinging_arm", {}, {"PLANE": 9}),
        ("barrel_swinging_arm", {"cone_angle": 6}, {"PLANE": 5, "REVOLUTION": 4}),
        # Only 0.09 mm beside it, the meridian is straight within the tolerance.
        ("barrel_cup_machine", {}, {"PLANE": 2, "CONE": 4}),
        # Two dwell flanks, two flat ends, and the ribs' two conical end walls.
        ("globoidal_indexer", {}, {"PLANE": 2, "CONE": 4}),
        ("globoidal_indexer", {"cone_angle": 6}, {"PLANE": 2, "CONE": 4}),
        ("globoidal_indexer", {"tilt": 5}, {"PLANE": 2, "CONE": 2, "REVOLUTION": 2}),
    ],
)
def test_a_dwell_is_a_cone_or_a_plane_where_its_meridian_is_straight(name, keys, expected):
    """A dwell's flank is the envelope of a roller that turns about the cam's axis.

    If the two axes lie in one plane, the roller touches along a straight line in that plane, which
    sweeps a cone. A cylindrical roller square to the axis touches along its highest or lowest
    line, which sweeps a plane wherever the roller stands. Any other roller is skew to the axis.
    Its envelope is curved, as is the hyperboloid that a skew line sweeps.
    """
    cam = example(name)
    found = face_types(cam.replace(follower=cam.follower.replace(**keys)))
    assert {
        kind: found[kind] for kind in ("PLANE", "CONE", "REVOLUTION") if found[kind]
    } == expected


def test_a_dwell_is_a_cylinder(tmp_path):
    """A follower at rest keeps its distance from a disk cam's axis, so it touches a circle."""
    cam, angles = disk(motion=rise_and_fall(100, 8, "cycloidal")), np.arange(0, 360, 2)
    assert face_types(cam) == {"CYLINDER": 2, "EXTRUSION": 2, "PLANE": 2}

    rows, path = np.column_stack([angles, cam.travel(angles)]), tmp_path / "lift.csv"
    np.savetxt(path, rows, fmt="%.6f", delimiter=",", header="cam angle,lift mm", comments="")
    fitted = disk(motion={"type": "table", "file": path})
    assert face_types(fitted) == face_types(cam)
    # A lobe's base circle, and the bore.
    assert face_types(example("valve_drrd"))["CYLINDER"] == 2


def test_the_distance_to_a_groove_is_right_where_no_parabola_fits():
    """A point that the roller's axis passes through is one radius deep, at a V-shaped minimum."""
    cam = example("barrel_slide")
    (track,) = mechanism_of(cam).tracks
    roller, angles = track.profile.grooves.roller, np.arange(1.7, 360, 13)
    pose = track.profile.grooves.pose(angles, 0)
    tip, axis = roller.placed(pose)
    distances = track.profile.sweep.distance(pose.in_cam_frame(tip + 4 * axis))
    assert distances == pytest.approx(-cam.follower.radius - cam.clearance, abs=1e-4)


@pytest.mark.parametrize("hair", [0, 1e-5, -1e-5, 0.01, -0.01])
def test_a_dwell_flank_on_the_end_face_leaves_no_whisker(hair):
    cam = example("barrel_cup_machine")
    follower = cam.follower.replace(cone_angle=0)
    cam = cam.replace(follower=follower, length=2 * (120 * np.sin(np.radians(15)) + 15 + hair))
    assert spatial_faults(cam, reimported(cam)) == []


def test_a_groove_with_no_dwell_closes_on_itself():
    motion = [{"span": 180, "move": move, "law": "harmonic"} for move in (40, -40)]
    cam = example("barrel_slide").replace(motion=motion, keyway={"width": 6, "depth": 3})
    assert spatial_faults(cam, reimported(cam)) + mesh_faults(cam) == []


@pytest.mark.parametrize("name", ["barrel_cup_machine", "globoidal_indexer"])
def test_entry_relief_eases_the_flanks_and_keeps_the_turret_guided(name):
    plain, eased = example(name), example(name).replace(entry_relief=0.2)
    assert spatial_faults(eased, reimported(eased)) == []
    contacts = eased.contact_points()
    gap, _, at_end, _ = least_distance(plain, contacts.points, step=1)
    assert 0.19 < gap[~at_end].max() < 0.2001
    for flank in (-1, 1):
        bearing = (abs(gap) < 1e-6) & (contacts.flanks == flank)
        assert set(contacts.angles[bearing]) == set(contacts.angles)


@pytest.mark.parametrize("name", ["barrel_cup_machine", "globoidal_tool_changer"])
def test_contact_points_lie_on_both_flanks(name):
    cam = example(name)
    contacts = cam.contact_points(np.arange(3, 360, 7))
    gap, _, at_end, push = least_distance(cam, contacts.points, step=1)
    assert abs(gap).max() < 1e-6
    assert (push == contacts.flanks)[~at_end].all()
    assert set(contacts.flanks) == {-1, 1}


def test_flanks_that_miss_the_rollers_are_never_written(monkeypatch, tmp_path):
    solver = grooves.roller_contact
    monkeypatch.setattr(
        grooves,
        "roller_contact",
        lambda at, axis, size, *rest, **keys: solver(at, axis, size + 1e-3, *rest, **keys),
    )
    with pytest.raises(BuildError, match="miss the rollers"):
        example("barrel_slide").export("wrong", tmp_path)
    assert not list(tmp_path.iterdir())
