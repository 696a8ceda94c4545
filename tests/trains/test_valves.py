"""Levers, lash and cam cards, against the relations in the manual."""

import pickle
import runpy

import numpy as np
import pytest

from cam_cadquery import InputError, load
from tests.fit import profile_error
from tests.samples import FOLLOWERS, ROOT, disk, example, finding, valve

LOBE = {"type": "polydyne", "lift": 9, "span": 70, "ramp_height": 0.3, "ramp_velocity": 0.015}
FINGER = {"type": "oscillating_roller", "radius": 8, "arm_length": 24, "pivot_distance": 36}
ARM = {"arm_length": 38, "rest_angle": -9, "lash": 0.1}
ANGLES = np.arange(0.013, 360, 0.7)
SPRING = {"mass": 0.12, "spring_preload": 300, "spring_rate": 40}


def test_a_finger_gives_the_valve_its_motion():
    design, direct = valve(LOBE, FINGER, valve=ARM, phase=40), valve(LOBE, phase=40)
    swing = np.radians(design.travel(ANGLES) - 9)
    assert 38 * (np.sin(swing) + np.sin(np.radians(9))) == pytest.approx(
        direct.travel(ANGLES), abs=1e-9
    )
    for order in (1, 2, 3):
        slope = (
            design.travel(ANGLES + 1e-5, order - 1) - design.travel(ANGLES - 1e-5, order - 1)
        ) / 2e-5
        assert design.travel(ANGLES, order) == pytest.approx(slope, abs=1e-7)
    assert profile_error(design, design.solid()) < 1e-4


def test_a_pushrod_scales_segments_in_inches():
    motion = [{"span": 100, "move": -0.3}, {"span": 100, "move": 0.3}, {"span": 160}]
    design = disk(
        units="in",
        base_radius=2,
        width=1,
        motion=motion,
        valve={"ratio": 1.5, "lash": 0.01},
        follower={"type": "translating_flat"},
    )
    assert design.travel([0, 100]) == pytest.approx([0.2 * 25.4, 0])
    assert design.check().figures["peak_lift"] == pytest.approx(0.29)


@pytest.mark.parametrize(
    ("follower", "lever"), [("tappet", {"ratio": 1.6}), (FINGER, ARM | {"lash": 0})]
)
def test_the_cam_supplies_the_valves_power(follower, lever):
    """Torque is the valve's force times its travel for each radian."""
    design = valve(LOBE, follower, valve=lever, load=SPRING, rpm=2000, base_radius=22)
    angles, torque = design.check().curves["torque"]
    lift, slope, bend = (valve(LOBE).travel(angles, order) for order in range(3))
    force = 300 + 40 * lift + 0.12 * bend / 1000 * 12_000**2
    assert torque == pytest.approx(force * np.degrees(slope) / 1000, abs=1e-6)
    rigid = valve(LOBE, load=SPRING, rpm=2000).check().figures["lift_off_rpm"]
    assert design.check().figures["lift_off_rpm"] == pytest.approx(rigid)


def test_within_the_lash_there_is_no_force():
    angles, forces = valve(LOBE, valve={"lash": 0.2}, load=SPRING).check().curves["contact_force"]
    lift = valve(LOBE).travel(angles)
    assert forces == pytest.approx(np.where(lift < 0.2, 0, 300 + 40 * (lift - 0.2)))


@pytest.mark.parametrize(
    ("keys", "lash", "level"),
    [
        ({"motion": LOBE | {"span": None, "duration": 240}}, 0.2, 1),
        (
            {"motion": {"type": "polydyne", "lift": 9, "duration": 281, "duration_lift": 0.15}},
            0,
            0.15,
        ),
        ({"motion": LOBE | {"span": None, "duration": 300, "duration_lift": 0.1}}, 0.1, 0.1),
    ],
)
def test_a_lobe_gives_its_card_back(keys, lash, level):
    design, duration = (
        valve(**keys, valve={"ratio": 1.5, "lash": lash}, phase=-56),
        keys["motion"]["duration"],
    )
    ends = -56 + duration / 4 * np.array([-1, 1])
    assert 1.5 * design.travel(ends) - lash == pytest.approx([level] * 2, abs=1e-5)
    figures = design.check().figures
    assert figures[f"duration_at_{level:g}mm"] == pytest.approx(duration, abs=1e-3)
    assert figures[f"opens_at_{level:g}mm"] == pytest.approx(2 * ends[0], abs=1e-3)


