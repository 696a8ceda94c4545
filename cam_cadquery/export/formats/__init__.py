"""Each module here is a format, under its own name.

It has `files(mechanism, name)`, which returns names and bytes. If the set of names can change
from one build to the next, it also has `earlier_files(folder, name)`: those that a build may have
left, and that would look like a part of this design. A slow one has `prepare(mechanism, name,
progress)`, which is called first.
"""

from __future__ import annotations

import pkgutil
from importlib import import_module
from types import ModuleType

_FIRST = ("step", "stl", "csv", "dxf", "svg", "parts", "assembly", "dynamics", "gcode", "report")
FORMATS = tuple(dict.fromkeys([*_FIRST, *(one.name for one in pkgutil.iter_modules(__path__))]))


def format_module(name: str) -> ModuleType:
    # Imported only when asked for: most formats load a large library.
    return import_module(f".{name}", __name__)
