"""The names of parts and their files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeVar

MOST_PARTS = 3
PARTS_LIST = "parts/to_buy.csv"
"""Without it, a folder of that name is not ours."""

Item = TypeVar("Item")


def numbered(name: str, parts: Iterable[Item]) -> Iterator[tuple[str, Item]]:
    """The first part takes the design's name; further discs are NAME_2 and so on."""
    return ((name if n == 1 else f"{name}_{n}", part) for n, part in enumerate(parts, 1))


def part_names(name: str, count: int) -> list[str]:
    return [stem for stem, _ in numbered(name, range(count))]


def every_part(name: str, suffix: str) -> list[str]:
    """The files of the largest stack that there can be."""
    return [f"{stem}.{suffix}" for stem in part_names(name, MOST_PARTS)]


def earlier_drawings(folder: Path, suffix: str) -> list[str]:
    return [f"parts/ring.{suffix}"] if (folder / PARTS_LIST).is_file() else []
