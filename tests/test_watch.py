"""build --watch, as an editor and an open report meet it."""

import queue
import shutil
import signal
import subprocess
import sys
import threading

import pytest

from tests.fit import read_step
from tests.samples import ROOT, example_path


@pytest.fixture
def watching(tmp_path):
    """Starts a watch, and gives what waits for its next line that holds some words."""
    (folder := tmp_path / "designs").mkdir()
    shutil.copy(example_path("valve_from_table"), folder / "cam.toml")
    shutil.copy(ROOT / "examples" / "valve_lift.csv", folder)
    command = [sys.executable, "-m", "cam_cadquery", "build", folder, "--watch", "--out", tmp_path]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    lines = queue.Queue()
    threading.Thread(target=lambda: [*map(lines.put, process.stdout)], daemon=True).start()

    def until(words):
        while words not in (line := lines.get(timeout=60)):
            assert "Traceback" not in line
        return line

    yield process, until
    process.kill()


def test_a_session(watching, page, complaints, tmp_path):
    (process, until), design = watching, tmp_path / "designs" / "cam.toml"
    step, report, text = (
        tmp_path / "cam" / "cam.step",
        tmp_path / "cam" / "cam.html",
        design.read_text(),
    )
    until("wrote")
    page.goto(report.as_uri())

    # An editor that writes another file, and renames it.
    (tmp_path / "swap").write_text(text.replace("\nwidth = ", "\nwidth = 1"))
    (tmp_path / "swap").replace(design)
    until("wrote")
    assert read_step(good := step.read_bytes()).BoundingBox().zlen > 100
    page.locator("#values", has_text="width = 11").wait_for()

    design.write_text(text + "\nbore = [")
    until("error")
    page.locator("#stale").wait_for()
    assert step.read_bytes() == good

    design.write_text(text)
    until("wrote")
    page.locator("#stale").wait_for(state="detached")
    before = (tmp_path / "cam" / "cam.csv").read_bytes()
    table = design.with_name("valve_lift.csv")
    heading, *rows = [row for row in table.read_text().splitlines() if not row.startswith("#")]
    halved = (f"{row.split(',')[0]},{float(row.split(',')[1]) / 2}" for row in rows)
    table.write_text("\n".join([heading, *halved]))
    until("wrote")
    assert (tmp_path / "cam" / "cam.csv").read_bytes() != before

    page.close()
    # The page may have looked for its script just as that was replaced.
    complaints[:] = [one for one in complaints if "ERR_FILE_NOT_FOUND" not in str(one)]
    process.send_signal(signal.SIGINT)
    assert process.wait(30) == 0
    assert (
        ".watch.js" not in report.read_text("utf-8")
        and not (tmp_path / "cam" / ".watch.js").exists()
    )
