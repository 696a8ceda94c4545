"""What cannot be cut, and the files of a build."""

import json
import pickle

import pytest

from cam_cadquery import DesignError, InputError, load
from cam_cadquery.machining import job
from tests.machining.designs import machined, programs, seeded, with_cutter
from tests.samples import ROOT, cycloid, disk, example, example_path, finding, run


@pytest.mark.parametrize(
    ("design", "code", "remedy"),
    [
        # The hollow under a roller of radius 3, and a groove and a bore of 19.04 and 8.
        (machined("disk_drop", 7), "cutter", {"cutter_diameter": 6}),
        (machined("disk_face_groove", 20, step_down=9), "cutter", {"cutter_diameter": 16}),
        (with_cutter(disk(bore=8), 10), "cutter", {"cutter_diameter": 8}),
        (with_cutter(disk(), 6, cutter_angle=3), "cutter_angle", {"cutter_angle": 0}),
        (with_cutter(disk(), 6, tabs=20), "tabs", {"tabs": 10}),
        (with_cutter(disk(), 6, tabs=2, tab_height=10), "tabs", {"tab_height": 3.4}),
        (with_cutter(disk(), 6, step_down=0.001), "passes", {"step_down": 3}),
        (
            with_cutter(disk(), 6, tolerance=0.001, controller="fanuc"),
            "machining_tolerance",
            {"tolerance": 0.0015},
        ),
        (machined("barrel_slide", 17, step_down=10), "cutter", {"cutter_diameter": 16}),
        (machined("barrel_end_cam", 12, cutter_angle=5), "cutter", {"cutter_diameter": 10}),
        (
            machined("barrel_end_cam", 20, controller="grbl"),
            "controller",
            {"controller": "linuxcnc", "cutter_angle": 5, "cutter_diameter": 10},
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_has_a_remedy_that_is_proved(design, code, remedy, tmp_path):
    found = finding(design, code)
    assert found.level == "error"
    assert found.remedies[0] == {f"machining.{key}": value for key, value in remedy.items()}
    with pytest.raises(DesignError, match=r"Use machining\."):
        design.export("cam", tmp_path, "gcode")
    assert not list(tmp_path.iterdir())
    assert design.solid().isValid()
    mended = design.replace(**found.remedies[0])
    assert mended.check().ok
    assert programs(mended)


def test_a_remedy_in_inches_is_a_stock_size():
    sizes = {"pin_circle_radius": 2, "pin_radius": 0.15, "eccentricity": 0.1, "width": 0.3}
    design = with_cutter(cycloid(units="in", bore=0.3, **sizes), 0.5, feed=10)
    assert finding(design, "cutter").remedies == [{"machining.cutter_diameter": 0.25}]


def test_one_cutter_cannot_suit_two_tapers(tmp_path):
    text = example_path("barrel_shift_drum").read_text("utf-8")
    (path := tmp_path / "cam.toml").write_text(
        text.replace("= 45", "= 45, cone_angle = 4"), "utf-8"
    )
    design = with_cutter(load(path), 5)
    assert "differ in cone_angle" in finding(design, "cutter_angle").message


def test_a_full_sized_tapered_cutter_is_told_of_the_floor():
    assert (
        "wedges 0.5 mm"
        in finding(machined("barrel_cup_machine", 30, cutter_angle=5), "floor").message
    )


def test_past_the_tolerance_there_is_no_program(monkeypatch, tmp_path):
    write = job.program_text
    monkeypatch.setattr(job, "program_text", lambda *what: write(*what).replace("Z-10.2", "Z-9.9"))
    with pytest.raises(DesignError, match=r"(?s)would leave .* near .*No change"):
        with_cutter(disk(), 6).export("cam", tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "keys", [{"rotary_sign": 0}, {"controller": "heidenhain"}, {"feed": 0}, {"tolerance": -1}]
)
def test_wrong_keys(keys):
    with pytest.raises(InputError, match=next(iter(keys))):
        with_cutter(disk(), 6, **keys)


def test_a_design_without_machining_has_no_program_and_keeps_a_shops_own(tmp_path):
    with pytest.raises(InputError, match=r"needs a \[machining\]"):
        disk().export("cam", tmp_path, "gcode")
    paths = with_cutter(example("disk_conjugate"), 6).export("cam", tmp_path, "gcode")
    assert {path.name for path in paths} == {"cam.nc", "cam_2.nc", "cam_blank.step"}
    (tmp_path / "cam" / "cam_2.nc").write_text("(the shop's own)")
    disk().export("cam", tmp_path, "step,gcode")
    assert {path.name for path in (tmp_path / "cam").iterdir()} == {"cam.step", "cam_2.nc"}


def test_the_commands(tmp_path):
    with_cutter(disk(bore=8), 10).save(path := tmp_path / "cam.toml")
    (error,) = json.loads(run("check", path, "--json").stdout)["findings"]
    result = run("build", path, "--only", "gcode", "--out", tmp_path)
    assert result.returncode == 1 and error["message"] in result.stderr
    load(path).replace(**error["remedies"][0]).save(path)
    assert "the cut gouges 0.00" in run("build", path, "--only", "gcode", "--out", tmp_path).stdout


def test_the_set_up_sheet(page, tmp_path):
    (path,) = machined("barrel_slide", 16.04, step_down=10).export("<b>cam", tmp_path, "report")
    page.goto(path.as_uri())
    sheet = page.locator(".sheet")
    assert "<b>cam.nc" in sheet.locator("h2").inner_text()
    rows = dict(row.split("\t") for row in sheet.locator("tr").all_inner_texts())
    assert rows["X travel"] == "From -20 to 20 mm"
    assert rows["Z travel"] == "From 30.5 to 50 mm"
    assert rows["Reach"].startswith("9.5 mm")
    assert {"Stock", "Origin", "Tool", "Time", "Worst gouge", "Most stock left"} < set(rows)
    sheet.locator("canvas").first.wait_for()


def test_the_report_says_why_there_is_no_program(tmp_path):
    (path,) = with_cutter(disk(bore=8), 10).export("cam", tmp_path, "report")
    assert "cannot be cut as stated" in path.read_text("utf-8")


def test_a_released_design_keeps_its_cutter(tmp_path):
    design = load(ROOT / "tests" / "released" / "machining.toml")
    assert "\nT3 M6\nG0 G43 H3 Z0.5\n" in programs(design)[0].text
    design.save(tmp_path / "again.toml")
    assert load(tmp_path / "again.toml") == pickle.loads(pickle.dumps(design)) == design


@pytest.mark.parametrize("number", [1, 2, 6, 8, 10, 17])
def test_a_seeded_design_is_proved_or_refused_with_a_remedy(number):
    design = seeded(number).replace(**{"machining.step_down": 10})
    if errors := [one for one in design.check().findings if one.level == "error"]:
        design = design.replace(**errors[0].remedies[0])
    assert programs(design)


def test_a_tolerance_that_excuses_a_corner_spoils_nothing_else():
    design = with_cutter(example("disk_drop").replace(**{"follower.radius": 0}), 3)
    (remedy,) = finding(design, "cutter").remedies
    assert remedy["machining.tolerance"] > 1
    (program,) = programs(design.replace(**remedy))
    assert program.proof.gouge.size < 0.01 and "G64 P0.004 " in program.text


def test_a_larger_cutter_is_a_stock_size():
    remedies = finding(with_cutter(disk(bore=20), 0.3), "passes").remedies
    assert remedies == [{"machining.cutter_diameter": 0.5}]


def test_ridges_on_the_floor_are_put_down_to_tip_clearance():
    design = with_cutter(example("barrel_slide").replace(tip_clearance=0), 10, step_down=10)
    with pytest.raises(DesignError, match="A larger tip_clearance"):
        programs(design)


def test_a_fanuc_is_told_that_g43_does_not_follow_the_tip():
    design = machined("globoidal_indexer", 30, controller="fanuc")
    assert finding(design, "pivot").level == "warning"
    findings = design.replace(**{"machining.pivot_length": 100}).check().findings
    assert "pivot" not in {one.code for one in findings}
