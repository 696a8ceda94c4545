"""`verify` and `simulate` on the flat forms."""

import cadquery as cq
import pytest

from tests.forms.fit import parts_of
from tests.samples import disk, example

NAMES = ["disk_face_groove", "disk_conjugate", "disk_drop", "parallel_indexer"]


def errors(check):
    return [one.code for one in check.findings if one.level == "error"]


@pytest.mark.parametrize("name", NAMES)
def test_a_part_that_is_a_hundredth_off_is_measured_so(name):
    design = example(name).replace(clearance=0.02)
    for clearance, code in ((0.01, "interference"), (0.03, "gap")):
        check = design.verify(design.replace(clearance=clearance).solids()[-1])
        assert errors(check) == [code]
        assert check.figures[f"max_{code}"] == pytest.approx(0.01, rel=0.02)


@pytest.mark.parametrize("name", ["disk_conjugate", "parallel_indexer"])
def test_each_plate_of_a_pair_is_known(name):
    design = example(name)
    checks = [design.verify(part) for part in parts_of(design)]
    assert [(check.ok, check.figures["plate"]) for check in checks] == [(True, 1), (True, 2)]


def test_a_groove_that_is_spoilt():
    design = example("disk_face_groove")
    shallow = design.verify(design.replace(groove_depth=10.5).solid())
    assert shallow.figures["max_interference"] == pytest.approx(0.5)
    deep = design.verify(design.replace(groove_depth=12).solid())
    assert (errors(deep), deep.figures["floor_error"]) == (["floor"], pytest.approx(-1))
    through = design.solid().intersect(cq.Solid.makeBox(400, 400, 10.9, (-200, -200, 7.1)))
    assert "floor" in errors(design.verify(through))
    blank = cq.Workplane().circle(92).extrude(18)
    assert "interference" in errors(design.verify(blank))
    # With no outer flank, the roller still touches the island at every angle.
    island = design.replace(form="plate", groove_depth=None, outer_radius=None)
    assert "gap" in errors(design.verify(island.solid()))
    contacts = design.contact_points([100.0])
    notch = cq.Workplane().center(*contacts.points[1, :2]).circle(2).extrude(18).val()
    assert "gap" in errors(design.verify(design.solid().cut(notch)))


def test_an_indexers_blank_that_is_too_small_lacks_flanks():
    design = example("parallel_indexer")
    turned_down = design.solid().intersect(cq.Workplane().circle(76).extrude(14).val())
    assert "gap" in errors(design.verify(turned_down))


def test_an_indexers_blank_that_is_too_large_hits_the_shaft():
    design = example("parallel_indexer")
    large = design.replace(radius=84, **{"follower.shaft_diameter": 20})
    # The shaft's surface stands 100 − 35 / 2 from the cam's axis.
    assert design.verify(large.solid()).figures["max_interference"] == pytest.approx(1.5)


YOKE = disk({"type": "translating_flat"}, form="conjugate", rotation="cw")


@pytest.mark.parametrize("design", [*map(example, NAMES), YOKE], ids=[*NAMES, "yoke"])
def test_the_follower_is_driven_at_its_speed(design):
    run = design.simulate()
    assert run.figures["peak_velocity_error"] < 0.01
    assert not run.findings
    assert bool(run.figures["steady_load"]) == getattr(design, "trim", False)
