"""Programs, as LinuxCNC's interpreter reads them, against the solid and the exact contacts."""

import re
from itertools import pairwise

import cadquery as cq
import numpy as np
import pytest
from scipy.spatial import KDTree

from cam_cadquery import BarrelCam
from cam_cadquery.core.errors import BuildError
from cam_cadquery.designs.base import mechanism_of
from cam_cadquery.machining.reading import read
from cam_cadquery.machining.writing import instructions, program_text
from tests.fit import exported, read_step
from tests.machining import simulator
from tests.machining.designs import machined, programs, with_cutter
from tests.samples import disk, example

# The tolerance, and what the simulator's own steps add.
LIMIT = 0.0055
CASES = {
    "plate": ("disk_offset_asymmetric", 6, {"controller": "grbl"}),
    "groove": ("disk_face_groove", 8, {"controller": "fanuc", "step_down": 9}),
    "drop": ("disk_drop", 6, {"direction": "conventional"}),
    "indexer": ("parallel_indexer", 6, {"controller": "linuxcnc", "step_down": 9}),
    "cycloid": ("cycloid_fixed_ring", 4, {"controller": "fanuc", "step_down": 9}),
    "slide": ("barrel_slide", 10, {"rotary_sign": -1}),
    "turret": ("barrel_cup_machine", 20, {"cutter_angle": 5, "controller": "fanuc"}),
    "end": ("barrel_end_cam", 10, {"cutter_angle": 5, "direction": "conventional"}),
    "drum": ("barrel_shift_drum", 7.1, {"direction": "conventional"}),
    "globoidal": (
        "globoidal_indexer",
        30,
        {"pivot_length": 150, "rotary_sign": -1, "step_down": 30},
    ),
}


def case(name):
    example_name, diameter, keys = CASES[name]
    return machined(example_name, diameter, **keys)


def inch_barrel(**keys):
    motion = [{"span": 150, "move": 0.6}, {"span": 30}, {"span": 180, "move": -0.6}]
    follower = {"type": "translating_roller", "start": -0.3, "tip_distance": 0.9}
    follower |= {"radius": 0.25, "length": 0.4}
    design = BarrelCam(units="in", radius=1.2, length=2, motion=motion, follower=follower)
    return with_cutter(design, 0.375, feed=8, **keys)


def proof_of(design, text):
    job = mechanism_of(design).job
    proof = job.works[0].prove(job.setup, read(text), str)
    return proof, [finding.code for finding in job.judged(job.setup, proof)]


@pytest.mark.parametrize("name", CASES)
def test_a_program_cuts_the_part(name):
    design, part = case(name), len(case(name).solids()) - 1
    gouge, left = simulator.gouge_and_left(design, programs(design)[part].text, part)
    assert -LIMIT < gouge < LIMIT
    assert -LIMIT < left < LIMIT


def test_the_slots_of_a_tube_go_through_its_wall():
    design = machined("barrel_zoom_tube", 3)
    points = design.contact_points().points[::23]
    # From each flank halfway to the other, and down to the bore.
    points = points + 1.5 * design.contact_points().normals[::23]
    points[:, :2] *= 24 / np.hypot(*points.T[:2])[:, None]
    path = simulator.swept(design, simulator.moves(programs(design)[0].text))
    assert simulator.clearance(design, points, *path).max() < -0.1


def test_the_middle_of_a_wide_groove_is_cleared():
    """The roller is 16 across, and the cutter 4."""
    design = machined("barrel_slide", 4, step_down=10)
    contacts = design.contact_points(np.arange(0, 360, 7))
    inside = np.concatenate([contacts.points + way * contacts.normals for way in (3, 4.5, 6, 8)])
    path = simulator.swept(design, simulator.moves(programs(design)[0].text))
    assert simulator.clearance(design, inside[np.hypot(*inside.T[:2]) > 31], *path).max() < 0


def shifted(text, axis, by, lines):
    def moved(line):
        return re.sub(rf"(?<= {axis})-?[\d.]+", lambda word: f"{float(word[0]) + by:.4f}", line)

    every = text.splitlines()
    return "\n".join(moved(line) if row in lines else line for row, line in enumerate(every))


@pytest.mark.parametrize(("name", "axis"), [("plate", "X"), ("slide", "X"), ("globoidal", "X")])
def test_a_program_that_is_10_microns_off_fails(name, axis):
    design = case(name)
    text = shifted(programs(design)[0].text, axis, 0.01, range(10**6))
    proof, codes = proof_of(design, text)
    assert codes == ["gouge", "stock_left"]
    assert (proof.gouge.size, proof.left.size) == pytest.approx((0.01, 0.01), abs=0.003)
    assert min(simulator.gouge_and_left(design, text, count=150)) > 0.007


