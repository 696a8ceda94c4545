"""docs/figures.md, whose sections can be measured one at a time."""

import re
from collections.abc import Iterable, Sequence

from tests.samples import ROOT

PAGE = ROOT / "docs" / "figures.md"


def table(heading: str, rows: Iterable[Sequence[object]]) -> str:
    lines = [heading, " | ".join(["---"] * (heading.count("|") + 1))]
    return "\n".join(
        f"| {line} |" for line in [*lines, *(" | ".join(map(str, row)) for row in rows)]
    )


def write_section(text: str) -> None:
    """In place of the one with the same heading, or at the end."""
    heading, sections = text.partition("\n")[0], re.split(r"(?m)^(?=## )", PAGE.read_text("utf-8"))
    headings = [section.partition("\n")[0] for section in sections]
    place = headings.index(heading) if heading in headings else len(sections)
    sections[place : place + 1] = [text]
    PAGE.write_text("\n\n".join(one.strip() for one in sections) + "\n", encoding="utf-8")
    print(text)
