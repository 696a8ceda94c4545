"""The page and the files that go with a part."""

import numpy as np
import pytest

from tests.inspection.scans import design_of, on_flank, with_bump


def test_the_report(page, tmp_path):
    cam = design_of("disk_offset_asymmetric")
    point, normal, angle = on_flank(cam)
    part = tmp_path / "<img src=x onerror=alert(1)>.step"
    with_bump(cam.solid(), point, normal).exportStep(str(part))
    cam.verify(part, 0.005, report=tmp_path / "a.html")
    page.goto((tmp_path / "a.html").as_uri())
    assert page.inner_text("h1") == part.name
    assert page.inner_text("#verdict") == "Does not fit within 0.005 mm"
    page.wait_for_selector("#plot-map canvas")
    assert page.locator("#plots .plot .scatterlayer").count() == 3
    assert not page.locator(".no-webgl").count()
    # The one red cell is at the bump.
    worst = page.evaluate("""() => {
      const {x, y, z, i, intensity} = document.getElementById("plot-map")._fullData[0];
      const peak = Math.max(...intensity), node = i[intensity.indexOf(peak)];
      return [peak, x[node], y[node], z[node]];
    }""")
    assert worst[0] == pytest.approx(0.015, rel=0.01)
    assert worst[1:] == pytest.approx(point, abs=2.5)

    travel = np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)
    assert travel["angle_deg"][travel["travel_error_mm"].argmax()] == angle
    points = np.genfromtxt(tmp_path / "a_points.csv", delimiter=",", names=True, dtype=None)
    *place, deviation, face = points[points["deviation_mm"].argmax()]
    assert (deviation, face) == (pytest.approx(0.015, rel=0.01), "flank")
    assert place == pytest.approx(point, abs=0.1)


def test_a_part_that_cannot_be_judged_has_a_page_that_says_so(page, tmp_path):
    design_of("valve_drrd").verify(np.zeros((1, 3)), report=tmp_path / "a.html")
    page.goto((tmp_path / "a.html").as_uri())
    assert page.inner_text("#verdict") == "Could not be judged"
