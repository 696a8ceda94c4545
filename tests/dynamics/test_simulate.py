import json
import os

import cadquery as cq
import numpy as np
import pytest

from cam_cadquery import CamError
from cam_cadquery.dynamics import halves, model
from tests.samples import FOLLOWERS, cycloid, disk, example, example_path, rise_and_fall, run


def codes(check):
    return [finding.code for finding in check.findings]


@pytest.mark.parametrize("follower", FOLLOWERS)
def test_every_disk_follower_follows(follower):
    run = disk(follower, rotation="cw").simulate()
    assert not run.findings
    assert run.figures["peak_velocity_error"] < 0.01


@pytest.mark.parametrize(
    "name", ["cycloid_two_discs", "cycloid_rotating_ring", "barrel_swinging_arm"]
)
def test_other_kinds_follow(name):
    assert example(name).simulate().figures["peak_velocity_error"] < 0.01


def test_a_disc_of_a_stack_bears_its_share_of_the_torque():
    """By moments, the pins push it across the eccentric with T / (discs × lobes × E).

    They also push along the eccentric, but less hard.
    """
    run = cycloid(pins=6, eccentricity=5, clearance=0.02, discs=2, load={"torque": 40}).simulate()
    across = 40 / (2 * 5 * 0.005)
    assert run.figures["steady_load"] == 40
    assert across < run.curves["contact_force"][1].mean() < 2**0.5 * across


def test_an_arms_dwell_error_is_in_seconds_of_arc():
    """By the law of cosines, with the roller 0.2 nearer the cam's axis on each dwell."""

    def swing(distance):
        return np.arccos((70**2 + 90**2 - distance**2) / (2 * 70 * 90))

    top = np.sqrt(70**2 + 90**2 - 2 * 70 * 90 * np.cos(swing(50) + np.radians(12)))
    drop = max(swing(distance) - swing(distance - 0.2) for distance in (50, top))
    run = disk("arm", clearance=0.2).simulate()
    assert run.units["dwell_error"] == "arcsec"
    assert run.figures["dwell_error"] == pytest.approx(3600 * np.degrees(drop), rel=0.05)


def test_the_cup_machine_at_its_speed():
    figures = example("barrel_cup_machine").simulate().figures
    assert figures["rpm"] == 140
    assert figures["peak_velocity_error"] < 0.01
    assert figures["dwell_error"] < 30


@pytest.mark.parametrize(
    ("follower", "load"),
    [
        ("roller", {"mass": 2, "spring_preload": 200, "spring_rate": 5, "force": 30}),
        ("arm", {"inertia": 0.01, "spring_preload": 15, "spring_rate": 0.4}),
    ],
)
def test_the_contact_force_is_the_one_that_check_gives(follower, load):
    cam = disk(follower, rpm=500, load=load)
    angles, simulated = cam.simulate().curves["contact_force"]
    expected = np.interp(angles, *cam.check().curves["contact_force"], period=360)
    assert np.quantile(abs(simulated / expected - 1), 0.9) < 0.05


def test_a_weak_spring_lets_go_near_the_predicted_speed():
    cam = disk(motion=rise_and_fall(90, 10, "cycloidal"), load={"mass": 1, "spring_preload": 80})
    speed = cam.check().figures["lift_off_rpm"]
    assert codes(cam.replace(rpm=0.95 * speed).simulate()) == []
    assert codes(cam.replace(rpm=1.05 * speed).simulate()) == ["lift_off"]


def test_a_damaged_flank_shows_and_a_sound_one_does_not(tmp_path):
    cam = disk()
    (sound,) = cam.export("sound", tmp_path, "stl")
    assert codes(cam.simulate(against=sound)) == []
    point = cam.contact_points([90])
    dent = cq.Solid.makeCylinder(30, 10, tuple(point.points[0] + 29.7 * point.normals[0]))
    run = cam.simulate(against=cam.solid().cut(dent))
    assert codes(run) == ["against"]
    assert run.figures["against_travel_difference"] == pytest.approx(0.3, abs=0.05)
    assert run.angles["against_travel_difference"] == pytest.approx(90, abs=3)


@pytest.mark.parametrize(
    "design",
    [
        example("valve_from_table"),
        disk(rpm=1, load={"mass": 0.1, "spring_preload": 500}),
        example("cycloid_fixed_ring").replace(load={"torque": 50}),
    ],
)
def test_hard_cases_for_the_solver(design):
    run = design.simulate()
    assert not run.findings
    assert run.figures["peak_velocity_error"] < 0.01


def test_a_solver_that_stops_short_is_an_error(monkeypatch):
    solve = model._solve
    monkeypatch.setattr(halves, "can_fork", lambda: False)
    monkeypatch.setattr(model, "_solve", lambda *values: solve(*values[:2], values[2] / 3, str))
    with pytest.raises(CamError, match=r"solver failed at cam angle 60\."):
        disk().simulate()


def test_a_part_in_other_units_is_refused():
    with pytest.raises(CamError, match="times the design's size"):
        disk().simulate(against=disk().solid().scale(0.001))
    with pytest.raises(CamError, match="into the follower's way"):
        disk().simulate(against=disk().solid().scale(1.1))


def test_the_command_writes_a_table_and_a_plot(tmp_path):
    result = run(
        "simulate", example_path("disk_translating_roller"), "--json", "--turns", 2, cwd=tmp_path
    )
    assert json.loads(result.stdout)["figures"]["peak_velocity_error"] < 0.01
    assert "50 %" in result.stderr
    table, plot = sorted(tmp_path.glob("stl_out/*/*_simulation.*"))
    rows = np.genfromtxt(table, delimiter=",", names=True)
    assert rows["angle_deg"][-1] == 720
    # Two turns at the usual 100 rpm.
    assert rows["time_s"][-1] == pytest.approx(1.2)
    assert rows["travel_mm"] == pytest.approx(rows["designed_travel_mm"], abs=0.005)
    assert "plot-contact_force" in plot.read_text(encoding="utf-8")
    assert [path.name for path in tmp_path.iterdir()] == ["stl_out"]


def test_without_exudyn_the_command_says_how_to_get_it(tmp_path):
    (tmp_path / "exudyn.py").write_text("raise ImportError")
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    result = run("simulate", example_path("valve_drrd"), env=environment, cwd=tmp_path)
    assert (result.returncode, "pip install" in result.stderr) == (2, True)


def test_the_preload_holds_at_the_lowest_travel_wherever_that_is():
    """Hooke's law on the two dwells of a groove that begins at its top."""
    cam = example("barrel_slide").replace(
        length=110,
        mesh_tolerance=0.05,
        motion=rise_and_fall(120, -15, "cycloidal"),
        load={"mass": 1, "spring_preload": 200, "spring_rate": 6},
    )
    forces = np.interp([160, 340], *cam.simulate().curves["contact_force"])
    assert forces == pytest.approx([200, 200 + 6 * 15], rel=0.02)
