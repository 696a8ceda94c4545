"""Renders the jobs' pictures from their own pages: xvfb-run python docs/pictures.py

It needs the test extra and Chromium.
"""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import cadquery as cq
from gallery import HERE, mechanism, render, tile
from playwright.sync_api import sync_playwright

from cam_cadquery import load

MECHANISMS = {"indexer": "indexer", "automaton": "hammer", "shift-drum": "drum", "copying": "copy"}
# For each picture: the page that it shows, and the element of that.
PAGES = {
    "cutting": ("plate/plate.html", ".sheet"),
    "reducer": ("reducer/reducer.html", ".sheet"),
    "packaging": ("timing.html", ".sheet"),
    "simulating": ("disk_oscillating_roller/disk_oscillating_roller_simulation.html", "#plots"),
}


def follow(job: str) -> None:
    text = (HERE / "jobs" / f"{job}.md").read_text("utf-8")
    for language, name, snippet in re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", text, re.M | re.S):
        command, _, target = snippet.strip().partition(" > ")
        if name:
            Path(name).write_text(snippet, "utf-8")
        elif language == "python":
            exec(snippet, {})
        elif language == "sh":
            arguments = [sys.executable, "-m", "cam_cadquery", *shlex.split(command)[1:]]
            Path(target or "output").write_bytes(subprocess.check_output(arguments))


def picture(name: str) -> Path:
    return HERE / "images" / f"{name}.png"


def solids() -> None:
    for job, design in MECHANISMS.items():
        follow(job)
        render([mechanism(Path(f"{design}.toml"))], picture(job))
    follow("first-cam")
    scene = load("lift.toml").assembly()
    scene.objects["cam"].obj = cq.importers.importStep("with_hub.step").val()
    render([tile(scene, flat=True)], picture("first-cam"))
    shaft = runpy.run_path("examples/camshaft.py")["result"].rotate((0, 0, 0), (0, 1, 0), 90)
    scene = cq.Assembly(shaft, color=cq.Color(0.62, 0.68, 0.76))
    render([tile(scene, flat=False)], picture("camshaft"))


def pages() -> None:
    with sync_playwright() as playwright:
        program, flags = shutil.which("chromium"), ["--enable-unsafe-swiftshader"]
        page = playwright.chromium.launch(executable_path=program, args=flags).new_page()
        for job, (path, element) in PAGES.items():
            follow(job)
            page.goto(Path("stl_out", path).resolve().as_uri())
            page.wait_for_timeout(3000)
            page.locator(element).screenshot(path=picture(job))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(shutil.copytree(HERE.parent / "examples", Path(folder, "examples")).parent)
        solids()
        pages()