@pytest.mark.parametrize("way", [1, -1])
def test_one_block_that_is_10_microns_off_fails(way):
    """With a cutter as wide as the groove, each way is into a flank."""
    design = machined("barrel_slide", 16.04, step_down=10)
    lines = programs(design)[0].text.splitlines()
    row = [n for n, line in enumerate(lines) if re.match(r"G1 X19\.9\d* A", line)][-3]
    proof, codes = proof_of(design, shifted("\n".join(lines), "X", way * 0.01, [row]))
    assert codes == ["gouge"]
    assert proof.gouge.size == pytest.approx(0.01, abs=0.002)


@pytest.mark.parametrize(
    ("name", "old", "new", "code"),
    [
        ("groove", r"Z-11\.(?=\s)", "Z-11.01", "gouge"),
        ("groove", r"Z-11\.(?=\s)", "Z-10.99", "stock_left"),
        ("slide", r"Z30\.5(?=\s)", "Z30.49", "gouge"),
        ("plate", r"Z-10\.2(?=\s)", "Z-12", "gouge"),
        ("plate", r"\(Finish the outline\)", "M2", "stock_left"),
        ("plate", r"G0 Z1\n", "G0 Z-1\n", "rapid"),
        ("plate", r"G0 Z1\n", "G0 X20 Y0\nG0 Z1\nG1 Z-1 F100\nG1 Z1\nG0 Z10\n", "gouge"),
        ("slide", r"G0 Z41\n", "G0 Z39\n", "rapid"),
        ("slide", r"\nM5", "\nG0 X35 Y0\nG1 Z39.99 F9\nG1 Z50\nM5", "gouge"),
        ("slide", r"(?s)\(Finish.*M5", "M5", "stock_left"),
        ("slide", r"(?s)\(Rough.*\(Finish", "(Finish", None),
        ("end", r"(?s)\(Rough.*\(Finish", "(Finish", "stock_left"),
    ],
)
def test_other_planted_faults(name, old, new, code):
    """A cutter of 10 clears a groove of 16 from its flanks alone."""
    text, count = re.subn(old, new, programs(case(name))[0].text)
    assert count
    assert proof_of(case(name), text)[1][:1] == ([code] if code else [])


@pytest.mark.parametrize("design", [case("slide"), case("globoidal"), inch_barrel()], ids=range(3))
def test_the_feed_is_right_at_the_cutter(design):
    """LinuxCNC raises a linear feed to 0.1, which would race through a block that creeps."""
    wanted, feeds = mechanism_of(design).settings.machining.feed, []
    for move in simulator.moves(programs(design)[0].text)[::3]:
        change, length = move.poses[-1] - move.poses[0], simulator.tip_length(design, move)
        # The interpreter prints four decimals, which would spoil the shortest moves.
        linear = np.linalg.norm(change[:3])
        if move.feed and (linear > 0.05 or not linear) and length > 0.5:
            feeds.append(move.feed * length / (linear or np.linalg.norm(change[3:])))
    assert len(feeds) > 100
    assert feeds == pytest.approx([wanted] * len(feeds), rel=0.06)
    moves = programs(design)[0].moves
    linear = np.linalg.norm(np.diff(moves.poses[:, :3], axis=0), axis=1)[~moves.rapid]
    rates = linear / moves.minutes[~moves.rapid] / mechanism_of(design).settings.units.scale
    assert rates[linear > 0].min() >= 0.1


@pytest.mark.parametrize("controller", ["linuxcnc", "fanuc"])
def test_inches(controller):
    design = inch_barrel(controller=controller)
    assert "\nG20\n" in programs(design)[0].text
    # The interpreter prints four decimals of an inch.
    assert max(simulator.gouge_and_left(design, programs(design)[0].text)) < LIMIT + 0.001


def finishing(text, title):
    return re.search(rf"(?is)\(Finish {title}\)\n(.*?)\n(\(|M5)", text)[1]


@pytest.mark.parametrize(
    ("direction", "outside", "inside"), [("climb", "G2", "G3"), ("conventional", "G3", "G2")]
)
def test_the_direction_of_milling_on_a_plate(direction, outside, inside):
    """With M3, climbing goes clockwise round a boss, and anticlockwise in a hole."""
    text = programs(with_cutter(disk(bore=20), 6, direction=direction))[0].text
    assert text.index("(Finish the hole 1)") < text.index("(Rough the outline)")
    for title, code in (("the outline", outside), ("the hole 1", inside)):
        codes = re.findall(r"^G[123] [XY]", finishing(text, title), re.M)
        assert [one[:2] for one in codes].count(code) > 0.9 * len(codes)


