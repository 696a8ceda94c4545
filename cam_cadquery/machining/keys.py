"""The [machining] table."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import model_validator

from ..core.schema import LARGEST_LENGTH, Gap, Number, Size, Table, one_of
from .controls import CONTROLS


class Machining(Table):
    """A length that is left out takes its usual size, whatever the design's units."""

    cutter_diameter: Size
    """At the tip of a flat end mill."""
    cutter_angle: Annotated[float, Number(0, 30)] = 0.0
    """Half the angle of its taper."""
    feed: Annotated[float, Number(0.5, LARGEST_LENGTH, length=True)]
    """Lengths a minute, at the cutter."""
    spindle_rpm: Annotated[float, Number(1, 99_999)]
    step_down: Size | None = None
    tolerance: Annotated[float, Number(0, 10, above=True, length=True)] | None = None
    controller: Annotated[str, one_of(*CONTROLS)] = "linuxcnc"
    rotary_sign: Annotated[int, Number(-1, 1, whole=True)] = 1
    pivot_length: Gap = 0.0
    direction: Annotated[str, one_of("climb", "conventional")] = "climb"
    allowance: Gap | None = None
    """What roughing leaves on a flank."""
    safe_height: Size | None = None
    """Above the stock."""
    tool_number: Annotated[int, Number(1, 999, whole=True)] = 1
    tabs: Annotated[int, Number(0, 20, whole=True)] = 0
    tab_width: Size | None = None
    tab_height: Size | None = None

    @model_validator(mode="after")
    def _sign_is_one(self) -> Self:
        if not self.rotary_sign:
            raise ValueError("rotary_sign: must be 1, or -1 to reverse A.")
        return self
