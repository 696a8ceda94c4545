import re

import pytest

from cam_cadquery import DesignError
from tests.fit import placed_parts
from tests.samples import cycloid, disk, example, rise_and_fall, run, valve

UNDERCUT = disk(base_radius=8, motion=rise_and_fall(40, 15, "cycloidal"))
BUTTONS = ["Download", "Zoom", "Pan", "Zoom in", "Zoom out", "Reset axes"]
# What is cut off or covered, as a list of sentences.
LAYOUT_FAULTS = """() => {
  const faults = [], root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) faults.push(`the page is ${root.scrollWidth} wide`);
  const within = (a, b) => a.left > b.left - 1 && a.right < b.right + 1
    && a.top > b.top - 1 && a.bottom < b.bottom + 1;
  const meet = (a, b) => Math.min(a.right, b.right) > Math.max(a.left, b.left) + 1
    && Math.min(a.bottom, b.bottom) > Math.max(a.top, b.top) + 1;
  const box = (element) => element.getBoundingClientRect();
  for (const plot of document.querySelectorAll(".plot")) {
    const items = [...plot.querySelectorAll(
      ".gtitle, .xtitle, .xtick text, .ytick text, .legendtext, .modebar-group, .nsewdrag"
    )];
    const name = (item) => item.textContent || item.getAttribute("class");
    const area = box(plot.querySelector(".nsewdrag"));
    if (area.height < 120 || area.width < 200) faults.push(`${plot.id} is squeezed`);
    items.forEach((item, index) => {
      const frames = [plot, item.closest(".legend")?.querySelector(".bg") ?? plot];
      if (!frames.every((frame) => within(box(item), box(frame))))
        faults.push(`${plot.id}: ${name(item)} is clipped`);
      for (const other of items.slice(0, index).filter((one) => meet(box(one), box(item))))
        faults.push(`${plot.id}: ${name(item)} overlaps ${name(other)}`);
    });
  }
  return faults;
}"""


@pytest.fixture
def opened(page, tmp_path):
    def open_report(design, name="part"):
        (path,) = design.export(name, tmp_path, "report")
        assert path.stat().st_size < 10**7
        page.goto(path.as_uri())
        return page

    return open_report


@pytest.fixture(scope="module")
def simulation(tmp_path_factory):
    """With a second part, which makes the longest legend."""
    folder = tmp_path_factory.mktemp("simulation")
    disk().save(folder / "part.toml")
    (part,) = disk().export("other", folder, "stl")
    run("simulate", "part.toml", "--against", part, cwd=folder)
    return (folder / "stl_out" / "part" / "part_simulation.html").as_uri()


@pytest.fixture
def shown(request, page, opened):
    if request.param == "simulation":
        page.goto(request.getfixturevalue("simulation"))
        return page
    if request.param == "failed":
        return opened(UNDERCUT, "long_name_" * 6)
    return opened(example(request.param))


@pytest.mark.parametrize(
    ("design", "part"),
    [(disk(), "roller"), (disk("arm"), "roller"), (cycloid(ring="rotating"), "ring_pin_3")],
)
def test_the_slider_moves_a_flat_follower_to_its_place(opened, design, part):
    page = opened(design)
    for angle in (75, 260):
        page.fill("#angle", str(angle))
        drawn = page.locator(f"[data-part={part}]").evaluate(
            """(path) => {
              const { x, y, width, height } = path.getBBox();
              const { a, b, c, d, e, f } = path.transform.baseVal[0].matrix;
              const [u, v] = [x + width / 2, y + height / 2];
              return [a * u + c * v + e, b * u + d * v + f];
            }"""
        )
        wanted = placed_parts(design.assembly(angle))[part].Center().toTuple()
        assert drawn == pytest.approx(wanted[:2], abs=0.02)


