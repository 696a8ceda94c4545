"""Fanuc, and the many controls that read its programs."""

from __future__ import annotations

from collections.abc import Sequence

from .control import Control


class Fanuc(Control):
    name = "Fanuc"
    follows_tip = False
    decimals = 3
    fastest_inverse_time = 9999.999

    def safe(self, text: str) -> str:
        return super().safe(text).upper().replace("_", "-")

    def number(self, value: float, decimals: int) -> str:
        """Without a point, X10 is ten of the least increment."""
        text = super().number(value, decimals)
        return text if "." in text else f"{text}."

    def modes(self, blending: str) -> list[str]:
        return ["G17 G40 G49 G80 G90 G94", "G54"]

    def framed(self, name: str, number: int, lines: Sequence[str]) -> list[str]:
        return ["%", f"O{1001 + number} {self.title(name)}", *lines, "M30", "%"]