@pytest.mark.parametrize(("name", "climbs"), [("slide", True), ("turret", True), ("end", False)])
def test_the_direction_of_milling_in_a_groove(name, climbs):
    """Seen from the spindle, a climbing cutter has the flank on its right."""
    design, text = case(name), programs(case(name))[0].text
    moves = read(re.sub(r"(?is)\(Rough.*?\(Finish", "(Finish", text))
    tips, axes = simulator.cutter(design, moves.poses)
    flanks, rows = design.contact_points().points[::5], np.arange(50, len(tips) - 50, 20)
    nearest = flanks[np.linalg.norm(flanks - tips[rows, None], axis=2).argmin(axis=1)]
    right = np.cross(tips[rows + 1] - tips[rows], axes[rows])
    assert ((((nearest - tips[rows]) * right).sum(axis=1) > 0) == climbs).mean() > 0.8


def test_a_plate_is_entered_by_ramps_and_finished_from_a_tangent_lead():
    found = simulator.moves(programs(with_cutter(disk(), 6, step_down=2))[0].text)
    last = max(row for row, move in enumerate(found[:-3]) if not move.feed)
    roughing = np.concatenate([move.poses for move in found[:last] if move.feed])
    steps = np.diff(roughing[roughing[:, 2] < 0], axis=0)
    assert (-steps[:, 2] <= np.tan(np.radians(5)) * np.hypot(*steps.T[:2]) + 1e-9).all()
    laps = np.ptp(np.unwrap(np.arctan2(roughing[:, 1], roughing[:, 0]))) / (2 * np.pi)
    assert laps == pytest.approx(np.ceil(10.2 / 2) + 1)
    level = [move.poses @ [1, 1j, 0, 0, 0] for move in found[last + 2 : -2]]
    kinks = [np.angle((b[1] - b[0]) / (a[-1] - a[-2])) for a, b in pairwise(level)]
    assert len(kinks) > 20
    assert np.abs(kinks).max() < 0.01


def test_tabs_hold_the_part():
    design = with_cutter(disk(), 6, tabs=3, tab_width=5, tab_height=2)
    angles = np.arange(0, 360, 0.25)
    contacts = design.contact_points(angles)
    path = simulator.swept(design, simulator.moves(programs(design)[0].text))
    beside, up = (contacts.points + 3 * contacts.normals) * [1, 1, 0], np.eye(3)[2]
    stands = simulator.clearance(design, beside + 1.99 * up, *path) > 0
    assert np.count_nonzero(np.diff(stands, append=stands[0])) == 6
    lengths = np.linalg.norm(np.roll(beside, 1, axis=0) - beside, axis=1)
    assert lengths[stands].sum() == pytest.approx(15, abs=0.7)
    assert simulator.clearance(design, beside + 2.01 * up, *path).max() < 0


