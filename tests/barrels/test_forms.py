"""Several tracks, strokes, slots and end cams, by closed forms and the tests' own kinematics."""

import numpy as np
import pytest

from cam_cadquery import BarrelCam, InputError, size
from cam_cadquery.designs.base import mechanism_of
from tests.barrels.designs import FORMS, seeded
from tests.barrels.fit import barrel_faults
from tests.fit import exported, overlap, placed_parts, read_stl, reimported
from tests.round_designs import weaknesses
from tests.samples import example, finding, rise_and_fall

NAMES = ["barrel_shift_drum", "barrel_zoom_tube", "barrel_end_cam"]
ROLLER = {"type": "translating_roller", "tip_distance": 25, "radius": 3, "length": 6}


def steady(span, move):
    return [{"span": span, "move": move, "law": "constant_velocity"}]


def track(motion, copies=1, **follower):
    return {"motion": motion, "follower": ROLLER | follower, "copies": copies}


def drum(*tracks, **keys):
    return BarrelCam(**{"radius": 30, "length": 80, "cyclic": False, "tracks": tracks} | keys)


def codes(design):
    return [one.code for one in design.check().findings]


@pytest.mark.parametrize("name", NAMES)
def test_an_example_fits(name):
    design = example(name)
    assert (codes(design), barrel_faults(design, reimported(design))) == ([], [])
    assert read_stl(exported(design, "stl")["part.stl"]).is_volume
    parts = placed_parts(design.assembly(60))
    assert max(overlap(parts["cam"], part) for key, part in parts.items() if "roller" in key) < 1e-2


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("form", FORMS)
def test_a_seeded_design_fits_or_is_refused_with_its_cause(form, seed):
    design = seeded(form, seed)
    if errors := [one for one in design.check().findings if one.level == "error"]:
        assert errors[0].stretches
    else:
        assert barrel_faults(design, reimported(design)) == []


def test_the_tests_own_gauge_sees_a_wrong_part():
    design = drum(track(steady(90, 10)))
    longer = drum(track(steady(90.1, 10 * 90.1 / 90)))
    assert "off by" in barrel_faults(design, reimported(longer))[0]


@pytest.mark.parametrize("span", [0.5, 360, 720 * (1 + 1e-12), 3600])
def test_a_helix_of_any_length_takes_its_volume(span):
    """By Pappus's theorem in the unrolled plane: a band of the roller's width, and two half discs.

    That is exact for a slight roller, whose section is the same at every radius.
    """
    pin, lead = 0.5, 4 * span / 360
    design = drum(track(steady(span, lead), radius=pin, start=-lead / 2), tip_clearance=0)
    radii = np.linspace(25, 30, 2001)
    sections = 2 * pin * np.hypot(np.radians(span) * radii, lead) + np.pi * pin**2
    mesh = read_stl(exported(design.replace(mesh_tolerance=0.05), "stl")["part.stl"])
    assert (codes(design), mesh.is_volume) == ([], True)
    lost = np.pi * 30**2 * 80 - mechanism_of(design).masses()[0].mass / 7850e-9
    assert lost == pytest.approx(sections.mean() * 5, rel=2e-3)


def test_neighbouring_turns_are_ribs():
    """Square to a helix, its turns are the lead times the cosine of its slope apart."""
    design = drum(track(steady(900, 20), start=-10))
    slope = np.arctan(8 / (2 * np.pi * 24.5))
    assert design.check().figures["min_rib_thickness"] == pytest.approx(
        8 * np.cos(slope) - 6, abs=2e-3
    )
    found = finding(drum(track(steady(900, 14), start=-7)), "rib")
    assert "meets another stretch of itself" in found.message
    assert found.stretches[-1][1] == pytest.approx(900)


def test_the_ends_of_nearly_a_turn_are_a_rib():
    """Two rollers whose axes are 20° apart on the floor."""
    design = drum(track([{"span": 340}]), tip_clearance=0)
    off_axis = np.degrees(np.arcsin(3 / 25))
    rib = 25 * np.sin(np.radians(20 - off_axis)) - 3
    assert design.check().figures["min_rib_thickness"] == pytest.approx(rib, abs=1e-3)
    assert finding(drum(track([{"span": 360}])), "rib").level == "error"


def test_the_rib_between_two_tracks_names_both():
    def pair(start):
        return drum(
            track([{"span": 90}], start=-20),
            track(steady(90, 5)),
            track([{"span": 90}], start=start),
        )

    check = pair(11.5).check()
    assert check.figures["track_3_min_rib_thickness"] == pytest.approx(0.5, abs=1e-3)
    assert check.figures["track_1_min_rib_thickness"] == pytest.approx(14, abs=1e-3)
    assert check.figures["min_rib_thickness"] == pytest.approx(0.5, abs=1e-3)
    assert "track 2: the rib towards track 3" in finding(pair(11.5), "thin_rib").message
    assert "track 2: the track meets track 3" in (message := finding(pair(9), "rib").message)
    assert "near z = " in message
    assert "its own copy" in finding(drum(track([{"span": 115}], copies=3)), "rib").message


