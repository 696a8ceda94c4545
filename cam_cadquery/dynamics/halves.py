"""A run in two halves, one on each core."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..core.beside import beside, can_fork
from .model import LEAD_IN, SAMPLE_STEP, Course, Trace

Progress = Callable[[int], object]
# In cam degrees: the second half has this long to settle, and is then held against the first.
_SETTLING, _OVERLAP = 16, 4


def in_halves(
    run: Callable[[Course, Progress], Trace],
    course: Course,
    start_at: Callable[[float], Course],
    within: float,
    progress: Progress,
) -> Trace:
    """The second starts on the designed motion. That is only a guess, which `within` confirms.

    Where the halves do not meet, as when the follower is in flight, the whole is run in one.
    """
    lead_in = 1.5 * LEAD_IN * (course.rate is None)
    meeting = course.first + round((course.last - course.first - lead_in + _SETTLING) / 2)
    if not can_fork() or meeting < course.first + 2 * (_SETTLING + _OVERLAP):
        return run(course, progress)
    later = start_at(meeting - _OVERLAP - _SETTLING)._replace(last=course.last)
    with beside(lambda: run(later, int)) as result:
        first = run(course._replace(last=meeting), progress)
        second = result()
    shared, skipped = (round(angle / SAMPLE_STEP) + 1 for angle in (_OVERLAP, _OVERLAP + _SETTLING))
    if (
        not second
        or abs(first.travel[-shared:] - second.travel[skipped - shared : skipped]).max() > within
    ):
        return run(course, progress)
    return Trace(
        *(np.append(one, vars(second)[name][skipped:]) for name, one in vars(first).items())
    )
