"""Designs at the edge of what the other forms of barrel cam allow."""

import math

import pytest

from cam_cadquery import BarrelCam
from cam_cadquery.designs.base import mechanism_of
from tests.barrels.test_forms import ROLLER, drum, steady, track
from tests.fit import reimported

LOBE = [{"span": 180, "move": 10}, {"span": 180, "move": -10}]


def errors(design):
    return [one.code for one in mechanism_of(design).faults.findings]


@pytest.mark.parametrize("keys", [{"keyway": {"width": 5, "depth": 2}}, {"bore_shape": "hex"}])
def test_an_end_cam_does_not_drop_the_shape_of_a_bore_as_wide_as_its_core(keys):
    """The flank ends at a radius of 25 − 0.5."""
    design = BarrelCam(
        form="end", radius=30, length=30, bore=49, motion=LOBE, follower=ROLLER, **keys
    )
    assert errors(design) == ["bore"]


@pytest.mark.parametrize("start", [75, 76.5])
def test_slight_pins_cannot_cross_between_two_degrees(start):
    """A degree is 5 mm round this drum. One pin rises from −75 to 75 as the other falls."""
    pin = {"radius": 1, "tip_distance": 298, "length": 3}
    rising, falling = (
        track(steady(30, 150), start=-75, **pin),
        track(steady(30, -150), start=start, **pin),
    )
    design = drum(rising, falling, radius=300, length=300)
    assert errors(design) == ["rib", "rib"]
    # Remedies and sizes are sought by this quicker look.
    assert [one.screen() for one in mechanism_of(design).tracks] == [["rib"], ["rib"]]


@pytest.mark.parametrize(("bore", "expected"), [(51.6, ["floor"]), (52.2, [])])
def test_a_conical_pins_slot_must_be_open_at_the_bore(bore, expected):
    """The cone's apex is at a diameter of 2 (28 − 1 / tan 25°) = 51.71."""
    pin = track(steady(90, 10), cone_angle=25, tip_distance=28, radius=1)
    assert errors(drum(pin, form="slot", bore=bore)) == expected


def test_a_long_pins_pressure_angle_is_taken_within_the_wall():
    """A helix's is its lead angle, here at the rim."""
    design = drum(track(steady(30, 10), length=40), form="slot", bore=50)
    expected = math.degrees(math.atan(10 / (math.radians(30) * 30)))
    assert design.check().figures["max_pressure_angle"] == pytest.approx(expected, abs=0.2)


def test_verify_finds_a_stop_that_stands_too_far_on():
    """2° is 0.87 mm at the pin's tip, and 1.05 at the rim."""
    rise = [{"span": 70, "move": 10}]
    design, longer = (drum(track([*rise, {"span": span}]), length=30) for span in (10, 12))
    check = design.verify(reimported(longer))
    assert 2 * math.radians(25) < check.figures["max_gap"] <= 2 * math.radians(30.1)
    assert check.angles["max_gap"] == pytest.approx(80, abs=0.15)
