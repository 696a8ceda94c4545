"""Points out of a text file, in any spelling that a lift table may have."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path

import numpy as np

from ..core.errors import InputError
from ..core.numerics import Array
from ..core.text import read_text
from ..motion.tables.cells import CELL, HEADING_UNIT, PLAIN, Split, best_split, cells_of, lift_unit
from ..motion.tables.columns import headings_of

_NO_RETURN = re.compile(r"[-+]?(?:nan|inf)", re.I)
_SAMPLE = 300


def _numeric(row: list[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(row) if CELL.fullmatch(cell))


def _row(line: str, split: Split) -> list[str]:
    return [cell for cell in cells_of(line, split) if cell]


def _number(cell: str) -> float:
    found = CELL.fullmatch(cell)
    return float(found[1].replace(",", ".").lower().replace("d", "e")) if found else np.nan


def _columns(numeric: tuple[int, ...], headings: list[str], rows: list[list[str]]) -> list[int]:
    """Those of x, y and z: by their headings, or else the first three after any row number."""
    named = [
        [one for one in numeric if headings and re.search(pattern, headings[one], re.I)]
        for pattern in (rf"(?<![a-z]){axis}(?![a-z])" for axis in "xyz")
    ]
    if all(len(one) == 1 for one in named):
        return [one[0] for one in named]
    if all(named):
        # A measuring machine lists what it was told beside what it found.
        for words in (r"^\W*[xyz]\W*(?:\W\w+\W*)?$", r"act|meas|ist"):
            chosen = [
                [one for one in some if re.search(words, headings[one], re.I)] for some in named
            ]
            if all(len(one) == 1 for one in chosen):
                return [one[0] for one in chosen]
        raise InputError("several columns are named x, y or z. Keep only the measured ones.")
    firsts = np.array([_number(row[numeric[0]]) for row in rows])
    counts = len(numeric) > 3 and (firsts % 1 == 0).all() and (np.diff(firsts) > 0).all()
    return list(numeric[1:4] if counts else numeric[:3])


def _quickly(lines: list[str], columns: list[int], expected: list[float]) -> Array | None:
    """By NumPy, which is 20 times as fast, if one of the plain spellings reads every line."""
    for separator in (None, ",", ";", "\t"):
        plain = lines if separator == "," else (line.replace(",", ".") for line in lines)
        try:
            found = np.loadtxt(plain, delimiter=separator, usecols=columns, ndmin=2)
        except ValueError:
            continue
        if found[0].tolist() == expected:
            return found
    return None


def _slowly(lines: list[str], first: int, split: Split, columns: list[int], count: int) -> Array:
    found, doubtful = [], list[int]()
    for number, line in enumerate(lines[first:], first + 1):
        row = _row(line, split)
        if len(row) > max(columns):
            point = [_number(row[column]) for column in columns]
            if not np.isnan(sum(point)) and len(row) >= count:
                found.append(point)
                if doubtful:
                    # Only among the data: below it, such a line is a footer.
                    raise InputError(
                        f"line {doubtful[0]} is not a point: {lines[doubtful[0] - 1].strip():.80}\n"
                        "Mend it, or start it with # to leave it out."
                    )
                continue
        if len(_numeric(row)) > 1 and not any(map(_NO_RETURN.fullmatch, row)):
            doubtful.append(number)
    return np.array(found)


def _unit(headings: list[str], cells: list[str], titles: list[str]) -> str | None:
    """After the numbers, in the headings, or in a line such as "Units: inch"."""
    spellings = [found[2] for cell in cells if (found := CELL.fullmatch(cell)) and found[2]]
    spellings += [found[1] for name in headings if (found := HEADING_UNIT.search(name))]
    spellings += re.findall(r"\bunits?\b[\s:=,;\"]+(\w+)", "\n".join(titles), re.I)
    units = {unit for unit in map(lift_unit, spellings) if unit and unit != "%"}
    if len(units) > 1:
        raise InputError(f"it mixes the units {' and '.join(sorted(units))}. Keep to one.")
    return next(iter(units), None)


def _points(text: str) -> tuple[Array, str | None]:
    lines = (text if text.isascii() else text.translate(PLAIN)).split("\n")
    sample = [line[:2000] for line in lines[:: max(1, len(lines) // _SAMPLE)]]
    split = best_split(sample)
    rows = [_row(line, split) for line in sample]
    shapes = Counter(numeric for numeric in map(_numeric, rows) if len(numeric) >= 3)
    if not shapes:
        raise InputError("no three columns of numbers were found. Give one x, y and z on a line.")
    numeric = shapes.most_common(1)[0][0]
    rows = [row for row in rows if _numeric(row) == numeric]
    first = next(
        number for number, line in enumerate(lines) if _numeric(_row(line[:2000], split)) == numeric
    )
    titles = lines[max(0, first - 20) : first]
    headings = headings_of(titles[-5:], split, min(map(len, rows)))
    columns = _columns(numeric, headings, rows)
    cells = [row[column] for row in rows for column in columns]
    unit = _unit([headings[one] for one in columns if headings], cells, titles)
    expected = [_number(_row(lines[first], split)[column]) for column in columns]
    points = _quickly(lines[first:], columns, expected)
    if points is None:
        points = _slowly(lines, first, split, columns, numeric[-1] + 1)
    return points, unit


def read_cloud(path: Path, limit: int) -> tuple[Array, str | None]:
    """Rows of x, y and z, and the unit that the file names."""
    text = read_text(path, limit)
    try:
        return _points(text)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
