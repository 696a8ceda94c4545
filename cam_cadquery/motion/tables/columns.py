"""Two columns of numbers out of a text file, however it was typed or exported."""

from __future__ import annotations

import difflib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.dotted import plain_name
from ...core.errors import InputError
from ...core.numerics import Array
from ...core.schema import suggestion
from ...core.text import read_text, same_bytes
from ...core.units import MILLIMETRES
from ..lobe import Remark
from .cells import CELL, HEADING_UNIT, PLAIN, Split, best_split, cells_of, lift_unit

LARGEST_FILE = 20 * 10**6
MOST_ROWS = 500_000
_LONGEST_LINE = 2000

Column = int | str | None

_SHARES = re.compile(
    r"%|per ?cent|\bpct\b|prozent|fraction|share|normali[sz]ed|\bratio\b|relative"
    r"|/ ?(?:\w*max|[hl]\b)",
    re.I,
)


@dataclass(frozen=True)
class Columns:
    angles: Array
    lifts: Array
    lines: Array
    """The line of the file that each row came from."""
    lift_unit: str | None
    """As the file itself gives it, in a heading or after the numbers."""
    angle_heading: str
    remarks: list[Remark]
    lift_heading: str = ""
    shares: bool = False
    """Whether the file gives its lifts as percentages or shares of the peak."""
    radians: bool = False
    """Whether the file says that its angles are."""
    numbers: tuple[int, int] = (1, 2)
    """Of the angle's column and the lift's, from 1."""


def headings_of(lines: list[str], split: Split, count: int) -> list[str]:
    """The names of the columns, from the lines above the data. A line of units joins its names."""
    found: list[list[str]] = []
    for line in lines:
        line = line.lstrip("#%!/* ")
        for cells in (
            split(line),
            re.split(r"\s{2,}|\t", line.strip()),
            re.split(r"\s+(?![(\[%])", line.strip()),
        ):
            names = [cell.strip(" \t\"'") for cell in cells]
            if len(names) >= count and not any(names[count:]) and sum(map(bool, names)) >= 2:
                found.append(names[:count])
                break
    if len(found) > 1 and any(
        HEADING_UNIT.fullmatch(name) or name.strip("()[]") == "%" for name in found[-1]
    ):
        return [f"{name} ({unit.strip('()[]')})" for name, unit in zip(*found[-2:], strict=True)]
    return found[-1] if found else []


def _chosen(key: str, choice: int | str, headings: list[str], numeric: list[int]) -> int:
    if isinstance(choice, str):
        names = [plain_name(heading) for heading in headings]
        bare = [plain_name(re.sub(r"[(\[].*", "", heading)) for heading in headings]
        for known in (names, bare):
            if known.count(plain_name(choice)) == 1:
                return known.index(plain_name(choice))
        # The design and the table may each have been read in another code page.
        alike = [
            index
            for index, heading in enumerate(headings)
            if any(same_bytes(choice, one) for one in (heading, re.sub(r" *[(\[].*", "", heading)))
        ]
        if len(alike) == 1:
            return alike[0]
        way_out = suggestion(choice, headings) if headings else "It has no headings."
        raise InputError(
            f'no one column is named "{choice}". {way_out} Or give {key} as a number.'
        ).guessing(
            *({f"motion.{key}": one} for one in difflib.get_close_matches(choice, headings, 1))
        )
    if choice - 1 not in numeric:
        options = ", ".join(str(index + 1) for index in numeric)
        raise InputError(f"column {choice} holds no numbers. Set {key} to one of: {options}.")
    return choice - 1


