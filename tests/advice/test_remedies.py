"""A remedy is judged from outside: written into the design's file, loaded, checked and built."""

import copy
import json
import math
import pickle
from itertools import count, islice

import numpy as np
import pytest

from cam_cadquery import DesignError, GloboidalCam, InputError, load
from cam_cadquery.advice import remedies
from cam_cadquery.designs.base import mechanism_of
from tests.round_designs import KINDS, applied, round_design, weaknesses
from tests.samples import cycloid, disk, example, example_path, finding, rise_and_fall, run

UNDERCUT = disk(base_radius=20, motion=rise_and_fall(25, 12, "cycloidal"))


def is_round(value):
    return not isinstance(value, float | int) or float(f"{value:.3g}") == value


@pytest.mark.parametrize("number", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_a_refusal_offers_round_values_that_give_a_sound_part(kind, number, tmp_path):
    designs = (round_design(kind, seed) for seed in count(2))
    design = next(islice((one for one in designs if not mechanism_of(one).faults.ok), number, None))
    error = next(one for one in design.check().findings if one.level == "error")
    assert error.remedies
    for remedy in error.remedies:
        assert weaknesses(applied(design, remedy, tmp_path)) == []
        assert all(is_round(value) for key, value in remedy.items() if "angle" not in key)
        assert all(f"{key} = " in error.message for key in remedy if key != "motion")


def test_the_least_round_base_for_a_flat_face():
    """Its radius of curvature is base + s + s″, and must be a twentieth of the base."""
    t, span = np.linspace(0, 1, 2001), math.radians(60)
    lacking = -(
        12 * (t - np.sin(2 * np.pi * t) / (2 * np.pi))
        + 12 * 2 * np.pi * np.sin(2 * np.pi * t) / span**2
    ).min()
    cam = disk(
        {"type": "translating_flat"}, base_radius=20, motion=rise_and_fall(60, 12, "cycloidal")
    )
    assert finding(cam, "undercut").remedies[:-1] == [{"base_radius": math.ceil(lacking / 0.95)}]


def test_the_smallest_change_comes_first():
    found = finding(cycloid(eccentricity=4.5), "loop").remedies
    before = {"eccentricity": 4.5, "pin_circle_radius": 50}
    sizes = [
        abs(math.log(value / before[key])) for remedy in found for key, value in remedy.items()
    ]
    assert len(sizes) == 2
    assert sizes == sorted(sizes)


def test_two_faults_take_two_keys(tmp_path):
    cam = example("barrel_slide").replace(length=50, bore=70)
    errors = [one for one in cam.check().findings if one.level == "error"]
    assert [one.code for one in errors] == ["unguided", "bore"]
    assert errors[0].remedies == errors[1].remedies
    assert "length" in errors[0].remedies[0]
    assert weaknesses(applied(cam, errors[0].remedies[0], tmp_path)) == []


def test_too_few_rollers_get_more():
    turret = {"type": "turret", "rollers": 4, "center_distance": 100, "turret_radius": 40}
    cam = GloboidalCam(
        radius=90,
        length=60,
        motion=[{"span": 240, "move": 90}, {"span": 120}],
        follower=turret | {"radius": 10, "length": 13, "start_angle": 45},
    )
    assert {"follower.rollers": 8} in finding(cam, "unguided").remedies


def test_a_corner_gets_another_law(tmp_path):
    cam = disk(motion=rise_and_fall(120, 10, "constant_velocity"))
    fault = finding(cam, "velocity_jump")
    assert 'law = "modified_constant_velocity" in segments 1 and 3' in fault.message
    assert weaknesses(applied(cam, fault.remedies[0], tmp_path)) == []


def test_inches_get_round_inches():
    cam = disk(
        {"type": "translating_flat"},
        units="in",
        base_radius=1,
        width=0.5,
        motion=rise_and_fall(60, 0.5, "cycloidal"),
    )
    assert finding(cam, "undercut").remedies == [{"base_radius": 2.6}, {"trim": True}]


def test_where_nothing_works_it_says_what_binds():
    """The arm swings three times as fast as the cam turns, and no dwell can give it time."""
    motion = [{"span": 20, "move": 40}, {"span": 20, "move": -40}] * 9
    fault = next(
        one for one in disk("rocker", motion=motion).check().findings if one.level == "error"
    )
    assert fault.remedies == []
    assert "No change that was tried gives a sound part" in fault.message


def test_an_error_that_is_raised_has_them_too():
    with pytest.raises(DesignError, match="Use base_radius = ") as raised:
        UNDERCUT.solid()
    assert raised.value.remedies == finding(UNDERCUT, "undercut").remedies
    assert all(UNDERCUT.replace(**remedy).check().ok for remedy in raised.value.remedies)


def test_a_warnings_remedy_is_sought_only_when_it_is_read(monkeypatch):
    searches, seek = [], remedies._seek
    monkeypatch.setattr(remedies, "_seek", lambda *given: searches.append(1) or seek(*given))
    cam = disk(base_radius=10, limits={"pressure_angle": 15})
    (warning,) = cam.check().findings
    assert (warning.code, searches) == ("pressure_angle", [])
    for remedy in warning.remedies:
        assert cam.replace(**remedy).check().figures["max_pressure_angle"] <= 15
    assert "base_radius = " in warning.message
    assert searches == [1]
    fresh = cam.check()
    assert (
        pickle.loads(pickle.dumps(fresh)).findings
        == copy.deepcopy(cam.check()).findings
        == [warning]
    )


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("span = 70", "span = 60", "motion"),
        ("move = -22", "move = -20", "motion"),
        ("cycloidal", "cycloid", "motion"),
        ('"disk"', '"disc"', "kind"),
        ('"translating_roller"', '"translating_rollr"', "follower.type"),
        ("bore = 12", "bore = 12\nkeyway = { width = 12, depth = 2 }", "keyway.width"),
    ],
)
def test_wrong_input_has_remedies_in_json(tmp_path, old, new, key):
    text = example_path("disk_offset_asymmetric").read_text()
    (path := tmp_path / "cam.toml").write_text(text.replace(old, new))
    result = run("check", path, "--json")
    (fault,) = json.loads(result.stdout)["findings"]
    assert (result.returncode, list(fault["remedies"][0])) == (2, [key])
    with pytest.raises(InputError) as raised:
        load(path)
    assert raised.value.remedies == fault["remedies"]


def test_every_finding_in_json_has_the_key(tmp_path):
    UNDERCUT.save(tmp_path / "cam.toml")
    for name in ("cam.toml", "missing.toml"):
        findings = json.loads(run("check", tmp_path / name, "--json").stdout)["findings"]
        assert all(isinstance(one["remedies"], list) for one in findings)
        assert bool(findings[0]["remedies"]) == (name == "cam.toml")
