import json
from xml.etree import ElementTree

import cadquery as cq
import mujoco
import numpy as np
import pytest
import trimesh

from cam_cadquery import BarrelCam, GloboidalCam
from cam_cadquery.bodies.parts import STEEL, Part, Product
from cam_cadquery.designs.base import mechanism_of
from cam_cadquery.dynamics.simulate import _own_mass
from cam_cadquery.profiles.shapes import Roller
from cam_cadquery.solids.bodies import part_solid
from cam_cadquery.solids.masses import part_mass
from cam_cadquery.solids.mesh import tessellate
from tests.fit import placed_parts
from tests.samples import cycloid, disk, example, rise_and_fall

HINGE, SLIDE = int(mujoco.mjtJoint.mjJNT_HINGE), int(mujoco.mjtJoint.mjJNT_SLIDE)
JOINTS = {
    "disk_offset_asymmetric": {"cam": HINGE, "follower": SLIDE},
    "disk_oscillating_flat": {"cam": HINGE, "arm": HINGE},
    "barrel_slide": {"cam": HINGE, "follower": SLIDE},
    "globoidal_indexer": {"cam": HINGE, "turret": HINGE},
    "cycloid_two_discs": dict.fromkeys(["eccentric", "disc", "disc_2", "output"], HINGE),
    "cycloid_rotating_ring": {"ring": HINGE, "disc": HINGE},
}


def fine_mesh(design, body):
    """At cam angle 0, in metres."""
    meshes, twisted = [], body.name == "cam" and isinstance(design, BarrelCam | GloboidalCam)
    for part in body.parts:
        if isinstance(part.shapes[0], Product):
            mesh = mechanism_of(design).part_mesh(part, 5e-3 if twisted else 1e-3)
        elif isinstance(part.shapes[0], Roller) and len(part.shapes) == 1:
            mesh = mechanism_of(design).part_mesh(part, 1e-4)
        else:
            mesh = tessellate(part_solid(part, []), 1e-3)
        points = mesh.moved(body.placement(0)).points / 1000
        meshes.append(trimesh.Trimesh(points, mesh.triangles, process=False))
    return trimesh.util.concatenate(meshes)


def exported(design, folder, name="part"):
    urdf, summary, *_ = design.export(name, folder, "dynamics")
    return urdf, json.loads(summary.read_text())


@pytest.mark.parametrize("name", JOINTS)
def test_mujoco_loads_the_right_joints_masses_and_places(name, tmp_path):
    """The masses are trimesh's, from fine meshes."""
    design = example(name).replace(density=2700)
    urdf, summary, *_ = design.export(name, tmp_path, "dynamics")
    model = mujoco.MjModel.from_xml_path(str(urdf))
    joints = {
        model.joint(i).name.removesuffix("_joint"): model.jnt_type[i] for i in range(model.njnt)
    }
    assert joints == JOINTS[name]

    bodies = {body["name"]: body for body in json.loads(summary.read_text())["bodies"]}
    data, parts = mujoco.MjData(model), placed_parts(design.assembly(100))
    for body in mechanism_of(design).bodies:
        own = bodies[body.name]
        mesh, written = fine_mesh(design, body), trimesh.load(urdf.parent / own["mesh"])
        assert own["mass"] == pytest.approx(2700 * mesh.volume, rel=1e-4)
        assert own["center_of_mass"] == pytest.approx(mesh.center_mass, abs=1e-6)
        assert written.bounds + own["mesh_origin"] == pytest.approx(
            mesh.bounds, abs=design.mesh_tolerance / 1000 + mesh.scale / 5000
        )
        assert own["inertia"] == pytest.approx(
            2700 * mesh.moment_inertia, abs=1e-4 * np.max(own["inertia"])
        )
        if body.name in joints:
            travel = np.diff(body.travel(np.array([0.0, 100])))
            unit = np.pi / 180 if joints[body.name] == HINGE else 1e-3
            data.joint(f"{body.name}_joint").qpos = travel * unit
    mujoco.mj_kinematics(model, data)
    for body in mechanism_of(design).bodies:
        if body.name in joints:
            solids = cq.Compound.makeCompound([parts[part.name] for part in body.parts])
            assert model.body(body.name).mass[0] == pytest.approx(
                2700e-9 * solids.Volume(), rel=0.01
            )
            inertia = np.linalg.eigvalsh(bodies[body.name]["inertia"])
            assert np.sort(model.body(body.name).inertia) == pytest.approx(inertia, rel=1e-4)
            mesh = model.mesh(f"{name}_{body.name}")
            points = model.mesh_vert[mesh.vertadr[0] :][: mesh.vertnum[0]]
            size = np.linalg.norm(np.ptp(points, axis=0)) * 1000
            assert size == pytest.approx(solids.BoundingBox().DiagonalLength, rel=0.25)
            assert data.body(body.name).xipos * 1000 == pytest.approx(
                solids.Center().toTuple(), abs=0.1
            )


