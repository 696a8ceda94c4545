import subprocess
import sys
import tomllib

import pytest

from cam_cadquery import DesignError, InputError, Segment, load, size
from cam_cadquery.core.dotted import value_at, with_changes
from tests.fit import profile_error, reimported, spatial_faults
from tests.samples import rise_and_fall, run

STOCK = {5, 6, 8, 10, 12, 13, 16, 19, 22, 24, 26, 30, 32, 35, 40, 47, 52, 62, 72, 80, 85, 90}


def index(stops, period):
    return [{"span": period, "move": 360 / stops}, {"span": 360 - period}]


def requirement(kind, motion, follower, **keys):
    return with_changes({"kind": kind, "motion": motion, "follower": {"type": follower}}, keys)


def indexer(stops, period, **keys):
    return requirement(
        "globoidal", index(stops, period), "turret", **{"follower.center_distance": 80} | keys
    )


def assert_keeps(design, keys):
    for key, value in keys.items():
        if key == "motion":
            continue
        if isinstance(value, dict):
            assert_keeps(getattr(design, key), value)
        elif key not in ("kind", "type"):
            assert getattr(design, key) == value


@pytest.mark.parametrize(
    ("stops", "period", "radius"),
    [(2, 270, 11.5), (4, 270, 11.7), (6, 120, 13), (12, 180, 10.5), (24, 270, 5.7), (7, 150, 11)],
)
def test_an_indexers_rollers_are_as_stout_as_a_coarse_search_found(stops, period, radius):
    """The radii are from a search by brute force; that for seven stops lies between its rows."""
    cam = size(indexer(stops, period))
    assert not cam.check().findings
    assert cam.follower.length >= cam.follower.radius >= radius
    assert cam.check().figures["stops"] == stops


LIFT = rise_and_fall(120, 15, "cycloidal")
LOAD = {"rpm": 600, "load": {"mass": 2, "force": 300}}
REQUIREMENTS = {
    **{
        name: requirement("disk", LIFT, name, width=10)
        for name in (
            "translating_roller",
            "translating_flat",
            "oscillating_roller",
            "oscillating_flat",
            "knife_edge",
        )
    },
    "loaded disk": requirement("disk", LIFT, "translating_roller", bore=25, rotation="cw", **LOAD),
    "arm on a pivot": requirement(
        "disk", LIFT, "oscillating_roller", **{"follower.pivot_distance": 90}
    ),
    "valve": requirement(
        "disk",
        {"type": "polydyne", "lift": 8, "span": 65, "exponents": [2, 8, 14]},
        "translating_flat",
        width=14,
    ),
    "disk in inches": requirement(
        "disk", rise_and_fall(120, 1, "cycloidal"), "translating_roller", units="in", bore=1
    ),
    "slide": requirement("barrel", LIFT, "translating_roller", radius=40, **LOAD),
    "slide in inches": requirement(
        "barrel", rise_and_fall(120, 2, "cycloidal"), "translating_roller", units="in", bore=1
    ),
    "barrel arm": requirement("barrel", LIFT, "turret", **{"follower.pitch_radius": 110}),
    "barrel turret": requirement("barrel", index(6, 180), "turret", radius=80),
    "loaded indexer": indexer(4, 270, bore=24, rpm=120, entry_relief=0.1, load={"inertia": 0.4}),
    "indexer in inches": indexer(8, 150, units="in", **{"follower.center_distance": 4}),
    "oscillator": requirement("globoidal", LIFT, "turret", **{"follower.radius": 8}),
    "cycloid": {"kind": "cycloid", "pins": 16, "pin_circle_radius": 45, "width": 8},
    "loaded cycloid in inches": {
        "kind": "cycloid",
        "units": "in",
        "pins": 21,
        "pin_circle_radius": 2,
        "width": 0.4,
        "bore": 1,
        "output": {"pins": 8},
        "load": {"torque": 40},
    },
}


@pytest.mark.parametrize("name", REQUIREMENTS)
def test_it_keeps_what_is_given_and_the_part_fits(name):
    keys = REQUIREMENTS[name]
    design = size(keys)
    assert not design.check().findings
    assert_keeps(design, keys)
    if keys["kind"] in ("disk", "cycloid"):
        assert profile_error(design, reimported(design)) < 1e-4
    else:
        assert spatial_faults(design, reimported(design)) == []
    if "load" in keys:
        assert design.check().figures["max_contact_stress"] <= 840
    if design.units == "mm" and keys["kind"] in ("disk", "barrel"):
        assert 2 * getattr(design.follower, "radius", 0) in STOCK | {0}


