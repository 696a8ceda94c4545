"""What a release has offered, every later one must. These lists only ever grow."""

import inspect
import pickle
import subprocess
import sys

import pytest

import cam_cadquery
from tests.samples import ROOT

RELEASED = ROOT / "tests" / "released"
PRESSURE_ANGLES = {
    "barrel_turret": 46.88,
    "cycloid": 54.58,
    "disk": 25.00,
    "drrd": 5.00,
    "globoidal": 26.20,
    "polydyne": 4.95,
    "slide": 24.98,
    "table": 11.12,
}
NAMES = [
    "BarrelCam",
    "BarrelSlide",
    "BarrelTrack",
    "BarrelTurret",
    "BuildError",
    "CamError",
    "CamOutline",
    "Check",
    "ContactPoints",
    "CycloidDrive",
    "Design",
    "DesignError",
    "DiskCam",
    "Drrd",
    "Eccentric",
    "Finding",
    "GloboidalCam",
    "GloboidalTurret",
    "InputError",
    "Keyway",
    "Law",
    "LiftTable",
    "Limits",
    "Load",
    "OscillatingFlat",
    "OscillatingRoller",
    "OutputPins",
    "ParallelCam",
    "ParallelTurret",
    "Polydyne",
    "ReturnFollower",
    "Probe",
    "Segment",
    "TranslatingFlat",
    "TranslatingRoller",
    "load",
    "size",
]
METHODS = {
    "assembly": ["angle"],
    "check": [],
    "contact_points": ["angles"],
    "deviation": [],
    "export": ["name", "folder", "only"],
    "optimized": [],
    "plots": [],
    "replace": ["changes"],
    "save": ["path"],
    "simulate": ["against", "turns", "align", "unit"],
    "solid": [],
    "solids": [],
    "travel": ["angles", "derivative", "track"],
    "verify": ["part", "tolerance", "align", "unit", "probe_radius", "report"],
}


@pytest.mark.parametrize("name", PRESSURE_ANGLES)
def test_a_released_design_file_opens_and_means_the_same(name):
    check = cam_cadquery.load(RELEASED / f"{name}.toml").check()
    assert check.ok
    assert check.figures["max_pressure_angle"] == pytest.approx(PRESSURE_ANGLES[name], abs=0.05)


@pytest.mark.parametrize("name", PRESSURE_ANGLES)
def test_a_released_pickle_is_the_design_of_its_file(name):
    """Those beside the design files were made by df06fb8, and each is read by a new Python."""
    script = f"""
import pickle
old = pickle.load(open("{name}.pickle", "rb"))
from cam_cadquery import load
new = load("{name}.toml")
assert old.replace(**{{"motion": old.motion.replace()}} if "{name}" == "table" else {{}}) == new
assert old.check().figures == new.check().figures
assert pickle.loads(pickle.dumps(old)) == old
"""
    subprocess.run([sys.executable, "-c", script], cwd=RELEASED, check=True)


def test_released_pickles_of_tables_and_results():
    stored = pickle.loads((RELEASED / "parts.pickle").read_bytes())
    assert all(table.replace() == table for table in stored["tables"])
    assert stored["tables"][0] == cam_cadquery.TranslatingRoller(radius=8, offset=1)
    assert stored["finding"] == cam_cadquery.Finding(
        "warning", "thin_rib", "a rib is thin.", ((10, 20),)
    )
    assert str(stored["check"]).split() == ["stroke", "5", "mm"]
    assert stored["points"].angles.tolist() == [0, 90]
    assert type(stored["error"]) is cam_cadquery.DesignError


def test_a_pickle_that_lacks_a_newer_key_gets_its_default():
    state = cam_cadquery.Keyway(width=4, depth=2).__getstate__()
    del state["__dict__"]["angle"]
    restored = cam_cadquery.Keyway.__new__(cam_cadquery.Keyway)
    restored.__setstate__(state)
    assert restored == cam_cadquery.Keyway(width=4, depth=2, angle=0)


def test_public_names_and_arguments():
    assert set(NAMES) <= set(cam_cadquery.__all__) <= set(dir(cam_cadquery))
    for name, arguments in METHODS.items():
        found = list(inspect.signature(getattr(cam_cadquery.DiskCam, name)).parameters)
        assert found[1 : len(arguments) + 1] == arguments
