"""Exact cams for CadQuery. Importing this package does not load the CAD kernel."""

import sys as _sys

from .checks.findings import Check, Finding
from .checks.limits import Limits
from .checks.loads import Load
from .core.editor import keep_libraries_between_renders as _keep_libraries_between_renders
from .core.errors import BuildError, CamError, DesignError, InputError
from .designs.base import Design
from .designs.timing import timing
from .kinds import load, size
from .kinds.barrel.followers import BarrelSlide, BarrelTurret
from .kinds.barrel.keys import BarrelCam, BarrelTrack
from .kinds.cycloid.housing import Housing
from .kinds.cycloid.keys import CycloidDrive
from .kinds.cycloid.profile import OutputPins
from .kinds.disk.edges.eccentric import Eccentric
from .kinds.disk.edges.outline import CamOutline
from .kinds.disk.edges.probe import Probe
from .kinds.disk.followers import (
    OscillatingFlat,
    OscillatingRoller,
    ReturnFollower,
    TranslatingFlat,
    TranslatingRoller,
)
from .kinds.disk.keys import DiskCam
from .kinds.globoidal.followers import GloboidalTurret
from .kinds.globoidal.keys import GloboidalCam
from .kinds.parallel.keys import ParallelCam
from .kinds.parallel.profile import ParallelTurret
from .machining.keys import Machining
from .motion.drrd import Drrd
from .motion.laws import Law
from .motion.polydyne import Polydyne
from .motion.segments import Segment
from .motion.tables.lift_table import LiftTable
from .motion.train import Valve
from .moved import keep_former_homes as _keep_former_homes
from .profiles.bore import Keyway
from .profiles.points import ContactPoints

__all__ = [
    "BarrelCam",
    "BarrelSlide",
    "BarrelTrack",
    "BarrelTurret",
    "BuildError",
    "CamError",
    "CamOutline",
    "Check",
    "ContactPoints",
    "CycloidDrive",
    "Design",
    "DesignError",
    "DiskCam",
    "Drrd",
    "Eccentric",
    "Finding",
    "GloboidalCam",
    "GloboidalTurret",
    "Housing",
    "InputError",
    "Keyway",
    "Law",
    "LiftTable",
    "Limits",
    "Load",
    "Machining",
    "OscillatingFlat",
    "OscillatingRoller",
    "OutputPins",
    "ParallelCam",
    "ParallelTurret",
    "Polydyne",
    "Probe",
    "ReturnFollower",
    "Segment",
    "TranslatingFlat",
    "TranslatingRoller",
    "Valve",
    "load",
    "size",
    "timing",
]

_keep_former_homes(_sys.modules[__name__])
_keep_libraries_between_renders()
