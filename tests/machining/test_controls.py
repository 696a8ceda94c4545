"""Each control's rules, held against the text of programs."""

import re

import numpy as np
import pytest

from tests.machining import simulator
from tests.machining.designs import machined, programs, with_cutter
from tests.samples import disk

NAMES = ["a) G0 Z-50 (b", "x\nG0 Z-50", "MSG, hello", "50% ; O12 : !?~", "Nocke ü 凸轮", "n" * 200]


def flat(controller):
    """A trimmed cam under a flat face has arcs, corners and stretches that are all but straight."""
    return programs(machined("parallel_indexer", 6, controller=controller, step_down=9))[0].text


def rotary(controller):
    return programs(machined("barrel_slide", 6, controller=controller, step_down=9))[0].text


def blocks(text):
    return [bare for line in text.splitlines() if (bare := re.sub(r"\(.*\)", "", line).strip())]


def arcs(text):
    """Both radii and the sweep of each."""
    at = 0j
    for block in blocks(text):
        words = {letter: float(value) for letter, value in re.findall(r"([A-Z])(-?[\d.]+)", block)}
        end = complex(words.get("X", at.real), words.get("Y", at.imag))
        if words.get("G") in (2, 3):
            centre = at + complex(words["I"], words["J"])
            turn = np.angle((end - centre) / (at - centre), deg=True) * (2 * words["G"] - 5)
            yield abs(at - centre), abs(end - centre), turn % 360 or 360
        at = end


EVERY = [(flat, one) for one in ("linuxcnc", "fanuc", "grbl")] + [
    (rotary, "linuxcnc"),
    (rotary, "fanuc"),
]


@pytest.mark.parametrize(("make", "controller"), EVERY)
def test_every_program_is_safe(make, controller):
    text = make(controller)
    lines = blocks(text)
    moving = [row for row, line in enumerate(lines) if re.search("[XYZ]", line)]
    assert {"G17", "G21", "G40", "G80", "G90", "G94", "G54"} <= set(
        " ".join(lines[: moving[0]]).split()
    )
    first, last = (re.fullmatch(r"G0 (?:G43 H1 )?Z([\d.]+)", lines[moving[at]]) for at in (0, -1))
    assert float(first[1]) == float(last[1]) == (10 if make is flat else 50)
    assert lines.index("S4000 M3") < min(row for row, line in enumerate(lines) if "G1 " in line)
    assert lines[moving[-1] + 1] == "M5"
    assert not re.search(r"\d[eE]|\([^)]*\(", "\n".join(lines))
    header = " ".join(re.findall(r"\((.*)\)", text)).lower()
    for words in (
        "simulation only",
        "no part has been cut",
        "fixtures are not",
        "in the air first",
    ):
        assert words in header
    top = 0 if make is flat else 40
    assert all(move.feed or move.poses[:, 2].min() > top for move in simulator.moves(text))


@pytest.mark.parametrize("controller", ["linuxcnc", "fanuc", "grbl"])
@pytest.mark.parametrize("name", NAMES)
def test_a_name_stays_a_comment(name, controller):
    design = machined("disk_translating_flat", 8, controller=controller, step_down=20)
    text, plain = programs(design, name)[0].text, programs(design)[0].text
    assert blocks(text) == blocks(plain)
    (title,) = set(text.splitlines()) - set(plain.splitlines())
    assert re.fullmatch(r"(O1001 )?\((Part|PART) [\w .,+=/-]{1,60}\)", title, re.A)


def test_fanuc():
    straight = disk(
        "flat", motion=[{"span": 180, "move": 1}, {"span": 180, "move": -1}], base_radius=1200
    )
    large = programs(with_cutter(straight, 20, controller="fanuc", step_down=20))[0].text
    for text in (flat("fanuc"), rotary("fanuc"), large):
        lines = text.splitlines()
        assert (
            lines[0] == lines[-1] == "%" and re.match(r"O\d{4} ", lines[1]) and lines[-2] == "M30"
        )
        assert text == text.upper()
        numbers = re.findall(r"[XYZABIJF](\S+)", "\n".join(blocks(text)))
        assert all(re.fullmatch(r"-?\d+\.\d{0,3}", number) for number in numbers)
        assert all(radius <= 1000 and sweep <= 180 for radius, _, sweep in arcs(text))
    for stretch in re.findall(r"(?s)G93 (.*?)\nG94", rotary("fanuc")):
        for line in stretch.splitlines():
            assert float(re.fullmatch(r"G1 .* F(\S+)", line)[1]) <= 9999.999
    turns = np.array(re.findall(r" A(\S+)", "\n".join(blocks(rotary("fanuc")))), float)
    assert np.ptp(turns) > 360 and abs(np.diff(turns)).max() < 180


def test_grbl():
    text = flat("grbl")
    assert "%" not in text and max(map(len, text.splitlines())) <= 79
    codes = set(re.findall(r"[GM][\d.]+", "\n".join(blocks(text))))
    assert all(re.fullmatch("G([0-4]|17|21|40|54|80|90|94)|M[235]", code) for code in codes)
    assert not re.search("[ABHT]", "\n".join(blocks(text)))
    radii = np.array(list(arcs(text)))
    assert len(radii) > 100 and abs(radii[:, 0] - radii[:, 1]).max() < 0.005


def test_linuxcnc():
    text = rotary("linuxcnc")
    assert "G64 P0.001 Q0" in text
    stretches = re.findall(r"(?s)G93 (.*?)\n(G94[^\n]*)", text)
    assert len(stretches) == 2
    for stretch, after in stretches:
        assert all(" F" in line for line in stretch.splitlines())
        assert after == "G94 F300"


def test_a_pivot_replaces_the_tool_length():
    text = programs(machined("barrel_slide", 16.04, pivot_length=100, tool_number=7))[0].text
    assert "T7 M6" in text and "G43" not in text and "G0 Z150\n" in text
