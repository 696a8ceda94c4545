"""Outlines given as DXF. Expected values are closed forms, or brute force from `shapes.py`."""

import ezdxf
import numpy as np
import pytest

from cam_cadquery import CamOutline, InputError, load
from tests.edges.shapes import FOLLOWERS, copy_of, egg, findings, miss, off_the_part, turn
from tests.samples import EXAMPLES, ROOT

DENSE = turn(20_000)
# Corners, and the bulge of the side that leaves each: a line, a hollow, and two convex arcs.
CORNERED = [(30, 0, 0), (12, 22, -0.25), (-6, 24, 0.45), (-15, -18, 0.4)]


def drawing(units=4):
    return ezdxf.new("R2010", units=units)


def saved(document, folder):
    document.saveas(folder / "cam.dxf")
    return folder / "cam.dxf"


def flattened(entities, distance=1e-6):
    """Dense points, by ezdxf's own arithmetic."""
    found = []
    for one in entities:
        ends = [one.dxf.start, one.dxf.end] if one.dxftype() == "LINE" else one.flattening(distance)
        points = np.array([complex(point.x, point.y) for point in ends])
        found.append(np.linspace(*points, 5000) if len(points) == 2 else points)
    return np.concatenate(found)


def tangent_cam(space, x=0, y=0, scale=1):
    """Base 20, nose 10 at 20 from the axis, and straight flanks that lean by 30°."""
    curves = [
        space.add_arc((x, y), 20 * scale, 60, 300),
        space.add_arc((x + 20 * scale, y), 10 * scale, -60, 60),
    ]
    base, nose = curves
    curves.append(space.add_line(base.start_point, nose.end_point))
    return [*curves, space.add_line(base.end_point, nose.start_point)]


# The drop cam's DXF allows for a kerf, and its follower falls, which is no motion.
DRAWN = [one for one in EXAMPLES if one.startswith(("disk", "valve")) and one != "disk_drop"]


@pytest.mark.parametrize("name", DRAWN)
def test_the_dxf_of_each_example_gives_its_motion_back(name, tmp_path):
    cam = load(ROOT / "examples" / f"{name}.toml")
    if cam.valve:
        # An outline takes no valve train, and gives the tappet's motion.
        cam = cam.replace(valve=None, **{"motion.design_rpm": None})
    cam.export(name, tmp_path, only="dxf")
    inner_flank = {"loop": 3} if cam.form == "groove" else {}
    outline = CamOutline(file=tmp_path / name / f"{name}.dxf", **inner_flank)
    copy = cam.replace(motion=outline, base_radius="auto", phase=0)
    angles, lever = np.arange(1440) / 4, 1
    if cam.follower.joint().turns:
        pivot = cam.follower.joint().origin @ [1, 1j, 0]
        sense = 1 if cam.rotation == "ccw" else -1
        # A groove has two contacts at each angle.
        contacts = cam.contact_points(angles)
        angles, points = contacts.angles, contacts.points @ [1, 1j, 0]
        lever = np.radians(abs(points * np.exp(1j * np.radians(sense * angles)) - pivot))
    millimetres = cam.dxf_tolerance * (25.4 if cam.units == "in" else 1)
    assert abs((copy.travel(angles) - cam.travel(angles)) * lever).max() < 2 * millimetres


@pytest.mark.parametrize("name", FOLLOWERS)
def test_lines_and_arcs_among_other_things_are_kept_exactly(tmp_path, name):
    document = drawing(units=1)
    space, inch = document.modelspace(), 1 / 25.4
    points = 25.4 * flattened(tangent_cam(space, scale=inch), 4e-8)
    # A bore with a keyway, a bolt circle, a centre line, a border and a note.
    space.add_lwpolyline(
        [(0.3, 0.1, 6.162278), (0.3, -0.1), (0.4, -0.1), (0.4, 0.1)], "xyb", close=True
    )
    space.add_circle((0, 0), 0.6)
    space.add_circle((0.6, 0), 0.05)
    space.add_line((-2, 0), (2, 0))
    space.add_lwpolyline([(-3, -3), (5, -3), (5, 3), (-3, 3)], close=True)
    space.add_text("CAM")
    cam = copy_of(saved(document, tmp_path), FOLLOWERS[name])
    assert miss(cam, points, FOLLOWERS[name]) < 1e-5
    assert cam.check().figures["min_curvature_radius"] == pytest.approx(10)
    assert (
        sorted(face.geomType() for face in cam.solid().Faces()) == ["CYLINDER"] * 2 + ["PLANE"] * 4
    )


