"""The flexible follower, against closed forms, SciPy's integrator and Exudyn."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from cam_cadquery.advice.wording import directions
from tests.samples import disk, example, finding, rise_and_fall, valve


def after(periods, law, **keys):
    """A move of 120° at 60 rpm lasts a third of a second."""
    load = {"mass": 2, "stiffness": 2 * (2 * np.pi * 3 * periods) ** 2 / 1000}
    return disk(motion=rise_and_fall(120, 12, law), rpm=60, load=load | keys).check()


@pytest.mark.parametrize("periods", [1.3, 2.5, 5.5, 20.25])
def test_residual_vibration_after_a_cycloidal_move(periods):
    wanted = abs(np.sin(np.pi * periods)) / (np.pi * periods * (periods**2 - 1))
    assert after(periods, "cycloidal").figures["residual_vibration"] == pytest.approx(
        wanted, rel=2e-3
    )


@pytest.mark.parametrize("law", ["modified_sine", "polynomial_345", "harmonic"])
@pytest.mark.parametrize("periods", [2.5, 5.2])
def test_residual_vibration_is_the_velocitys_fourier_transform(law, periods):
    angles = np.linspace(0, 120, 20_001)
    speeds = disk(motion=rise_and_fall(120, 12, law)).travel(angles, 1)
    wanted = abs(np.trapezoid(speeds * np.exp(2j * np.pi * periods * angles / 120), angles)) / 12
    assert after(periods, law).figures["residual_vibration"] == pytest.approx(wanted, rel=2e-3)


def test_the_plot_against_speed_has_the_same_values():
    speeds, percents = after(2.5, "cycloidal").curves["residual_vibration_by_speed"]
    periods = 2.5 * 60 / speeds[20:]
    wanted = 100 * abs(np.sin(np.pi * periods)) / (np.pi * periods * (periods**2 - 1))
    assert percents[20:] == pytest.approx(wanted, abs=2e-3)


@pytest.mark.parametrize("name", ["globoidal_indexer", "parallel_indexer"])
def test_a_turret_vibrates_in_degrees(name):
    stiffness = 0.5 * (2 * np.pi * 7.5) ** 2 * np.pi / 180
    design = example(name)
    motion = [design.motion[0].replace(law="cycloidal"), *design.motion[1:]]
    figures = (
        design.replace(motion=motion, rpm=60, load={"inertia": 0.5, "stiffness": stiffness})
        .check()
        .figures
    )
    assert figures["residual_vibration"] == pytest.approx(1 / (2.5 * np.pi * 5.25), rel=2e-3)
    assert figures["max_dynamic_contact_force"] > figures["max_contact_force"]


def test_an_eccentric_jumps_where_its_steady_state_says():
    """The force swings by k e (m ω² − s) / (k + s − m ω²) about k (F + s e) / (k + s)."""
    motion = [{"span": 180, "move": move, "law": "harmonic"} for move in (10, -10)]
    load = {"mass": 1, "stiffness": 300, "spring_preload": 200, "spring_rate": 4}
    design = disk("flat", motion=motion, rpm=2200, load=load)
    mean = 220 / 304
    inertia = (mean * 304 + 5 * 4) / (5 + mean)
    assert design.check().figures["jump_rpm"] == pytest.approx(
        np.sqrt(1000 * inertia) * 30 / np.pi, rel=1e-3
    )
    assert "jump" not in [
        one.code for one in design.replace(**finding(design, "jump").remedies[0]).check().findings
    ]


def test_exudyn_agrees():
    exudyn = pytest.importorskip("exudyn")
    from exudyn import itemInterface as items

    load = {"mass": 2, "stiffness": 60, "damping": 0.1, "spring_preload": 100, "spring_rate": 3}
    design = disk(FLAT, motion=rise_and_fall(90, 12, "modified_sine"), rpm=200, load=load)
    times = np.linspace(0, 0.3, 3001)
    lift, speed = design.travel(1200 * times) / 1000, design.travel(1200 * times, 1) * 1.2

    def spring(_, time, item, place, velocity, stiffness, damping, offset):
        cam, rate = (np.interp(time % 0.3, times, one) for one in (lift, speed))
        return stiffness * (place - cam) + damping * (velocity - rate) + 100 + 3000 * place

    container = exudyn.SystemContainer()
    system = container.AddSystem()
    nodes = [
        system.AddNode(items.NodePointGround()),
        system.AddNode(items.Node1D(referenceCoordinates=[0])),
    ]
    system.AddObject(items.Mass1D(mass=2, nodeNumber=nodes[1]))
    markers = [
        system.AddMarker(items.MarkerNodeCoordinate(nodeNumber=one, coordinate=0)) for one in nodes
    ]
    damping = 0.2 * np.sqrt(63_000 * 2)
    system.AddObject(
        items.CoordinateSpringDamper(
            markerNumbers=markers, stiffness=60_000, damping=damping, springForceUserFunction=spring
        )
    )
    output = exudyn.OutputVariableType.Coordinates
    sensor = system.AddSensor(
        items.SensorNode(nodeNumber=nodes[1], storeInternal=True, outputVariableType=output)
    )
    system.Assemble()
    settings = exudyn.SimulationSettings()
    settings.timeIntegration.endTime, settings.timeIntegration.numberOfSteps = 0.9, 9000
    settings.solution.file.write = False
    settings.solution.sensors.writePeriod = 1e-4
    system.SolveDynamic(settings)
    seconds, places = system.GetSensorStoredData(sensor).T
    angles, travel = design.check().curves["true_travel"]
    theirs = 1000 * np.interp(0.6 + angles % 360 / 1200, seconds, places) + 100 / 63
    assert abs(travel - design.travel(angles)).max() > 0.5
    assert travel == pytest.approx(theirs, abs=0.005)


FLAT = {"type": "translating_flat"}


def valve_error(design, lobe, lash):
    """By SciPy, with a seat: the most that the valve strays from the polynomial, in mm."""
    angles = np.arange(-180, 180, 0.02)
    cam, rate = 1.5 * design.travel(angles) - lash, 6 * design.rpm

    def slopes(angle, state):
        force = 9000 * (np.interp(angle, angles, cam) - state[0]) - 400 - 50 * state[0]
        return state[1], (force if state[0] > 0 or force > 0 else 0) / 0.15e-3 / rate**2

    flank = np.arange(-70, 60, 0.5)
    lift = solve_ivp(
        slopes, (-140, 60), [0, 0], t_eval=flank, max_step=0.2, rtol=1e-6, atol=1e-8
    ).y[0]
    return abs(lift - (valve(lobe).travel(flank) - lash)).max()


@pytest.mark.parametrize(
    ("ramp", "lash"), [({"ramp_height": 0.35, "ramp_velocity": 0.015}, 0.2), ({}, 0)]
)
def test_a_corrected_lobe_leaves_under_a_tenth_of_the_error(ramp, lash):
    lobe = {"type": "polydyne", "lift": 10, "span": 70} | ramp
    load = {"mass": 0.15, "stiffness": 9000, "spring_preload": 400, "spring_rate": 50}
    designs = [
        valve(lobe | more, valve={"ratio": 1.5, "lash": lash}, load=load, rpm=2500, base_radius=30)
        for more in ({}, {"design_rpm": 2500})
    ]
    plain, corrected = (valve_error(design, lobe, lash) for design in designs)
    assert corrected < plain / 100
    assert not designs[1].check().findings
    assert designs[0].check().figures["max_dynamic_error"] == pytest.approx(plain, rel=0.03)
    assert designs[1].check().figures["max_dynamic_error"] < plain / 100


def test_the_report_plots_against_speed(page, tmp_path):
    (path,) = example("valve_rocker").export("cam", tmp_path, "report")
    page.goto(path.as_uri())
    plot = page.locator("#plot-least_load_by_speed")
    assert "Speed of the cam (rpm)" in plot.text_content()
    assert not plot.locator(".cursor").count()


def test_a_rebound_from_the_ramp_asks_for_a_slower_ramp_and_no_stiffer_train():
    """A mass that a spring picks up at speed v swings its force by v √(k m)."""
    motion = {"type": "polydyne", "lift": 8, "span": 70, "ramp_height": 0.4, "ramp_velocity": 0.015}
    load = {"mass": 0.1, "spring_preload": 250, "spring_rate": 40, "stiffness": 40_000}
    design = valve(motion, valve={"lash": 0.2}, load=load, rpm=2000)
    speed = 250 / np.sqrt(40e6 * 0.1)
    assert design.check().figures["jump_rpm"] == pytest.approx(speed / 0.015e-3 / 6, rel=0.01)
    assert "rebound" in finding(design, "jump").message
    assert not design.replace(**{"motion.ramp_velocity": 0.009}).check().findings
    levers = design.adviser().levers(design)["jump"]
    assert "ramp_velocity" in directions(levers)
    assert "stiffness" not in directions(levers)

    floats = design.replace(rpm=5000, **{"load.stiffness": 2000})
    assert "rebound" not in finding(floats, "jump").message
    assert "stiffness" in directions(floats.adviser().levers(floats)["jump"])


@pytest.mark.parametrize(
    "motion",
    [
        [{"span": 80, "move": 8}, {"span": 140}, {"span": 80, "move": -8}, {"span": 60}],
        [{"span": 120, "move": 8}, {"span": 120}, {"span": 120, "move": -8}],
        [{"span": 180, "move": move, "law": "harmonic"} for move in (-8, 8)],
    ],
)
def test_a_slow_valve_bears_only_its_spring_wherever_its_turn_starts(motion):
    """The train and the spring are in series, and share the lift after lash."""
    load = {"mass": 0.3, "stiffness": 5000, "spring_preload": 200, "spring_rate": 20}
    check = disk(motion=motion, base_radius=40, valve={"lash": 0.1}, load=load, rpm=10).check()
    force = (200 + 20 * 7.9) * 5000 / 5020
    assert check.figures["max_dynamic_error"] == pytest.approx(force / 5000, rel=0.02)
    assert "jump" not in [one.code for one in check.findings]


@pytest.mark.parametrize(("stiffness", "shut"), [(40, True), (42, False)])
def test_a_train_too_soft_to_open_its_valve(stiffness, shut):
    """500 N over the 0.48 in that is left after lash is 41 N/mm."""
    keys = {"motion.design_rpm": None, "load.stiffness": stiffness}
    findings = example("valve_rocker").replace(**keys).check().findings
    assert ("valve_shut" in [one.code for one in findings]) == shut
