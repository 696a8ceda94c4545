"""One module for each dialect of G-code."""

from __future__ import annotations

from .control import Control
from .fanuc import Fanuc
from .grbl import Grbl
from .linuxcnc import LinuxCnc

CONTROLS: dict[str, Control] = {"linuxcnc": LinuxCnc(), "fanuc": Fanuc(), "grbl": Grbl()}