def test_tracks_with_unlike_numbers_of_copies():
    """Halves and thirds of a turn line up every 60°, though neither first copy is among them."""

    def pair(start):
        halves = track([{"span": 10}], copies=2)
        return drum(halves, track([{"span": 10}], start=start, position_angle=60, copies=3))

    for number in (1, 2):
        found = pair(7).check().figures[f"track_{number}_min_rib_thickness"]
        assert found == pytest.approx(7 - 2 * 3, abs=1e-3)
    assert "track 1: the track meets track 2" in finding(pair(3), "rib").message


def test_travel_takes_a_track_and_stops_at_the_ends():
    design = drum(track(steady(500, 20), start=-30), track(steady(500, -15), start=30), phase=-50)
    assert design.travel([-90, 200, 450, 600], track=1) == pytest.approx([0, -7.5, -15, -15])
    assert design.check().angles["track_1_max_velocity"] < 450
    with pytest.raises(InputError, match="from 0 to 1"):
        design.travel(0, track=2)
    contacts = design.contact_points([0, 1000])
    assert (set(contacts.angles), set(contacts.rollers)) == ({0}, {0, 1})


def test_position_angle_turns_the_cam_and_the_follower():
    usual = example("barrel_cup_machine")
    turned = usual.replace(**{"follower.position_angle": 70})
    before, after = (one.contact_points().points for one in (usual, turned))
    assert after @ [1, 1j, 0] == pytest.approx(before @ [1, 1j, 0] * np.exp(1j * np.radians(70)))
    centres = [placed_parts(one.assembly(30))["turret"].Center() for one in (usual, turned)]
    assert complex(centres[1].x, centres[1].y) == pytest.approx(
        complex(centres[0].x, centres[0].y) * np.exp(1j * np.radians(70))
    )


BELL = {"form": "end", "radius": 30, "length": 30, "follower": ROLLER | {"start": 5}}


@pytest.mark.parametrize(("bore", "inner"), [(None, 24.5), (20, 24.5), (49, 24.5), (54, 27)])
def test_an_end_cams_core_is_level_with_its_lowest_point(bore, inner):
    design = BarrelCam(**BELL, bore=bore, motion=rise_and_fall(120, 8, "cycloidal"))
    part = reimported(design)
    assert barrel_faults(design, part) == []
    assert max(vertex.Z for vertex in part.Vertices()) == pytest.approx(10, abs=1e-4)
    has_core = not bore or bore < 49
    assert [part.isInside((0, 15, 2 + step), 1e-5) for step in (-0.002, 0.002)] == [has_core, False]
    # At cam angle 150 the roller is on the upper dwell.
    place = np.exp(-1j * np.radians(150)) * (inner + np.array([-0.01, 0.01]))
    assert [part.isInside((one.real, one.imag, 9)) for one in place] == [False, True]


def test_an_end_cam_lifts_off_as_a_disk_cam_does():
    """A cycloidal fall pulls with m 2π h (ω/β)² at most."""
    load = {"mass": 2, "spring_preload": 100}
    design = BarrelCam(**BELL, motion=rise_and_fall(120, 8, "cycloidal"), rpm=1000, load=load)
    speed = 120 / 6 * np.sqrt(100 / (2 * 2 * np.pi * 0.008))
    assert design.check().figures["lift_off_rpm"] == pytest.approx(speed)
    assert "lift_off" not in codes(design.replace(**finding(design, "lift_off").remedies[0]))


def test_copies_share_the_load():
    one, three = (
        drum(track(steady(90, 10), copies), load={"force": 90}).check() for copies in (1, 3)
    )
    assert one.figures["max_contact_force"] == pytest.approx(
        90 * np.hypot(1, 10 / (np.pi / 2 * 27.5)), rel=2e-3
    )
    assert three.figures["max_contact_force"] == pytest.approx(one.figures["max_contact_force"] / 3)
    assert three.figures["max_torque"] == pytest.approx(90 * 0.01 / (np.pi / 2), rel=1e-6)


