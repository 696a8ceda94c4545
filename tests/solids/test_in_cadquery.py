"""Selectors, frames and chamfers."""

import cadquery as cq
import numpy as np
import pytest

import cam_cadquery.plugin  # noqa: F401
from cam_cadquery import InputError, load
from cam_cadquery.designs.base import mechanism_of
from tests.fit import exported, read_step, read_stl
from tests.samples import ROOT, disk, example, finding


def test_faces_are_picked_on_a_part_that_was_moved():
    """The dwells stand at z = ±20 ± 8.02, and the floor at a radius of 30.5."""
    design = example("barrel_slide")
    part = cq.Workplane("XZ", origin=(5, 6, 7)).cam(design)
    dwells, (floor,), (bore,) = (
        part.faces(design.selector(role)).vals() for role in ("dwells", "floor", "bore")
    )
    assert sorted(6 - face.Center().y for face in dwells) == pytest.approx(
        [-28.02, -11.98, 11.98, 28.02]
    )
    assert (floor.BoundingBox().xlen, bore.BoundingBox().xlen) == pytest.approx((61, 20), abs=1e-3)
    roles = ("flanks", "floor", "bore", "ends", "outside")
    assert sum(part.faces(design.selector(role)).size() for role in roles) == part.faces().size()


def test_faces_are_picked_after_a_boolean():
    design, place = disk(bore=12), cq.Location((0, 0, 30), (0, 0, 1), 70)
    part = (
        cq.Workplane()
        .circle(10)
        .circle(6)
        .extrude(30)
        .union(design.solid().moved(place), clean=False)
    )
    radii = [
        face.Edges()[0].startPoint().toTuple()[:2]
        for face in part.faces(design.selector("dwells", place))
    ]
    assert sorted(np.hypot(*np.transpose(radii)))[0] == pytest.approx(40)
    assert len(radii) == 2
    assert cq.Workplane().cam(design).faces(design.selector("ends")).size() == 2
    with pytest.raises(InputError, match="flanks"):
        design.selector("flank face")


def test_frames_follow_the_mechanism():
    design = disk()
    frames, height = design.frames(100), np.sqrt(48**2 - 6**2) + design.travel(100)
    assert frames["roller"].toTuple()[0] == pytest.approx((-6, height, 5))
    assert frames["cam"].toTuple()[1][2] == pytest.approx(100)
    assert frames["axis"].toTuple() == ((0, 0, 0), (0, 0, 0))
    assert example("cycloid_fixed_ring").frames()["axis"].toTuple()[0][0] < 0


def test_a_chamfer_takes_what_steiners_formula_says():
    """Two wedges of c²/2 along the edge, less 2π c³/3 for its one whole turn."""
    plain, design = disk(bore=12), disk(bore=12, chamfer=0.8)
    edge = plain.solid().faces("<Z").outerWire().Length()
    lost = edge * 0.8**2 - 2 * np.pi * 0.8**3 / 3
    masses = [mechanism_of(one).masses()[0].mass / 7850e-9 for one in (plain, design)]
    assert masses[0] - masses[1] == pytest.approx(lost, rel=0.01)
    area = plain.solid().faces("<Z").Area() - edge * 0.8 + np.pi * 0.8**2
    assert design.solid().faces("<Z").Area() == pytest.approx(area, rel=1e-4)
    loaded = [
        one.replace(load={"force": 100}).check().figures["max_contact_stress"]
        for one in (plain, design)
    ]
    assert loaded[1] / loaded[0] == pytest.approx(np.sqrt(10 / 8.4))


@pytest.mark.parametrize("name", ["disk_drop", "parallel_indexer", "cycloid_fixed_ring"])
def test_a_chamfered_part_is_sound_and_keeps_its_flanks(name):
    files = exported(example(name).replace(chamfer=0.5), "step,stl")
    part = read_step(next(data for key, data in files.items() if key.endswith("step")))
    assert part.isValid() and len(part.Solids()) == 1
    assert read_stl(next(data for key, data in files.items() if key.endswith("stl"))).is_volume
    assert example(name).verify(part).ok
    assert part.faces("<Z").Area() < example(name).solid().faces("<Z").Area() - 50


@pytest.mark.parametrize(
    "design",
    [
        disk(chamfer=5),
        example("valve_drrd").replace(chamfer=5.5),
        example("barrel_slide").replace(chamfer=1),
    ],
    ids=["too wide", "too tight", "spatial"],
)
def test_a_chamfer_that_cannot_be_has_a_remedy(design):
    assert design.replace(**finding(design, "chamfer").remedies[0]).solid().isValid()


def test_a_released_chamfer():
    assert len(load(ROOT / "tests" / "released" / "chamfer.toml").solid().Faces()) == 3 * 3 + 2