def _numeric_columns(rows: list[list[str]]) -> tuple[list[int], int]:
    """The columns that hold numbers, and how many columns there are."""
    sample = rows[:: max(1, len(rows) // 2000)]
    found = [[index for index, cell in enumerate(row) if CELL.fullmatch(cell)] for row in sample]
    counts = Counter(index for row in found if len(row) >= 2 for index in row)
    numeric = sorted(index for index in counts if counts[index] >= max(counts.values()) / 10)
    if len(numeric) < 2:
        raise InputError("no two columns of numbers were found. Give one angle and lift on a line.")
    used = Counter(
        max(index for index, cell in enumerate(row) if cell)
        for row, numbers in zip(sample, found, strict=True)
        if len(numbers) >= 2
    )
    return numeric, max(used.most_common(1)[0][0], numeric[-1]) + 1


def _lines(path: Path) -> list[str]:
    text = read_text(path, LARGEST_FILE)
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"it has more than the limit of {MOST_ROWS:,} lines. Keep every tenth.")
    lines = (text if text.isascii() else text.translate(PLAIN)).split("\n")
    if len(longest := max(lines, key=len)) > _LONGEST_LINE:
        raise InputError(
            f"line {lines.index(longest) + 1} is longer than {_LONGEST_LINE} characters. "
            "Give one angle and lift on a line."
        )
    return lines


def read_columns(
    path: Path,
    angle_column: Column,
    lift_column: Column,
    kind: str | None,
    skipped: Sequence[int] = (),
) -> Columns:
    """`kind` is cam or crank, to choose between headings that name both.

    The lines that are `skipped` need not be numbers. Those that are, are still returned.
    """
    lines = _lines(path)
    split = best_split(lines)
    rows = [cells_of(line, split) for line in lines]
    packed = [[cell for cell in row if cell] for row in rows]
    by_number = isinstance(angle_column, int) or isinstance(lift_column, int)
    if not by_number and all(len(row) <= 2 or not CELL.fullmatch(row[0]) for row in packed):
        # Two columns, lined up with as many tabs as it took.
        rows = [short if len(short) == 2 else row for short, row in zip(packed, rows, strict=True)]
    numeric, count = _numeric_columns(rows)

    def is_data(row: list[str]) -> bool:
        return len(row) > numeric[1] and all(CELL.fullmatch(row[index]) for index in numeric[:2])

    first = next((number for number, row in enumerate(rows) if is_data(row)), 0)
    headings = headings_of(lines[max(0, first - 5) : first], split, count)
    choices = {"angle_column": angle_column, "lift_column": lift_column}
    picked = {key: _chosen(key, one, headings, numeric) for key, one in choices.items() if one}
    for key, words in (
        ("lift_column", "lift"),
        ("angle_column", kind or "crank"),
        ("angle_column", r"angle|crank|\bdeg"),
    ):
        named = [one for one in numeric if headings and re.search(words, headings[one], re.I)]
        if key not in picked and len(named) == 1 and named[0] not in picked.values():
            picked[key] = named[0]
    left = iter(index for index in numeric if index not in picked.values())
    angle, lift = (picked[key] if key in picked else next(left) for key in choices)
    if angle == lift:
        raise InputError("angle_column and lift_column are the same column. Change one.")

    remarks = []
    if len(numeric) > 2 and not (lift_column and "angle_column" in picked):
        names = [f' ("{headings[index]}")' if headings else "" for index in (angle, lift)]
        message = (
            f"the table has {len(numeric)} columns of numbers. Column {angle + 1}{names[0]} was "
            f"read as the angle and {lift + 1}{names[1]} as the lift. "
            "Set angle_column and lift_column, by name or number."
        )
        # Another lift, such as the exhaust's beside the intake's, is another reading.
        others = [one for one in numeric if headings and re.search("lift", headings[one], re.I)]
        guesses = [
            {"motion.angle_column": angle + 1, "motion.lift_column": one + 1}
            for one in dict.fromkeys([lift] if lift_column else [lift, *others])
        ]
        remarks.append(Remark("table_columns", message, guesses))
    values, suffixes, radians = _values(rows, lines, angle, lift, skipped)
    lifts, unit = _in_one_unit(values[2], suffixes)
    angle_heading, lift_heading = (headings[one] if headings else "" for one in (angle, lift))
    unit = unit or _unit_above(lift_heading, " ".join(lines[max(0, first - 5) : first]))
    return Columns(
        angles=values[1],
        lifts=lifts,
        lines=values[0].astype(int),
        lift_unit=None if unit == "%" else unit,
        angle_heading=angle_heading,
        remarks=remarks,
        lift_heading=lift_heading,
        shares=unit == "%",
        radians=radians or bool(re.search(r"(?<![a-z])rad(?:ians?)?\b", angle_heading, re.I)),
        numbers=(angle + 1, lift + 1),
    )


def _unit_above(heading: str, titles: str) -> str | None:
    """The lifts' unit by their heading, or else by any of the lines above them."""
    if (unit := HEADING_UNIT.search(heading)) and "%" not in heading:
        return lift_unit(unit[1])
    if _SHARES.search(heading):
        return "%"
    if word := re.search(r"\b(inches|metres|meters|microns)\b", titles.lower()):
        return lift_unit(word[1]) or "m"
    return "%" if re.search(r"lift[ (\[]*(?:in |as )?(?:%|per ?cent)", titles, re.I) else None


def _in_one_unit(lifts: Array, suffixes: list[str]) -> tuple[Array, str | None]:
    """The lifts, and their unit by what is written after each. Mixed lengths become millimetres."""
    meanings = {suffix: lift_unit(suffix) for suffix in set(suffixes)}
    units = {unit for unit in meanings.values() if unit}
    bare = np.array([not meanings[suffix] for suffix in suffixes]) & (lifts != 0)
    if bare.sum() > np.count_nonzero(lifts) / 2 and units - {"mm"}:
        raise InputError("only a few of the lifts carry a unit. Remove it, and set lift_unit.")
    if len(units) < 2:
        return lifts, next(iter(units), None)
    if bare.any() or "%" in units:
        raise InputError(f"the lifts mix the units {' and '.join(sorted(units))}. Keep to one.")
    return lifts * [MILLIMETRES[meanings[suffix] or "mm"] for suffix in suffixes], "mm"


def _values(
    rows: list[list[str]], lines: list[str], angle: int, lift: int, skipped: Sequence[int]
) -> tuple[Array, list[str], bool]:
    """Line numbers, angles and lifts, as three rows; what follows each lift; and if in radians."""
    found: list[tuple[float, ...]] = []
    suffixes, doubtful, radians = [], [], False
    for number, row in enumerate(rows, 1):
        cells = [row[index] if index < len(row) else "" for index in (angle, lift)]
        first, second = map(CELL.fullmatch, cells)
        if first and second:
            texts = (one[1].replace(",", ".").lower().replace("d", "e") for one in (first, second))
            found.append((number, *map(float, texts)))
            suffixes.append(second[2] or "")
            radians |= first[2] == "rad"
        elif found and number not in skipped and _looks_like_a_row(cells, row):
            doubtful.append(number)
    # Only among the data: above and below it, such a line is a title or a footer.
    if doubtful := [number for number in doubtful if number < found[-1][0]]:
        error = InputError(
            f"line {doubtful[0]} is not two numbers: {lines[doubtful[0] - 1].strip():.80}\n"
            "Mend it, or start it with # to leave it out."
        )
        few = len(doubtful) <= min(20, len(found) / 20)
        raise error.guessing({"motion.skip_lines": [*skipped, *doubtful]}) if few else error
    if len(found) < 5:
        raise InputError(f"it has only {len(found)} rows of numbers. A lobe needs at least 5.")
    values = np.array(found).T
    if (wild := (abs(values[1:]) > 1e9).any(axis=0)).any():
        raise InputError(f"line {values[0, wild][0]:.0f} holds a number above 1e9. Mend it.")
    return values, suffixes, radians


def _looks_like_a_row(cells: list[str], row: list[str]) -> bool:
    """Whether a line that could not be read was meant as data. An empty cell is no mistake."""
    junk = [cell for cell in cells if cell and not CELL.fullmatch(cell)]
    if not junk:
        return False
    return bool(re.match(r"[-+.]?\d", cells[0])) or (
        len(row) <= 3 and len(junk) == 1 and all(cells)
    )