def eccentric(radius, **keys):
    """Under a flat face, a harmonic rise and fall make a circle of 1.2 times the base radius."""
    motion = [{"span": 180, "move": way * 0.4 * radius, "law": "harmonic"} for way in (1, -1)]
    sizes = {"base_radius": radius, "width": radius / 2, "motion": motion}
    return disk({"type": "translating_flat"}, **sizes | keys)


@pytest.mark.parametrize("radius", [0.05, 0.5, 40, 2000])
@pytest.mark.parametrize("coarseness", [1e-3, 0.05])
def test_an_eccentric_has_the_mass_of_a_cylinder_less_its_bore(radius, coarseness, tmp_path):
    """By the formulas for a cylinder, and the parallel axis theorem."""
    design = eccentric(radius, bore=radius, mesh_tolerance=max(1e-4, min(10, coarseness * radius)))
    cam, size = exported(design, tmp_path)[1]["bodies"][0], radius / 1000
    whole, bore = 7850 * np.pi * np.array([1.2, 0.5]) ** 2 * size**3 / 2
    mass = whole - bore
    offset = 0.2 * size * whole / mass
    across = (whole * 1.2**2 - bore * 0.5**2) * size**2 / 4
    shifted = whole * (0.2 * size) ** 2 - mass * offset**2
    tall = mass * (size / 2) ** 2 / 12
    moments = np.diag([across + shifted + tall, across + tall, 2 * across + shifted])
    assert cam["mass"] / mass == pytest.approx(1, rel=1e-4)
    assert cam["center_of_mass"] == pytest.approx([0, -offset, size / 4], abs=1e-4 * size)
    assert cam["inertia"] / moments.max() == pytest.approx(moments / moments.max(), abs=1e-4)


def scaled(kind, scale):
    def sizes(**lengths):
        return {key: scale * length for key, length in lengths.items()}

    if kind == "disk":
        arm = {"type": "oscillating_roller"} | sizes(radius=10, arm_length=70, pivot_distance=90)
        return disk(arm, **sizes(base_radius=40, width=10))
    if kind == "cycloid":
        return cycloid(**sizes(pin_circle_radius=50, pin_radius=4, eccentricity=2.5, width=8))
    if kind == "barrel":
        slide = sizes(start=-10, tip_distance=31, radius=8, length=11)
        return BarrelCam(
            motion=rise_and_fall(120, 20 * scale, "cycloidal"),
            follower={"type": "translating_roller"} | slide,
            **sizes(radius=40, length=80, tip_clearance=0.5, hub_clearance=0.5),
        )
    turret = sizes(center_distance=140, turret_radius=41, radius=12, length=14)
    return GloboidalCam(
        motion=[{"span": 180, "move": 60, "law": "modified_sine"}, {"span": 180}],
        follower={"type": "turret", "rollers": 6, "start_angle": 30} | turret,
        **sizes(radius=111, length=81, tip_clearance=0.5, hub_clearance=0.5),
    )


@pytest.mark.parametrize("kind", ["disk", "cycloid", "barrel", "globoidal"])
def test_masses_follow_the_laws_of_similarity(kind):
    """Mass goes as the cube of size, and inertia as its fifth power."""
    usual = mechanism_of(scaled(kind, 1))
    for scale in (1 / 100, 50):
        other = mechanism_of(scaled(kind, scale))
        for bodies in zip(usual.bodies, other.bodies, strict=True):
            wanted, found = usual.body_mass(bodies[0]), other.body_mass(bodies[1])
            assert found.mass / scale**3 == pytest.approx(wanted.mass, rel=1e-4)
            assert found.centre / scale == pytest.approx(wanted.centre, abs=1e-6)
            assert found.inertia / scale**5 == pytest.approx(
                wanted.inertia, abs=1e-4 * wanted.inertia.max()
            )