def wait_until(page, condition, timeout=30_000):
    """Playwright's own waiting evaluates text inside the page, which the page's policy forbids."""
    for _ in range(timeout // 50):
        if page.evaluate(condition):
            return
        page.wait_for_timeout(50)
    pytest.fail(f"it never came true: {condition}")


def test_a_spatial_report_moves_plays_and_turns(opened):
    design = example("globoidal_tool_changer")
    page = opened(design)

    def picture():
        return page.locator("canvas").evaluate("(canvas) => canvas.toDataURL()")

    pictures = [picture()]
    page.fill("#angle", "170")
    pictures.append(picture())
    start, wanted = (placed_parts(design.assembly(at))["roller_2"].Center() for at in (0, 170))
    moved = page.evaluate(
        "([x, y, z]) => placements(angle)[1].transformPoint({ x, y, z }).toJSON()",
        list(start.toTuple()),
    )
    assert [moved[axis] for axis in "xyz"] == pytest.approx(wanted.toTuple(), abs=1e-3)
    page.drag_and_drop("canvas", "canvas", target_position={"x": 50, "y": 50})
    assert len({*pictures, picture()}) == 3
    page.click("#play")
    wait_until(page, "angle > 171")


def test_a_design_that_fails_has_its_bad_stretch_marked(opened):
    page = opened(UNDERCUT)
    assert page.inner_text("#verdict") == "The cam cannot work"
    assert page.locator("#view path.bad").count()
    assert page.locator("#plot-travel .shapelayer path").count()
    with pytest.raises(DesignError):
        UNDERCUT.export("part")


@pytest.mark.parametrize(
    "design",
    [
        disk("arm", base_radius=500),
        disk(motion=rise_and_fall(90, 5, "constant_velocity")),
        valve(example("valve_drrd").motion.replace(nose_acceleration=1)),
        cycloid(eccentricity=9),
        cycloid(bore=200, discs=2),
        example("barrel_slide").replace(radius=5),
        example("globoidal_indexer").replace(length=8),
    ],
)
def test_any_failure_has_a_report(opened, design):
    assert opened(design).locator(".finding.error").count()


def test_a_name_with_markup_stays_text(opened):
    name = "=<img src=x onerror=alert(1)><!--"
    page = opened(disk(), name)
    assert page.inner_text("h1") == page.title() == name
    assert not page.locator("img").count()


def test_plots_in_python_and_in_a_notebook():
    assert {"jerk", "envelope", "contact_stress"} < set(example("valve_drrd").plots())
    plots = example("valve_from_table").plots()
    assert 0.001 < abs(plots["residual"].data[0].y).max() <= 0.01
    assert plots["pressure_angle"].data[1].y == (30, 30)
    assert disk()._repr_html_().startswith('<iframe srcdoc="&lt;!doctype html&gt;')


@pytest.mark.parametrize("shown", ["valve_drrd", "simulation"], indirect=True)
def test_no_control_leaves_the_page(shown):
    address, downloads = shown.url, []
    shown.on("download", lambda download: downloads.append(download))
    # Plotly's notes lie over the toolbars, and each click would wait for them to fade.
    shown.add_style_tag(content=".plotly-notifier { display: none }")
    for plot in shown.locator(".plot").all():
        labels = plot.locator(".modebar-btn").evaluate_all(
            "(buttons) => buttons.map((one) => one.dataset.title.replace(/ plot as.*/, ''))"
        )
        assert labels == BUTTONS
        download, *others = plot.locator(".modebar-btn").all()
        with shown.expect_download():
            download.click()
        for control in others + plot.locator(".legendtoggle").all():
            control.click()
    for control in shown.locator("#controls :is(button, input)").all():
        control.click()
    assert not shown.locator("a[*|href], form, iframe").count()
    assert shown.url == address
    assert len(downloads) == shown.locator(".plot").count()
    assert all(one.path().read_bytes().startswith(b"\x89PNG") for one in downloads)


def test_the_browser_itself_refuses_a_request(opened, complaints):
    page = opened(disk())
    with page.expect_console_message(lambda message: "Content Security Policy" in message.text):
        page.evaluate("fetch(location.href).catch(() => {})")
    assert "default-src 'none'" in complaints[0]
    complaints.clear()


@pytest.mark.parametrize(
    "shown",
    [
        "disk_translating_roller",
        "valve_drrd",
        "valve_from_table",
        "cycloid_two_discs",
        "globoidal_indexer",
        "failed",
        "simulation",
    ],
    indirect=True,
)
def test_nothing_is_clipped_or_covered_at_any_width(shown):
    # 821 is the narrowest page with two columns.
    for width in (1280, 821, 360):
        shown.set_viewport_size({"width": width, "height": 800})
        shown.reload()
        assert shown.evaluate(LAYOUT_FAULTS) == [], width


def test_the_cursor_keeps_to_its_angle_when_the_page_narrows(opened):
    page = opened(disk())
    page.fill("#angle", "120")
    page.set_viewport_size({"width": 360, "height": 800})
    wait_until(
        page,
        """() => [...document.querySelectorAll(".cursor")].every((cursor) => {
          const line = cursor.getBoundingClientRect();
          const area = cursor.parentNode.querySelector(".nsewdrag").getBoundingClientRect();
          return area.width < 360 && Math.abs(line.left - area.left - area.width / 3) < 1
            && Math.abs(line.bottom - area.bottom) < 1;
        })""",
        timeout=10_000,
    )


def test_a_report_works_in_a_notebooks_frame(page, tmp_path):
    (path := tmp_path / "notebook.html").write_text(example("barrel_slide")._repr_html_(), "utf-8")
    page.goto(path.as_uri())
    frame = page.frame_locator("iframe")
    assert frame.locator("#view canvas").count()
    with page.expect_download():
        frame.locator(".modebar-btn").first.click()


def test_a_figure_shown_on_its_own_has_no_button_to_upload_it(page, tmp_path):
    disk().plots()["travel"].write_html(path := tmp_path / "figure.html")
    page.goto(path.as_uri())
    labels = page.locator(".modebar-btn").evaluate_all(
        "(all) => all.map((one) => one.dataset.title)"
    )
    assert "Pan" in labels
    assert not re.search("share|cloud|studio", str(labels), re.IGNORECASE)


@pytest.mark.parametrize(
    ("follower", "units", "unit"),
    [("roller", "mm", " mm"), ("roller", "in", " in"), ("arm", "in", "°")],
)
def test_the_readout_gives_the_travel_in_the_designs_units(opened, follower, units, unit):
    """A cycloidal rise of 10 has made 10 (1/4 − 1/2π) at a quarter of its span."""
    page = opened(disk(follower, units=units, motion=rise_and_fall(120, 10, "cycloidal")))
    for angle, travel in ((30, "0.908"), (60, "5.000"), (150, "10.000"), (210, "9.092")):
        page.fill("#angle", str(angle))
        shown = page.locator("#readout").evaluate("(readout) => readout.value")
        assert shown == f"{angle}.0°: travel {travel}{unit}"


def test_the_readout_of_a_gear_gives_its_outputs_turn(opened):
    """Twelve pins in a fixed ring give a ratio of −1/11."""
    page = opened(cycloid())
    page.fill("#angle", "275")
    shown = page.locator("#readout").evaluate("(readout) => readout.value")
    assert shown == "275.0°: travel -25.000°"
