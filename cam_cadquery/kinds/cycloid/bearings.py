"""Stock deep-groove ball bearings."""

from __future__ import annotations

from typing import NamedTuple


class Bearing(NamedTuple):
    """In millimetres. The width is that with seals."""

    name: str
    inside: float
    outside: float
    width: float

    def __str__(self) -> str:
        return f"{self.name}, {self.inside:.4g} x {self.outside:.4g} x {self.width:.3g} mm"


# The boundary dimensions of ISO 15, and of the miniature and inch series.
_METRIC = """
    MR105 5 10 4     685 5 11 5       625 5 16 5       MR106 6 10 3     686 6 13 5
    696 6 15 5       626 6 19 6       MR128 8 12 3.5   MR148 8 14 4     688 8 16 5
    698 8 19 6       608 8 22 7
    6700 10 15 4     6800 10 19 5     6900 10 22 6     6000 10 26 8
    6701 12 18 4     6801 12 21 5     6901 12 24 6     6001 12 28 8
    6702 15 21 4     6802 15 24 5     6902 15 28 7     6002 15 32 9
    6703 17 23 4     6803 17 26 5     6903 17 30 7     6003 17 35 10    6203 17 40 12
    6704 20 27 4     6804 20 32 7     6904 20 37 9     6004 20 42 12
    6705 25 32 4     6805 25 37 7     6905 25 42 9     6005 25 47 12
    6706 30 37 4     6806 30 42 7     6906 30 47 9     6006 30 55 13
    6707 35 44 5     6807 35 47 7     6907 35 55 10    6007 35 62 14
    6708 40 50 6     6808 40 52 7     6908 40 62 12    6008 40 68 15
    6709 45 55 6     6809 45 58 7     6909 45 68 12    6009 45 75 16
    6710 50 62 6     6810 50 65 7     6910 50 72 12    6010 50 80 16
    6811 55 72 9     6812 60 78 10    6814 70 90 10    6816 80 100 10   6820 100 125 13
"""
_INCH = """
    R4 0.25 0.625 0.196     R6 0.375 0.875 0.281    R8 0.5 1.125 0.3125
    R10 0.625 1.375 0.344   R12 0.75 1.625 0.4375   R16 1 2 0.5
"""


def _read(table: str, scale: float) -> list[Bearing]:
    words = table.split()
    return [
        Bearing(words[at], *(scale * float(size) for size in words[at + 1 : at + 4]))
        for at in range(0, len(words), 4)
    ]


BEARINGS = _read(_METRIC, 1) + _read(_INCH, 25.4)
# A size in inches that is typed to four places is this near to its millimetres.
SAME_SIZE = 0.002
