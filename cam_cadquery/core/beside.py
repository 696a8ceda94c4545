"""Work on the other core, in a copy of this process that knows all that it does."""

from __future__ import annotations

import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

Result = TypeVar("Result")


def can_fork() -> bool:
    """macOS has a fork too, but its system libraries do not survive one."""
    return sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1


@contextmanager
def beside(work: Callable[[], Result]) -> Iterator[Callable[[], Result | None]]:
    """Yields what waits for the result. That is None if the work failed: do it again to see why."""
    reading, writing = os.pipe()
    try:
        child = os.fork()
    except OSError:
        child = -1
    if not child:
        try:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            os.close(reading)
            with os.fdopen(writing, "wb") as stream:
                stream.write(pickle.dumps(work()))
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:

        def result() -> Result | None:
            with suppress(EOFError, pickle.UnpicklingError):
                return pickle.load(pipe)
            return None

        try:
            yield result
        finally:
            if child > 0:
                with suppress(OSError):
                    os.kill(child, signal.SIGKILL)
                    os.waitpid(child, 0)
