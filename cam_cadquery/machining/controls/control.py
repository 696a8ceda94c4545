"""What a control's dialect must say."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

# Parentheses would end a comment, and a control may act on % : ; ! ? or ~ even inside one.
_UNSAFE = re.compile(r"[^A-Za-z0-9 _.,+=/-]")
_WIDTH = 74


class Control(ABC):
    name: ClassVar[str]
    rotary: ClassVar[bool] = True
    changes_tools: ClassVar[bool] = True
    follows_tip: ClassVar[bool] = True
    """Whether a machine can do so as B turns, with no code for it in the program."""
    decimals: ClassVar[int] = 4
    """Of millimetres and degrees."""
    fastest_inverse_time: ClassVar[float] = 999_999
    slowest_linear_feed: ClassVar[float] = 0
    """Below this, in the program's units, a block in inverse time runs too fast."""

    def safe(self, text: str) -> str:
        plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
        return _UNSAFE.sub("-", plain.replace("'", ""))

    def title(self, name: str) -> str:
        """One line, which opens with our own word: LinuxCNC obeys a comment such as (MSG, ...)."""
        return f"({self.safe(f'Part {name}')[:60]})"

    def comment(self, text: str) -> list[str]:
        return [f"({line})" for line in textwrap.wrap(self.safe(text), _WIDTH)]

    def number(self, value: float, decimals: int) -> str:
        # Adding zero keeps "-0" out.
        return f"{round(value, decimals) + 0:.{decimals}f}".rstrip("0").rstrip(".")

    @abstractmethod
    def modes(self, blending: str) -> list[str]:
        """What follows the units. A control may round corners by `blending`."""

    @abstractmethod
    def framed(self, name: str, number: int, lines: Sequence[str]) -> list[str]:
        """The whole file. Programs of one design have their `number`, from 0."""
