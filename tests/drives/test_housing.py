"""The ring, the eccentric and the carrier, measured on their files and in the assembly."""

import io
import pickle

import cadquery as cq
import ezdxf
import numpy as np
import pytest

from cam_cadquery import InputError, load, size
from tests.drives.designs import mended, overlaps, seeded
from tests.fit import exported, read_step, read_stl
from tests.samples import ROOT, cycloid, example, finding

PRINTED = example("cycloid_printed_drive")


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"housing.ring_pins": "loose", "discs": 3},
        # The wall lies beyond the pins, which then stand on stems.
        {"pin_radius": 1.2, "housing.bolts": 0, "ring": "rotating"},
    ],
)
def test_each_part_is_one_closed_solid(keys):
    files = exported(PRINTED.replace(**keys), "parts")
    for name in ("ring", "eccentric", "output"):
        (solid,) = read_step(files[f"{name}.step"]).Solids()
        mesh = read_stl(files[f"{name}.stl"])
        assert solid.isValid() and mesh.is_volume and mesh.body_count == 1
        assert mesh.volume == pytest.approx(solid.Volume(), rel=0.005)


def test_the_parts_have_the_sizes_asked_for(tmp_path):
    paths = PRINTED.replace(**{"housing.outer_diameter": 90}).export("drive", tmp_path, "parts,dxf")
    files = {path.name: path.read_bytes() for path in paths if path.parent.name == "parts"}
    ring, shaft = (read_step(files[f"{name}.step"]).Solids()[0] for name in ("ring", "eccentric"))
    assert ring.BoundingBox().xlen == pytest.approx(90)
    assert ring.isInside((33.51, 0, 1)) and not ring.isInside((33.49, 0, 1))
    # Seats of 17, thrown by 1.5 each way; a hole of 5, with its flat 2 from the axis.
    for x, z in ((9.99, 3), (-6.99, 3), (-9.99, 9), (6.99, 9), (2.01, 3), (-2.51, 3)):
        assert shaft.isInside((x, 0, z))
        assert not shaft.isInside((x + np.copysign(0.02, x) * (1 if abs(x) > 3 else -1), 0, z))
    drawing = ezdxf.read(io.StringIO(files["ring.dxf"].decode())).modelspace()
    assert sorted(one.dxf.radius for one in drawing.query("CIRCLE")) == pytest.approx(
        [1.7] * 6 + [45]
    )
    assert len(drawing.query("LWPOLYLINE")[0]) >= 32
    assert 'eccentric bearings,2,"6803, 17 x 26 x 5 mm"' in files["to_buy.csv"].decode()
    PRINTED.replace(housing=None).export("drive", tmp_path, "parts,dxf")
    assert not list((tmp_path / "drive" / "parts").iterdir())


@pytest.mark.parametrize("seed", [1, 3, 4])
def test_no_two_solids_overlap(seed):
    assert overlaps(mended(seeded(seed)), 2) == []


def test_the_overlap_test_can_fail(monkeypatch):
    monkeypatch.setattr("cam_cadquery.kinds.cycloid.housing.Drive.inside_radius", 36.1)
    assert (pair := overlaps(PRINTED.replace(discs=1), 1)) and pair[0][1:] == ("ring", "disc")


def test_the_middle_of_three_discs_reaches_its_seat():
    """A ring of the seat's bore and the disc's width: down over the top seat, across, and down."""
    parts = {
        one.name: one.obj.moved(one.loc) for one in PRINTED.replace(discs=3).assembly().children
    }
    middle, top = (parts[f"bearing_{number}"].Center() for number in (2, 3))
    ring = cq.Workplane().circle(13).circle(8.5).extrude(3, both=True).val()
    between = (middle.z + top.z) / 2
    way = [
        (top.x, top.y, 40),
        (top.x, top.y, between),
        (middle.x, middle.y, between),
        middle.toTuple(),
    ]
    for place in np.linspace(way[:-1], way[1:], 5).reshape(-1, 3):
        assert ring.translate(cq.Vector(*place)).intersect(parts["eccentric"]).Volume() < 1e-6


def test_the_exploded_view_parts_them_along_the_axis():
    boxes = [
        one.obj.moved(one.loc).BoundingBox() for one in PRINTED.assembly(exploded=True).children
    ]
    heights = sorted((box.zmin, box.zmax) for box in boxes)
    assert (np.diff(np.ravel(heights)) > 0).all()


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"bore": None}, "seat"),
        ({"housing.eccentric_diameter": 28}, "seat"),
        (
            {
                "housing.eccentric_diameter": 17,
                "housing.shaft_diameter": 13,
                "housing.shaft_flat": None,
            },
            "eccentric_wall",
        ),
        ({"housing.shaft_flat": 6}, "shaft_flat"),
        ({"housing.wall": 0.2}, "ring_wall"),
        ({"housing.outer_diameter": 78}, "ring_wall"),
        ({"housing.bolts": 70}, "bolts"),
        ({"housing.ring_pins": "loose", "pin_radius": 1.5}, "pin_seat"),
    ],
)
def test_a_refusal_has_remedies(keys, code):
    design = PRINTED.replace(**keys)
    assert finding(design, code).level == "error" and finding(design, code).remedies
    for remedy in finding(design, code).remedies:
        assert design.replace(**remedy).check().ok


def test_a_stock_bearing_is_suggested():
    design = PRINTED.replace(bore=25)
    assert "6901, 12 x 24 x 6 mm" in finding(design, "bearing").message
    assert not design.replace(**finding(design, "bearing").remedies[0]).check().findings


def test_only_a_housing_has_parts():
    with pytest.raises(InputError, match=r"\[housing\]"):
        exported(cycloid(), "parts")


def test_the_report_shows_the_parts(page, tmp_path):
    (path,) = PRINTED.export("drive", tmp_path, "report")
    page.goto(path.as_uri())
    assert "2 of 6803" in page.locator(".sheet table").inner_text()
    assert page.locator("#view [data-part=bearing_2]").count() == 1
    page.locator(".sheet canvas").first.wait_for()


def test_a_released_drive_has_the_same_parts(tmp_path):
    design = load(ROOT / "tests" / "released" / "housing.toml")
    found = design.check().figures
    assert (found["outer_diameter"], found["eccentric_diameter"]) == pytest.approx((5, 0.5))
    design.save(tmp_path / "again.toml")
    assert load(tmp_path / "again.toml") == pickle.loads(pickle.dumps(design)) == design


def test_a_drive_in_inches_gets_a_metric_bearing_where_no_inch_one_fits():
    housing = {"outer_diameter": 3, "shaft_diameter": 0.25}
    drive = size(kind="cycloid", units="in", pins=11, discs=2, output={}, housing=housing)
    assert not drive.check().findings
    sizes = [round(25.4 * one, 2) for one in (drive.housing.eccentric_diameter, drive.bore)]
    # Of ISO 15: 6701, 6801, 6901, 6702, 6802 and 6703.
    assert sizes in [[12, 18], [12, 21], [12, 24], [15, 21], [15, 24], [17, 23]]


def test_stout_output_pins_get_a_smaller_bearing():
    housing = {"outer_diameter": 90, "shaft_diameter": 5}
    drive = size(kind="cycloid", pins=16, clearance=0.15, output={"pin_radius": 6}, housing=housing)
    assert not drive.check().findings
    # Of ISO 15: 6701.
    assert (drive.housing.eccentric_diameter, drive.bore) == (12, 18)