def test_the_smallest_disk_for_a_given_roller():
    """The least base radius at 15° is 22.731, as tests/checks/test_sizing.py has it."""
    motion = [Segment(**segment) for segment in rise_and_fall(90, 10, "cycloidal")]
    follower = {"type": "translating_roller", "radius": 20}
    cam = size(kind="disk", motion=motion, follower=follower, limits={"pressure_angle": 15})
    assert cam.base_radius == 24


def test_the_smallest_barrel_for_a_given_roller():
    """tan 40° = peak slope / mid-roller radius, so that radius is 45.5, and the blank's is 49.3."""
    keys = requirement("barrel", rise_and_fall(120, 40, "cycloidal"), "translating_roller")
    assert size(keys, **{"follower.radius": 8}).radius == 50


def test_a_stated_stress_decides():
    keys = REQUIREMENTS["loaded disk"]
    gentle = size(keys, limits={"contact_stress": 300})
    assert (
        gentle.check().figures["max_contact_stress"]
        <= 300
        < size(keys).check().figures["max_contact_stress"]
    )
    assert gentle.check().figures["spring_margin"] >= 1.3


@pytest.mark.parametrize(
    ("keys", "binds", "key"),
    [
        (requirement("disk", LIFT, "knife_edge", base_radius=8), "pressure_angle", "base_radius"),
        (indexer(24, 180, **{"follower.radius": 13}), "rollers", "follower.radius"),
    ],
)
def test_with_no_design_it_names_what_binds_and_what_to_relax(keys, binds, key):
    with pytest.raises(DesignError, match=f"What binds is {binds}") as raised:
        size(keys)
    assert any(key in remedy for remedy in raised.value.remedies)
    for remedy in raised.value.remedies:
        assert not size(keys, **remedy).check().findings


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (requirement("globoidal", index(4, 270), "turret"), "needs one size"),
        (indexer(4, 270, **{"follower.type": "turet"}), 'Did you mean "turret"'),
        (indexer(4, 270, bore="large"), "bore: must be a number"),
        (indexer(4.037, 270), "roller pitches"),
        ({"kind": "cycloid", "width": 8}, '"pins" is missing'),
        ({"kind": "disk", "width": 8, "motion": LIFT}, '"type" is missing|"follower" is missing'),
        ({"width": 8}, '"kind" is missing'),
    ],
)
def test_a_requirement_that_is_wrong(keys, words):
    with pytest.raises(InputError, match=words):
        size(keys)


def test_the_command_prints_a_commented_design_and_loads_no_kernel(tmp_path):
    text = """Kind = "globoidal"
rpm = 60
motion = [{ span = 270, move = 90, law = "Mod Sine" }, { span = 90 }]
follower = { type = "turret", center_distance = 80 }
"""
    (path := tmp_path / "need.toml").write_text(text)
    command = [sys.executable, "-X", "importtime", "-m", "cam_cadquery", "size", path]
    result = subprocess.run(command, capture_output=True, encoding="ascii", check=True)
    assert "trying design 1" in result.stderr
    assert "OCP" not in result.stderr
    assert value_at(tomllib.loads(result.stdout), "follower.rollers") == 8
    assert "# chosen: of the blank" in result.stdout
    (tmp_path / "cam.toml").write_text(result.stdout)
    assert load(tmp_path / "cam.toml") == size(path)

    path.write_text(text.replace("80", "80, radius = 60"))
    refused = run("size", path)
    assert (refused.returncode, refused.stdout, "What binds" in refused.stderr) == (1, "", True)


def test_a_parallel_indexer_that_turns_the_wrong_way_is_offered_the_other():
    """Its turret turns against the cam, as a gear would."""
    keys = requirement("parallel", index(4, 180), "turret", rotation="cw", bore=25)
    with pytest.raises(DesignError) as raised:
        size(keys, **{"follower.center_distance": 100})
    assert {"rotation": "ccw"} in raised.value.remedies
