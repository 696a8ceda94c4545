"""LinuxCNC."""

from __future__ import annotations

from collections.abc import Sequence

from .control import Control


class LinuxCnc(Control):
    name = "LinuxCNC"
    # It turns inverse time into a feed along X, Y and Z, which it raises to at least this.
    slowest_linear_feed = 0.1

    def modes(self, blending: str) -> list[str]:
        # A bare G64 would round corners by any amount. Q0 keeps it from merging blocks.
        return ["G17 G40 G49 G80 G90 G91.1 G94", "G54", f"G64 P{blending} Q0"]

    def framed(self, name: str, number: int, lines: Sequence[str]) -> list[str]:
        return [self.title(name), *lines, "M2"]
