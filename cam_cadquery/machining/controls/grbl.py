"""GRBL 1.1."""

from __future__ import annotations

from collections.abc import Sequence

from .control import Control


class Grbl(Control):
    name = "GRBL"
    rotary = False
    changes_tools = False

    def modes(self, blending: str) -> list[str]:
        # No G49: it would drop a tool length that the operator has probed.
        return ["G17 G40 G80 G90 G94", "G54"]

    def framed(self, name: str, number: int, lines: Sequence[str]) -> list[str]:
        return [self.title(name), *lines, "M2"]
