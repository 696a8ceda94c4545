"""Backlash and load sharing, against closed forms and against contact with a polygon."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial import KDTree

from cam_cadquery import size
from tests.samples import cycloid, example, finding

MINUTES = 60 * 180 / np.pi
OUTPUT = {"pins": 6, "pin_circle_radius": 28, "pin_radius": 4}
GROUND = {"pins": 40, "pin_circle_radius": 64, "pin_radius": 3, "eccentricity": 1.3}


def figures(**keys):
    return cycloid(**keys).check().figures


def test_the_disc_is_that_of_a_smaller_pin_circle_and_the_ring_is_not():
    design, smaller = cycloid(pin_circle_shift=0.5), cycloid(pin_circle_radius=49.5)
    assert design.contact_points().points == pytest.approx(smaller.contact_points().points)
    pin = design.assembly().objects["ring_pin_0"].obj.Center()
    assert pin.x == pytest.approx(50 - 2.5)


def test_the_gap_along_a_lobe():
    """To first order it is Δr + ΔR (1 − K cos φ) / √(1 + K² − 2 K cos φ)."""
    phases, gaps = cycloid(clearance=0.01, pin_circle_shift=0.02).check().curves["gap"]
    cosines = np.cos(np.radians(phases))
    assert gaps == pytest.approx(
        0.01 + 0.02 * (1 - 0.6 * cosines) / np.sqrt(1.36 - 1.2 * cosines), abs=2e-5
    )


def by_contact(design, throws):
    """Each way, the turn at which a real pin meets the disc's edge."""
    edge = design.contact_points(np.linspace(0, 360 * design.pins, 200_000)).points
    tree, count = KDTree(edge[:, :2]), design.pins
    for throw in throws:
        centre = design.eccentricity * np.exp(1j * throw)
        ring = design.pin_circle_radius * np.exp(2j * np.pi * np.arange(count) / count)

        def gap(turn, centre=centre, ring=ring, throw=throw):
            ring_turn, disc_turn = (turn, 0) if design.ring == "rotating" else (0, turn)
            pins = (ring * np.exp(1j * ring_turn) - centre) * np.exp(
                1j * (throw / (count - 1) - disc_turn)
            )
            return tree.query(np.column_stack([pins.real, pins.imag]))[0].min() - design.pin_radius

        yield brentq(gap, 0, 0.03), -brentq(gap, -0.03, 0)


@pytest.mark.parametrize(
    "keys",
    [
        {"clearance": 0.02},
        {"pin_circle_shift": 0.02},
        {"clearance": 0.3, "pin_circle_shift": -0.2},
        {"clearance": 0.1, "ring": "rotating", "pins": 7},
        GROUND | {"clearance": 0.005, "pin_circle_shift": 0.02},
    ],
)
def test_backlash_is_that_of_exact_contact(keys):
    design = cycloid(**keys)
    turns = MINUTES * np.array(list(by_contact(design, np.arange(48) * np.pi / 24 / design.pins)))
    found = design.check().figures
    assert (
        found["ring_backlash"]
        == found["backlash"]
        == pytest.approx(turns.sum(axis=1).max(), rel=1e-3)
    )
    assert found["transmission_error"] == pytest.approx(np.ptp(turns[:, 0]), abs=2e-3)


def test_the_output_pins_add_their_play():
    """Each way, the clearance over the best pin's lever, which is from cos 30° to 1 of R."""
    found = figures(clearance=0.02, output=OUTPUT)
    least = 2 * 0.02 / 28 * MINUTES
    assert least < found["backlash"] - found["ring_backlash"] < least / np.cos(np.pi / 6)
    one, two = (
        figures(pins=13, clearance=0.02, output=OUTPUT | {"pins": 5}, discs=n) for n in (1, 2)
    )
    assert two["backlash"] < one["backlash"]


def test_interference_with_the_real_ring_is_refused():
    design = cycloid(clearance=0.02, pin_circle_shift=-0.03)
    assert "0.01 mm" in finding(design, "interference").message
    for remedy in finding(design, "interference").remedies:
        assert design.replace(**remedy).check().figures["min_gap"] == pytest.approx(0, abs=1e-9)


