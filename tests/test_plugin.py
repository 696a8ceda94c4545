import cadquery as cq
import numpy as np
import pytest

import cam_cadquery.plugin  # noqa: F401
from cam_cadquery import BuildError, InputError
from cam_cadquery.solids import booleans
from tests.samples import disk, example

CAM = disk(bore=10)


def test_the_cam_follows_the_workplane_and_its_points():
    plane = cq.Workplane("YZ", origin=(5, 1, 2))
    solids = plane.pushPoints([(0, 0), (200, 30)]).cam(CAM).solids().vals()
    x, y, z = CAM.solid().Center().toTuple()
    centres = sorted(solid.Center().toTuple() for solid in solids)
    assert centres[0] == pytest.approx((5 + z, 1 + x, 2 + y))
    assert centres[1] == pytest.approx((5 + z, 201 + x, 32 + y))


def test_combine():
    block, volume = cq.Workplane().box(200, 200, 20), CAM.solid().Volume()
    joined = block.faces(">Z").workplane().cam(CAM)
    assert joined.solids().size() == 1
    assert joined.val().Volume() == pytest.approx(800_000 + volume)
    pocket = block.faces(">Z").workplane(offset=-10).cam(CAM, combine="cut")
    assert pocket.val().Volume() == pytest.approx(800_000 - volume)
    apart = block.faces(">Z").workplane().cam(CAM, combine=False)
    assert apart.val().Volume() == pytest.approx(volume)


def at_heights(workplane, *heights):
    return workplane.pushPoints([(0, 0, z) for z in heights])


@pytest.mark.parametrize(
    ("heights", "covered"), [((0, 6), 16), ((0, 10), 20), ((0, 0), 10), ((0, 4, 8, 30), 28)]
)
@pytest.mark.parametrize(
    ("cam", "combine"),
    [
        (disk(), True),
        (disk(), "s"),
        (example("valve_from_table"), "a"),
        (example("valve_from_table"), "cut"),
    ],
)
def test_cams_that_overlap_or_touch(cam, heights, covered, combine):
    """Stacked prisms: the section's area times the length that they cover."""
    cam, joins = cam.replace(width=10), combine in (True, "a")
    area, radius = cam.solid().Volume() / 10, 6 if joins else 80
    shaft = cq.Workplane(origin=(0, 0, -20)).circle(radius).extrude(80)
    result = at_heights(shaft.copyWorkplane(cq.Workplane()), *heights).cam(cam, combine).val()
    change = covered * (area - np.pi * radius**2) if joins else -covered * area
    assert (len(result.Solids()), result.isValid()) == (1, True)
    assert result.Volume() == pytest.approx(np.pi * radius**2 * 80 + change, rel=1e-4)


def test_overlapping_cams_with_no_shaft():
    volume = CAM.solid().Volume()
    (joined,) = at_heights(cq.Workplane(), 0, 6).cam(CAM).solids().vals()
    assert joined.Volume() == pytest.approx(1.6 * volume, rel=1e-4)
    apart = at_heights(cq.Workplane(), 0, 6).cam(CAM, combine=False)
    assert [one.Volume() for one in apart.vals()] == pytest.approx([volume, volume])
    # Those two are now a base whose own solids overlap.
    (joined,) = at_heights(apart, 12).cam(CAM).solids().vals()
    assert joined.Volume() == pytest.approx(2.2 * volume, rel=1e-4)


@pytest.mark.parametrize("shift", [1e-6, 1e-5, 1e-4, 1e-3])
def test_faces_that_nearly_coincide_give_the_union_or_an_error(shift):
    """The kernel loses both cams at 1e-4, and calls the bare shaft valid."""
    cam = example("valve_from_table")
    shaft = cq.Workplane().circle(6).extrude(100)
    try:
        result = shaft.pushPoints([(0, 0, 10), (shift, 0, 10 + 0.6 * cam.width)]).cam(cam).val()
    except BuildError as error:
        assert "combine=False" in str(error)
    else:
        added = 1.6 * (cam.solid().Volume() - np.pi * 36 * cam.width)
        assert result.Volume() == pytest.approx(np.pi * 3600 + added, rel=1e-3)


@pytest.mark.parametrize("combine", [True, "cut"])
def test_a_boolean_that_loses_a_cam_raises(monkeypatch, combine):
    listed = booleans._listed
    monkeypatch.setattr(booleans, "_listed", lambda solids: listed(solids[:1]))
    with pytest.raises(BuildError, match=r"got the .* wrong"):
        at_heights(cq.Workplane().box(50, 50, 50), 0, 6).cam(CAM, combine)


def test_the_result_can_be_worked_further():
    drilled = cq.Workplane().cam(CAM).faces(">Z").workplane().pushPoints([(0, 20)]).hole(5)
    assert CAM.solid().Volume() - drilled.val().Volume() == pytest.approx(196.35, abs=0.01)


def test_anything_but_a_design_is_refused():
    with pytest.raises(InputError, match="takes a design"):
        cq.Workplane().cam("lift.toml")
    with pytest.raises(InputError, match="combine must be"):
        cq.Workplane().cam(CAM, combine="union")
