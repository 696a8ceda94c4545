"""The example scripts in each of their hosts."""

import os
import runpy
import shutil
import subprocess
import sys

import cadquery as cq
import pytest

from tests.samples import ROOT, example_path

SCRIPTS = sorted((ROOT / "examples").glob("*.py"))

# CQ-editor forgets every module that a script imported, and some cannot be imported twice.
RENDER = """
import os, sys
from cq_editor.__main__ import MainWindow

window = MainWindow()
editor, debugger, tree = map(window.components.get, ("editor", "debugger", "object_tree"))
assert debugger.preferences["Reload imported modules"]
debugger.sigTraceback.connect(lambda error, _: error and os.write(1, f"FAILED {error}".encode()))
for path in sys.argv[2:]:
    editor.load_from_file(path)
    for _ in range(int(sys.argv[1])):
        tree.removeObjects()
        debugger.render()
        print("SHOWN", tree.CQ.childCount(), file=sys.__stdout__, flush=True)
        assert "cam_cadquery" not in sys.modules and "scipy" not in sys.modules
os._exit(0)
"""

# Each part checks a value known in closed form. The last is first imported by the second Render.
SCIPY = """
import numpy as np
import scipy.fft, scipy.interpolate, scipy.optimize, scipy.spatial

assert np.fft.fft([1, 1])[0] == scipy.fft.fft([1, 1])[0] == 2
assert abs(scipy.optimize.brentq(np.cos, 1, 2) - np.pi / 2) < 1e-9
assert scipy.optimize.linprog([1], bounds=(3, 4)).x[0] == 3
assert abs(scipy.interpolate.CubicSpline(range(4), [0, 1, 8, 27])(0.5) - 0.125) < 1e-9
assert scipy.spatial.KDTree([[0, 0], [9, 9]]).query([3, 4])[0] == 5
if hasattr(scipy, "rendered_before"):
    from scipy.integrate import quad

    assert abs(quad(np.sin, 0, np.pi)[0] - 2) < 1e-9
scipy.rendered_before = True
"""
# The optimiser loads NLopt, and `verify` of a roller's cam loads SciPy.
OURS = f"""
import cam_cadquery

cam_cadquery.load({str(example_path("valve_drrd"))!r}).optimized()
cam = cam_cadquery.load({str(example_path("disk_translating_roller"))!r})
assert cam.verify(cam.solid()).ok
show_object(cam.solid())
"""

needs_screen = pytest.mark.skipif(
    not shutil.which("xvfb-run"), reason="CQ-editor needs a screen: install xvfb"
)


def assert_renders(times, scripts, folder):
    command = ["xvfb-run", "-a", sys.executable, "-c", RENDER, str(times), *scripts]
    fresh = os.environ | {"XDG_CONFIG_HOME": str(folder), "QT_QPA_PLATFORM": "xcb"}
    result = subprocess.run(
        command, env=fresh, cwd=folder, capture_output=True, text=True, timeout=300
    )
    assert result.returncode == 0, result.stderr
    assert "FAILED" not in result.stdout
    shown = [
        int(line.split()[1]) for line in result.stdout.splitlines() if line.startswith("SHOWN")
    ]
    assert len(shown) == times * len(scripts)
    assert all(shown)


@needs_screen
def test_cq_editor_renders_every_script_twice(tmp_path):
    assert_renders(2, SCRIPTS, tmp_path)


@needs_screen
@pytest.mark.parametrize(
    "text", [SCIPY + OURS, OURS + SCIPY, OURS], ids=["before", "after", "ours alone"]
)
def test_scipy_survives_three_renders(text, tmp_path):
    (script := tmp_path / "script.py").write_text(text, "utf-8")
    assert_renders(3, [script], tmp_path)


def test_imports_are_left_alone_outside_the_editor():
    assert not any("cam_cadquery" in type(finder).__module__ for finder in sys.meta_path)


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_plain_python(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    printed = capsys.readouterr().out
    assert "max " in printed
    assert "error:" not in printed
    assert "warning:" not in printed


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_cq_cli(script, tmp_path):
    shutil.copy(ROOT / "examples" / "valve_lift.csv", tmp_path)
    command = [sys.executable, "-m", "cq_cli.main", "--codec", "step", "--infile", script]
    result = subprocess.run(
        [*command, "--outfile", tmp_path / "a.step"], cwd=tmp_path, capture_output=True
    )
    assert result.returncode == 0, result.stderr
    assert cq.importers.importStep(str(tmp_path / "a.step")).solids().size()
