"""The timing chart."""

import csv
import json
import subprocess
import sys

import numpy as np
import pytest

from cam_cadquery import InputError, timing
from tests.samples import disk, example, example_path, run

NAME = '=<img src=x onerror="alert(1)"> %{x}, <b>$a$'


def test_the_chart_and_its_table(page, tmp_path):
    designs = {
        NAME: disk(phase=100),
        "drum": example("barrel_shift_drum"),
        "valve": example("valve_rocker"),
    }
    timing(designs, tmp_path)
    headings, *rows = csv.reader((tmp_path / "timing.csv").read_text("utf-8").splitlines())
    columns = dict(zip(headings, np.array(rows, float).T, strict=True))
    angles = columns["angle_deg"]
    assert columns[f"_{NAME}_travel_mm"] == pytest.approx(disk().travel(angles - 100), abs=1e-8)
    assert columns["drum_track_2_travel_mm"] == pytest.approx(
        designs["drum"].travel(angles, track=1), abs=1e-8
    )
    assert columns["valve_valve_lift_in"].max() == pytest.approx(0.48)
    page.goto((tmp_path / "timing.html").as_uri())
    assert page.locator(".annotation-text").first.text_content() == f"{NAME}: travel (mm)"
    assert not page.locator("img, .sheet b").count()
    assert (
        page.locator(".sheet tr").first.inner_text()
        == f"{NAME}: travel\t120° to 260°, 290° to 100°"
    )
    assert page.locator(".textpoint").all_text_contents()[:4] == ["100°", "120°", "260°", "290°"]


def test_a_turn_with_no_dwell_is_parted_where_it_turns_back(tmp_path):
    motion = [{"span": span, "move": move} for span, move in ((150, 9), (210, -9))]
    timing({"cam": disk(motion=motion, phase=30)}, tmp_path)
    assert "30° to 180°, 180° to 30°" in (tmp_path / "timing.html").read_text("utf-8")


def test_separation_and_overlap(tmp_path):
    """Each lobe is open for 112° to either side of its centre line."""
    example("valve_rocker").replace(phase=-56).save(exhaust := tmp_path / "exhaust.toml")
    result = run("timing", exhaust, example_path("valve_rocker"), "--out", tmp_path, "--json")
    figures = json.loads(result.stdout)["figures"]
    assert figures["lobe_separation"] == pytest.approx(110)
    assert figures["overlap_at_0.050in"] == pytest.approx(4, abs=1e-3)


def test_bad_input_names_its_file_and_writes_nothing(tmp_path):
    (bad := tmp_path / "bad.toml").write_text('kind = "disk"')
    result = run("timing", example_path("barrel_slide"), bad, "--out", tmp_path / "out")
    assert result.returncode == 2 and "bad.toml" in result.stderr
    assert not (tmp_path / "out").exists()
    with pytest.raises(InputError, match="by name"):
        timing([disk()])


def test_neither_timing_nor_vibration_loads_the_kernel(tmp_path):
    script = (
        f"import sys, cam_cadquery as c; cam = c.load({str(example_path('valve_rocker'))!r}); "
        "cam.check(); c.timing({'a': cam}); assert not {'OCP', 'scipy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