@pytest.mark.parametrize(
    ("name", "volume"),
    [
        ("slide", np.pi * (40**2 - 10**2) * 80),
        ("turret", np.pi * (100**2 - 20**2) * 110),
        ("end", None),
        ("globoidal", None),
        ("plate", None),
    ],
)
def test_the_blank_holds_the_part(name, volume):
    files = exported(case(name), "gcode")
    (blank,) = read_step(next(data for key, data in files.items() if "_blank" in key)).Solids()
    assert blank.isValid()
    assert blank.Volume() == pytest.approx(volume or blank.Volume())
    nodes = example(CASES[name][0]).solid().tessellate(1)[0]
    assert all(
        blank.distance(cq.Vertex.makeVertex(*node.toTuple())) < 1e-3
        for node in nodes[:: len(nodes) // 30]
    )
    if name == "globoidal":
        # The throat is turned: 180 less the turret's radius and the gap to its hub.
        assert blank.isInside((107.4, 0, 0)) and not blank.isInside((107.6, 0, 0))


def test_the_cutter_rests_on_the_floor_under_a_tilted_turret():
    design = with_cutter(example("globoidal_indexer").replace(**{"follower.tilt": -25}), 20)
    job = mechanism_of(design).job
    (passes,) = job.works[0]._passes(job.setup)
    blank, angles = passes.channel.grooves.blank, np.linspace(0, 2 * np.pi, 1000)[:, None, None]
    tips, axes = simulator.cutter(design, passes.poses(passes.routes()["Finish"])[::10])
    level = np.cross([0, 0, 1], axes) / np.hypot(*axes.T[:2])[:, None]
    rims = tips + 10 * (np.cos(angles) * level + np.sin(angles) * np.cross(axes, level))
    gaps = (blank.floor - blank.level(rims).max(axis=0))[abs(tips[:, 2]) < 45]
    assert len(gaps) > 20
    assert gaps.min() > -0.001 and gaps.max() < 0.05


def test_roughing_takes_no_relief_for_room_on_the_other_flank():
    design = example("globoidal_indexer").replace(entry_relief=0.5)
    assert programs(with_cutter(design, 44, step_down=15))


def unroughed(design, title):
    """How far the finishing pass, with its plunge, gets from the roughing at the same depth."""
    text = programs(design)[0].text
    paths = []
    for operation in ("Rough", "Finish"):
        others = rf"(?s)\((?!{operation} {title}\))(Rough|Finish) .*?(?=\(|M5)"
        moves = read(re.sub(others, "", text))
        poses = moves.sampled(np.full(len(moves.rapid), 200))[0]
        paths.append(poses[poses[:, 2] < -10, :3])
    return KDTree(paths[0]).query(paths[1])[0].max()


def test_an_allowance_is_at_most_half_the_cutter():
    assert unroughed(with_cutter(disk(), 6, allowance=10), "the outline") < 3.1


@pytest.mark.parametrize("width", [6, 6.2])
def test_a_keyway_that_the_cutter_fills_is_roughed(width):
    design = with_cutter(disk(bore=22, keyway={"width": width, "depth": 4}), 6)
    assert unroughed(design, "the hole 1") < 0.3


@pytest.mark.parametrize(
    ("keys", "cutter"), [({"keyway": {"width": 3, "depth": 1.4}}, 10), ({"bore_shape": "d"}, 9)]
)
def test_a_cutter_may_fill_a_bore_with_corners(keys, cutter):
    assert programs(with_cutter(disk(bore=10, **keys), cutter))


@pytest.mark.parametrize("size", [5, 6])
def test_a_keyed_bore_leaves_no_core(size):
    design = with_cutter(disk(bore=20, width=1, keyway={"width": size, "depth": size}), 2)
    points = np.linspace([-9, 0, 0.1], [14, 0, 0.1], 100)
    path = simulator.swept(design, simulator.moves(unproved(design)))
    assert simulator.clearance(design, points, *path).max() < 0


def unproved(design):
    """A program's text, without the time that its proof takes."""
    job = mechanism_of(design).job
    return program_text(job.setup, job.works[0], job.works[0].cuts(job.setup, str), "cam", 0)


def test_the_rim_of_a_deep_slot_is_not_overfed():
    """The tip runs at a radius of 4.5, and the rim at 15."""
    follower = {"type": "translating_roller", "tip_distance": 4, "radius": 2, "length": 12}
    keys = {"form": "slot", "cyclic": False, "radius": 15, "length": 40, "bore": 10}
    design = BarrelCam(motion=[{"span": 90, "move": 4}], follower=follower, **keys)
    moves = read(unproved(with_cutter(design, 3, step_down=5)))
    cutting = ~moves.rapid & (moves.poses[1:, 2] < 15)
    x, y, _, a, _ = np.diff(moves.poses, axis=0)[cutting].T
    speeds = np.hypot(x, 15 * np.radians(a) - y) / moves.minutes[cutting]
    assert 1.3 * 300 < speeds.max() < 1.55 * 300


def test_the_header_gives_sizes_in_full():
    job = mechanism_of(machined("globoidal_indexer", 15.875, pivot_length=250.347)).job
    words = instructions(job.setup, job.works[0])
    assert " 15.875 mm" in words["Tool"] and " 250.347 mm" in words["Pivot"]


def test_a_large_step_down_does_not_steepen_the_helix_in_a_bore():
    moves = read(unproved(with_cutter(disk(bore=12), 4, step_down=20)))
    poses = moves.sampled(np.full(len(moves.rapid), 10))[0]
    steps = np.diff(poses, axis=0)[poses[1:, 2] < 0]
    runs = np.hypot(*steps.T[:2])
    assert (-steps[runs > 0, 2] / runs[runs > 0]).max() < np.tan(np.radians(5.05))


@pytest.mark.parametrize(
    ("old", "new"), [(" M3", ""), (" M3", " M4"), ("S4000 ", ""), ("(Finish the outline)", "M5")]
)
def test_a_cut_without_the_spindle_fails(old, new):
    with pytest.raises(BuildError, match="spindle"):
        read(programs(case("plate"))[0].text.replace(old, new))


def test_a_keyways_corners_are_not_counted_as_stock_left():
    design = with_cutter(disk(bore=20, width=1, keyway={"width": 6, "depth": 3}), 5, tolerance=0.2)
    assert programs(design)[0].proof.left.size < 0.02