def test_the_shift_can_undercut():
    assert cycloid(eccentricity=4).check().ok
    finding(cycloid(eccentricity=4, pin_circle_shift=1.2), "undercut")


def test_lobes_that_slip():
    assert "backlash" not in figures(eccentricity=0.2, clearance=0.5, load={"torque": 1})
    finding(cycloid(eccentricity=0.2, clearance=0.5), "skips")


@pytest.mark.parametrize(
    "keys", [{}, {"clearance": 0.02}, {"output": {}}, {"pin_circle_shift": 0.01}]
)
def test_size_finds_the_modification(keys):
    design = size(kind="cycloid", pins=12, pin_circle_radius=50, limits={"backlash": 3}, **keys)
    assert 2.96 < design.check().figures["backlash"] <= 3


def test_with_no_play_the_forces_are_the_classical_ones():
    """4 T / (N E (N − 1)) on a ring pin, and 4 T / (n R) on an output pin."""
    found = figures(**GROUND, discs=2, load={"torque": 200}, output=OUTPUT | {"pins": 8})
    assert found["max_contact_force"] == pytest.approx(4 * 100e3 / (40 * 1.3 * 39), rel=1e-3)
    assert found["max_output_pin_force"] == pytest.approx(4 * 100e3 / (8 * 28), rel=1e-3)
    assert found["pins_in_contact"] in (19, 20)
    # The input's torque fixes the bearing's load across the eccentric. Along it, the output pins
    # push by 4 T / (π R), and the ring pushes the other way by this integral.
    across, k = 100e3 / 39 / 1.3, 1.3 * 40 / 64
    along = 2 / np.pi * (1 / k + (k**2 - 1) / (2 * k**2) * np.log((1 + k) / (1 - k))) * across
    assert found["max_bearing_load"] == pytest.approx(
        np.hypot(across, 4e5 / np.pi / 28 - along), rel=0.03
    )


def test_play_leaves_fewer_pins_to_bear_until_the_load_closes_it():
    light, tight, heavy = (
        figures(**GROUND, clearance=clearance, load={"torque": torque})
        for clearance, torque in ((0.02, 20), (0, 20), (0.02, 2000))
    )
    assert light["pins_in_contact"] < heavy["pins_in_contact"] < tight["pins_in_contact"]
    assert light["max_contact_force"] > 2 * tight["max_contact_force"]
    assert light["torsional_stiffness"] < tight["torsional_stiffness"]


def test_the_shared_forces_carry_the_torque():
    """The mean of force times lever over a lobe, for N pins. The lever is the closed form's."""
    phases, forces = cycloid(clearance=0.02, load={"torque": 100}).check().curves["contact_force"]
    angles = np.radians(phases)
    levers = 2.5 * 11 * np.sin(angles) / np.sqrt(1.36 - 1.2 * np.cos(angles))
    assert 12 * np.trapezoid(forces * levers, phases) / 360 == pytest.approx(100e3, rel=0.005)


def test_stiffness_is_near_palmgrens():
    """A steel roller's contact yields by 3.84e-5 F^0.9 / L^0.8 mm, and N/4 pins' worth bear."""
    found = figures(load={"torque": 100})
    spring = found["max_contact_force"] ** 0.1 * 8**0.8 / 3.84e-5
    assert found["torsional_stiffness"] == pytest.approx(
        spring * 3 * 27.5**2 / 1000 / MINUTES, rel=0.4
    )


def test_an_output_pin_is_a_cantilever():
    """32 F L / (π d³), where L runs from the carrier to the middle of the lower disc."""
    design = example("cycloid_printed_drive")
    found, reach = design.check().figures, 0.3 + 6 + 0.3 + 3
    wanted = 32 * found["max_output_pin_force"] * reach / (np.pi * 5**3)
    assert found["output_pin_stress"] == pytest.approx(wanted)
