"""Lengths are millimetres inside the package; this turns them back into the design's units."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

MILLIMETRES = {"mm": 1.0, "in": 25.4, "m": 1000.0, "cm": 10.0, "um": 0.001, "thou": 0.0254}


def _rounded(value: float, direction: Callable[[float], int]) -> str:
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    step = 10.0 ** (math.floor(math.log10(abs(value))) - 3)
    return f"{direction(value / step) * step:.6g}"


def round_up(value: float) -> str:
    """Four digits, rounded so that a lower bound still holds when it is typed back in."""
    return _rounded(value, math.ceil)


def round_down(value: float) -> str:
    """Four digits, rounded so that an upper bound still holds when it is typed back in."""
    return _rounded(value, math.floor)


@dataclass(frozen=True)
class Units:
    name: str = "mm"

    @property
    def scale(self) -> float:
        """Millimetres in one unit."""
        return MILLIMETRES[self.name]

    def length(self, millimetres: float) -> str:
        return f"{millimetres / self.scale:.4g} {self.name}"

    def place(self, point: Iterable[float]) -> str:
        # Adding zero keeps "-0" out.
        return f"({', '.join(f'{round(value, 4) / self.scale + 0:.4g}' for value in point)})"