@pytest.mark.parametrize("smoothing", [None, 0.001])
@pytest.mark.parametrize("name", ["knife", "arm", "flat"])
def test_corners_and_a_hollow_in_a_mirrored_polyline(tmp_path, name, smoothing):
    document = drawing()
    keys = {"extrusion": (0, 0, -1)}
    polyline = document.modelspace().add_lwpolyline(CORNERED, "xyb", close=True, dxfattribs=keys)
    points = flattened(polyline.virtual_entities())
    cam = copy_of(
        saved(document, tmp_path), FOLLOWERS[name], {"smoothing": smoothing}, rotation="cw"
    )
    assert miss(cam, points, FOLLOWERS[name]) < (0.003 if smoothing else 1e-5)
    assert ("hollow" in findings(cam)) == (name == "flat")
    assert "curvature" in findings(cam) or "velocity_jump" in findings(cam)
    assert off_the_part(cam, [-30, *points[::2000]]) < (0.003 if smoothing else 1e-6)


def test_an_ellipse_in_a_block(tmp_path):
    document = drawing()
    document.blocks.new("cam").add_ellipse((0, 0), (15, 0), 0.8)
    document.modelspace().add_blockref("cam", (3, 0), {"rotation": 90, "xscale": 2, "yscale": 2})
    points = 3 + 24 * np.cos(DENSE) + 30j * np.sin(DENSE)
    assert miss(copy_of(saved(document, tmp_path)), points, FOLLOWERS["roller"]) < 0.001


def test_a_spline(tmp_path):
    document = drawing()
    poles = [(one.real, one.imag, 0) for one in egg(turn(12))]
    # Periodic and rational.
    tool = ezdxf.math.closed_uniform_bspline(poles, weights=[1, 1.1, 1] * 4)
    document.modelspace().add_spline().apply_construction_tool(tool)
    places = np.linspace(tool.knots()[3], tool.knots()[-4], 5000)
    points = np.array([complex(one.x, one.y) for one in tool.points(places)])
    cam = copy_of(saved(document, tmp_path))
    assert miss(cam, points, FOLLOWERS["roller"]) < 0.001
    assert not findings(cam)


def test_short_lines_are_chords_of_a_curve(tmp_path):
    document = drawing()
    document.modelspace().add_polyline2d(
        [(one.real, one.imag) for one in egg(turn(72))], close=True
    )
    cam = copy_of(saved(document, tmp_path))
    assert miss(cam, egg(DENSE), FOLLOWERS["roller"]) < 0.001
    assert list(findings(cam)) == ["outline_chords"]


def remedies(path, cause):
    with pytest.raises(InputError, match=cause) as caught:
        copy_of(path).check()
    return caught.value.remedies


def test_two_loops_that_may_be_the_cam_are_both_offered(tmp_path):
    document = drawing()
    tangent_cam(document.modelspace())
    document.modelspace().add_circle((2, 0), 40, {"layer": "Pitch"})
    path = saved(document, tmp_path)
    assert remedies(path, "2 of its loops") == [{"motion.loop": 1}, {"motion.loop": 2}]
    for keys, stroke in (({"loop": 2}, 10), ({"layer": "pitch"}, 4)):
        cam = copy_of(path, {"type": "translating_flat"}, keys)
        assert cam.check().figures["stroke"] == pytest.approx(stroke)


@pytest.mark.parametrize("place", [[2, 1], [200, 100]])
def test_a_bore_off_the_origin_is_offered_as_the_axis(tmp_path, place):
    document = drawing()
    tangent_cam(document.modelspace(), *place)
    document.modelspace().add_circle(place, 6)
    assert remedies(saved(document, tmp_path), "center")[0] == {"motion.center": place}


def test_a_gap_in_the_edge_does_not_make_the_bore_the_cam(tmp_path):
    document = drawing()
    tangent_cam(document.modelspace())[2].translate(0, 0.05, 0)
    document.modelspace().add_lwpolyline([(6, 3, 4.236068), (6, -3)], "xyb", close=True)
    remedies(saved(document, tmp_path), "a gap of 0.05 ")


def test_a_wrong_unit_and_a_damaged_file(tmp_path):
    document = drawing(units=6)
    tangent_cam(document.modelspace())
    path = saved(document, tmp_path)
    assert remedies(path, "read in m,") == [{"motion.file_unit": "mm"}]
    path.write_text("x,y\n1,2\n")
    remedies(path, "cannot be read as a DXF")


def test_spaces_at_the_ends_of_lines(tmp_path):
    document = drawing()
    tangent_cam(document.modelspace())
    path = saved(document, tmp_path)
    path.write_text(path.read_text().replace("\n", "  \n"))
    assert copy_of(path).check().figures["base_radius"] == pytest.approx(20)