def test_a_tapered_roller_has_the_mass_of_a_cone():
    """By the formulas for a cone whose point is the roller's tip."""
    cone = Roller(np.zeros(3), 0, 40, np.array([0, 0.6, 0.8]), taper=0.25)
    found, mass = part_mass(Part("cone", STEEL, [cone]), list, 1000), 1000 * np.pi * 1e-4 * 0.04 / 3
    assert found.mass == pytest.approx(mass)
    assert found.centre == pytest.approx(0.03 * cone.axis)
    assert found.about(np.zeros(3), cone.axis) == pytest.approx(0.3 * mass * 0.01**2)
    assert found.about(np.zeros(3), np.eye(3)[0]) == pytest.approx(0.6 * mass * (25e-6 + 0.04**2))


def test_a_simulations_default_mass_is_exact():
    """An arm's inertia goes as the fifth power of its size."""
    mechanisms = (mechanism_of(scaled("disk", scale)) for scale in (1, 0.01))
    usual, small = (_own_mass(one, one.tracks[0]) for one in mechanisms)
    assert small * 1e10 == pytest.approx(usual, rel=1e-6)


@pytest.mark.parametrize("radius", [0.05, 0.5, 2000])
def test_mujoco_loads_the_true_masses_at_every_size(radius, tmp_path):
    """MuJoCo's own principal moments, down to its floor of 1e-15 kg·m²."""
    urdf, summary = exported(eccentric(radius), tmp_path)
    model = mujoco.MjModel.from_xml_path(str(urdf))
    cylinder = 7850 * np.pi * 1.2**2 * (radius / 1000) ** 3 / 2
    assert model.body("cam").mass[0] / cylinder == pytest.approx(1, rel=1e-4)
    for body in summary["bodies"]:
        moments = np.linalg.eigvalsh(body["inertia"]).clip(1e-15)
        assert np.sort(model.body(body["name"]).inertia) / moments == pytest.approx(1, rel=1e-6)


def test_the_root_link_is_the_world(tmp_path):
    """That is the name which the sources of Gazebo's converter and of PyBullet look for."""
    urdf, summary = exported(cycloid(), tmp_path)
    robot = ElementTree.parse(urdf).getroot()
    assert [link.get("name") for link in robot.iter("link")] == [
        "world",
        "ring",
        "eccentric",
        "disc",
    ]
    assert len(robot.find("link")) == 0
    assert {element.tag for element in robot} == {"link", "joint"}
    parents = ["world", "world", "eccentric"]
    assert [parent.get("link") for parent in robot.iter("parent")] == parents
    assert [joint["parent"] for joint in summary["joints"]] == parents


@pytest.mark.parametrize("name", ["world", "__cam__"])
def test_the_robot_takes_no_name_that_gazebo_reserves(name, tmp_path):
    """libsdformat 12.3 refuses these two as a model's name."""
    urdf, _ = exported(disk(), tmp_path, name)
    assert ElementTree.parse(urdf).getroot().get("name") == f"{name}_model"


def test_a_name_with_markup_stays_text(tmp_path):
    name = '=<b a="1">&캠'
    urdf, *_ = example("valve_drrd").export(name, tmp_path, "dynamics")
    robot = ElementTree.parse(urdf).getroot()
    assert robot.get("name") == name
    assert all((urdf.parent / mesh.get("filename")).exists() for mesh in robot.iter("mesh"))


@pytest.mark.parametrize(
    ("design", "joint", "stroke"),
    [
        (disk(), "follower_joint", (0, 0.012)),
        (disk("arm"), "arm_joint", (0, np.radians(12))),
        (disk(motion=rise_and_fall(120, -10, "cycloidal")), "follower_joint", (-0.01, 0)),
    ],
    ids=["slide", "arm", "from the top"],
)
def test_a_joints_limits_are_half_a_stroke_beyond_its_ends(design, joint, stroke, tmp_path):
    """As MuJoCo reads them: in metres or radians, from the place at cam angle 0."""
    urdf, summary = exported(design, tmp_path)
    low, high = stroke
    expected = pytest.approx([low - (high - low) / 2, high + (high - low) / 2])
    model = mujoco.MjModel.from_xml_path(str(urdf))
    assert model.joint(joint).limited
    assert model.joint(joint).range == expected
    assert not model.joint("cam_joint").limited
    assert {one["name"]: one.get("limits") for one in summary["joints"]}[joint] == expected
