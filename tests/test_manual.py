"""Every snippet of the manual runs, and every link leads somewhere."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

import cam_cadquery
from tests.samples import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SNIPPET = re.compile(r"^```(toml|python|sh) ?(\S*)\n(.*?)^```", re.M | re.S)


def text(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if SNIPPET.search(text(page))], ids=lambda page: page.stem
)
def test_snippets(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for language, name, snippet in SNIPPET.findall(text(page)):
        if name:
            (tmp_path / name).write_text(snippet, encoding="utf-8")
        elif language == "toml":
            (tmp_path / "snippet.toml").write_text(snippet, encoding="utf-8")
            design = cam_cadquery.load(tmp_path / "snippet.toml")
            assert getattr(design, "trim", False) or not design.check().findings
            assert design.solid().isValid()
        elif language == "python":
            subprocess.run([sys.executable, "-c", snippet], cwd=tmp_path, check=True)
        elif snippet.startswith("cam-cadquery"):
            command, _, target = snippet.strip().partition(" > ")
            result = run(*shlex.split(command)[1:], cwd=tmp_path)
            assert result.returncode == 0, result.stderr
            assert "leaked" not in result.stderr
            (tmp_path / (target or "output")).write_text(result.stdout, encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target).lower().replace("'", ""), re.M)
            assert anchor in [heading.replace(" ", "-") for heading in headings]


def test_every_public_name_and_key_is_in_the_manual():
    manual = " ".join(map(text, PAGES))
    for name in cam_cadquery.__all__:
        for word in (name, *getattr(getattr(cam_cadquery, name), "model_fields", ())):
            assert re.search(rf"`[^`\n]*\b{word}\b[^`\n]*`", manual), word