def test_a_card_in_inches():
    """224° about a centre line of 108° runs from 4° before the top to 40° after the bottom."""
    check = example("valve_rocker").check()
    wanted = {"duration_at_0.050in": 224, "peak_lift": 0.48, "center_line": 108}
    assert {name: check.figures[name] for name in wanted} == pytest.approx(wanted, abs=1e-3)
    assert [check.labels[f"{end}_at_0.050in"] for end in ("opens", "closes")] == [
        "4.0° BTDC",
        "40.0° ABDC",
    ]


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"valve": {"lash": 0.5}}, "lash"),
        ({"valve": {"lash": 0.2}, "rpm": 6000}, "seating"),
        ({"clearance": 0.5}, "clearance"),
    ],
)
def test_a_warning_has_remedies(keys, code):
    design = valve(LOBE, FOLLOWERS["roller"], base_radius=30, **keys)
    assert finding(design, code).remedies
    for remedy in finding(design, code).remedies:
        assert code not in [one.code for one in design.replace(**remedy).check().findings]


def test_the_valve_seats_at_the_ramps_velocity():
    figures = valve(LOBE, valve={"ratio": 2, "lash": 0.2}, rpm=3000).check().figures
    assert figures["seating_velocity_at_rpm"] == pytest.approx(0.015 * 18)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"valve": ARM}, "give ratio"),
        ({"valve": {"ratio": 2}, "follower": FINGER}, "give arm_length"),
        ({"valve": ARM, "follower": FINGER, "load": {"inertia": 1}}, "valve slides"),
        ({"motion": LOBE | {"duration": 200}}, "one of them"),
        ({"motion": LOBE | {"design_rpm": 2000}}, "stiffness"),
        ({"motion": LOBE | {"design_rpm": 2000, "exponents": [2, 10, 18]}}, "fourth derivative"),
        ({"load": {"stiffness": 100}}, "mass"),
    ],
)
def test_keys_that_do_not_agree(keys, words):
    with pytest.raises(InputError, match=words):
        valve(**{"motion": LOBE} | keys)


@pytest.mark.parametrize(
    "design",
    [
        valve(LOBE, FINGER, valve={"arm_length": 8}),
        valve(LOBE | {"span": None, "duration": 240, "duration_lift": 9}, base_radius=40),
        example("valve_rocker").replace(**{"valve.lash": 0.02}),
    ],
    ids=["short arm", "no such lift", "lash above the ramp"],
)
def test_a_motion_that_cannot_exist_has_a_remedy(design):
    assert design.replace(**finding(design, "design").remedies[0]).check().ok


def test_the_camshaft_is_one_solid_in_firing_order():
    """A nose that is to point at +Y after a turn of p stands at 90° − p."""
    (shaft,) = runpy.run_path(str(ROOT / "examples" / "camshaft.py"))["result"].solids().vals()
    assert shaft.isValid()
    for turn, cylinder in enumerate((1, 3, 4, 2)):
        nose = 26.1 * np.exp(1j * np.radians(90 - 54 - 90 * turn))
        assert shaft.isInside((nose.real, nose.imag, 88 * cylinder - 14))
        assert not shaft.isInside((-nose.imag, nose.real, 88 * cylinder - 14))


@pytest.mark.parametrize(("name", "stroke"), [("rocker", 0.32771), ("finger", 13.612)])
def test_a_released_train_means_the_same_part(name, stroke, tmp_path):
    design = load(ROOT / "tests" / "released" / f"{name}.toml")
    assert design.check().figures["stroke"] == pytest.approx(stroke, rel=1e-4)
    design.save(tmp_path / "again.toml")
    assert load(tmp_path / "again.toml") == pickle.loads(pickle.dumps(design)) == design


def test_a_lobe_with_lash_and_no_ramp_is_told_to_get_one():
    motion = {"type": "polydyne", "lift": 0.62, "duration": 248}
    design = valve(motion, units="in", base_radius=1, width=0.5, valve={"ratio": 1.6, "lash": 0.02})
    message = finding(design, "lash").message
    assert "height of 0 in" in message
    assert "ramp_height" in message