@pytest.mark.parametrize(
    ("design", "code"),
    [
        (drum(track(steady(90, 10)), track(steady(90, -10), start=12)), "rib"),
        (drum(track(steady(90, 10), start=30)), "breakout"),
        (
            drum(track([{"span": 90}], start=-20), track([{"span": 14, "move": 9}, {"span": 76}])),
            "undercut",
        ),
        (drum(track(steady(90, 10)), bore=52), "bore"),
        (drum(track(rise_and_fall(120, 8, "ms")), form="slot", bore=52, cyclic=True), "pieces"),
        (BarrelCam(**BELL, motion=rise_and_fall(120, 20, "cycloidal")), "breakout"),
    ],
)
def test_a_fault_has_sound_remedies(design, code):
    remedies = finding(design, code).remedies
    assert ({"form": "slot"} in remedies) == (code == "bore")
    assert remedies
    for remedy in remedies:
        assert not any(key[-1].isdigit() or ".0." in key for key in remedy)
        assert weaknesses(design.replace(**remedy)) == []


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"tracks": None}, '"motion" is missing'),
        ({"motion": steady(90, 1)}, "has its own"),
        ({"tracks": [track(steady(90, 1)), track(steady(80, 1))]}, "one stroke"),
        ({"tracks": [track(steady(2000, 1) * 2)]}, r"tracks\[1\].*ten turns"),
        ({"cyclic": True}, r"tracks\[1\].*not 360°"),
        ({"form": "slot"}, "tube's bore"),
        ({"form": "end"}, "goes all round"),
        ({"entry_relief": 0.1}, "no roller enters"),
    ],
)
def test_keys_that_do_not_go_together(keys, words):
    with pytest.raises(InputError, match=words):
        drum(track(steady(90, 10)), **keys).check()


def test_an_inch_design_is_the_same_part():
    metric = drum(track(steady(90, 10), 2, start=-5), bore=20)
    follower = {
        key: value / 25.4 for key, value in (ROLLER | {"start": -5}).items() if key != "type"
    }
    inches = drum(
        track(steady(90, 10 / 25.4), 2, **follower), units="in", radius=30 / 25.4, length=80 / 25.4
    )
    assert inches.contact_points().points == pytest.approx(metric.contact_points().points)


def zoom_curve(angles):
    return 12 * np.sin(np.radians(angles) / 4) + 0.01 * angles


def test_a_table_serves_a_stroke(tmp_path):
    angles = np.arange(-20, 481, 2.0)
    lifts = zoom_curve(angles).round(3)
    lifts[100] += 0.4
    np.savetxt(
        path := tmp_path / "zoom.csv",
        np.c_[angles, lifts],
        "%.3f",
        ",",
        header="angle,lift mm",
        comments="",
    )
    design = drum(track({"type": "table", "file": path}, start=-8))
    assert design.travel(angles[:-1] + 1) == pytest.approx(zoom_curve(angles[:-1] + 1), abs=0.01)
    (doubt,) = design.check().findings
    assert "line 102" in doubt.message
    assert codes(design.replace(**doubt.remedies[0])) == []
    assert barrel_faults(design, reimported(design)) == []


def test_equal_rows_of_a_stroke_are_a_dwell(tmp_path):
    typed = drum(track([{"span": 60}, {"span": 90, "move": 8, "law": "cycloidal"}, {"span": 60}]))
    angles = np.arange(0, 211, 3.0)
    np.savetxt(
        path := tmp_path / "fork.csv",
        np.c_[angles, typed.travel(angles)],
        "%.3f",
        ",",
        header="angle,lift mm",
        comments="",
    )
    design = drum(track({"type": "table", "file": path}))
    assert design.travel(angles) == pytest.approx(typed.travel(angles), abs=0.01)
    assert set(design.travel(np.arange(160, 210.0))) == {8}


SLIDE = {"type": "translating_roller"}


@pytest.mark.parametrize(
    "keys",
    [
        {
            "cyclic": False,
            "bore": 14,
            "tracks": [
                {"motion": [{"span": 100, "move": move}, {"span": 150}], "follower": SLIDE}
                for move in (8, -6, 5)
            ],
        },
        {
            "cyclic": False,
            "form": "slot",
            "bore": 50,
            "tracks": [{"motion": steady(100, 20), "follower": SLIDE, "copies": 3}],
        },
        {"cyclic": False, "motion": steady(1440, 60), "follower": SLIDE | {"radius": 4}},
        {
            "form": "end",
            "motion": rise_and_fall(120, 15, "ms"),
            "follower": SLIDE | {"radius": 8},
            "rpm": 300,
            "load": {"mass": 1},
        },
    ],
)
def test_size_completes_each_form(keys):
    design = size(kind="barrel", **keys)
    assert (codes(design), barrel_faults(design, reimported(design))) == ([], [])


@pytest.mark.parametrize(("form", "seed"), [("stroke", 48), ("slot", 30)])
def test_a_sound_face_is_not_taken_for_inside_out(form, seed):
    """The quick search misses the roller from a point just off one of these faces."""
    design = seeded(form, seed)
    assert barrel_faults(design, design.solid()) == []
