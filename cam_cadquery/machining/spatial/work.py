"""A barrel or globoidal cam, cut from its turned blank."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...checks.findings import Notes
from ...core.numerics import Array
from ...profiles.bore import Bore
from ...profiles.outline import Outline, polygon
from ..machine import withdrawn
from ..reading import Moves
from ..setup import Setup
from ..work import Cut, Progress, Proof, Work, note_passes
from .channel import Channel
from .passes import Passes
from .proof import prove

if TYPE_CHECKING:
    import cadquery as cq

    from ...inspection.reference import Reference

_TIP = (
    "The G43 in this program does not do that. Set pivot_length, or change G43 to the code for "
    "tool centre point control, in axes that do not turn with A."
)


@dataclass(eq=False)
class SpatialWork(Work):
    channels: Sequence[Channel]
    section: Outline
    """Of the blank, in the XZ plane."""
    bore: Bore | None
    reference: Callable[[], Reference]

    def __post_init__(self) -> None:
        grooves = self.channels[0].grooves
        axes = grooves.roller.placed(grooves.linkage.pose(np.zeros(3), np.array([0, 40, 80])))[1]
        self.axes = "XYZAB" if abs(axes[..., 2]).max() > 1e-9 else "XYZA"
        self._reference = cache(lambda sag: replace(self.reference(), coarsest=sag))

    @cached_property
    def _box(self) -> Array:
        points = polygon(self.section, 0.001)
        return np.array([points.min(axis=0), points.max(axis=0)])

    @property
    def _radius(self) -> float:
        return float(self._box[1, 0])

    def _passes(self, setup: Setup) -> list[Passes]:
        return [Passes(one, passage, setup) for one in self.channels for passage in one.passages]

    def _check_taper(self, notes: Notes, setup: Setup) -> None:
        angles = sorted(
            {round(math.degrees(math.atan(one.grooves.roller.taper)), 9) for one in self.channels}
        )
        if len(angles) > 1:
            notes.error(
                "cutter_angle",
                "the tracks' rollers differ in cone_angle, and one cutter cannot suit them all. "
                "Give them the same, or cut each track from a design of its own.",
            )
        elif abs(angles[0] - setup.keys.cutter_angle) > 1e-6:
            notes.error(
                "cutter_angle",
                f"the cutter's taper is {setup.keys.cutter_angle:g}° a side, and the rollers' is "
                f"{angles[0]:g}°. A flank is right only where the two are the same.",
                guesses=[{"cutter_angle": angles[0]}],
            )

    def _shortfall(self, setup: Setup, channel: Channel) -> float:
        """How far above its full depth a tapered cutter wedges."""
        lines, grooves = channel.survey.lines, channel.grooves
        tips, axes = np.broadcast_arrays(
            *grooves.roller.placed(grooves.pose(lines.angle, lines.number))
        )
        if channel.through:
            return channel.narrowest(setup) - float(channel.finished[0].min())
        return channel.narrowest(setup) - float(channel.deepest(setup, tips, axes).max())

    def _check_size(self, notes: Notes, setup: Setup, channel: Channel) -> None:
        length, room = notes.units.length, float(channel.room(setup, channel.grooves.clearance, 0))
        cutter, shortfall = (
            f"the cutter, {length(2 * setup.radius)} across,",
            self._shortfall(setup, channel),
        )
        if room < -1e-9:
            width = length(2 * (setup.radius + room))
            notes.error("cutter", f"{cutter} is too large for the track, which takes {width}.")
        elif shortfall > 0 and channel.through:
            notes.error(
                "cutter", f"{cutter} wedges {length(shortfall)} before it is through the wall."
            )
        elif shortfall > setup.tolerance:
            notes.warn(
                "floor",
                f"{cutter} wedges {length(shortfall)} above the floor, which takes that much from "
                "tip_clearance. A smaller one would reach it.",
            )

    def _needs_tip_control(self, setup: Setup) -> bool:
        return "B" in self.axes and not (setup.keys.pivot_length or setup.control.follows_tip)

    def find_faults(self, notes: Notes, setup: Setup) -> None:
        if not setup.control.rotary:
            notes.error(
                "controller",
                f"the cam needs the axes {', '.join(self.axes)}, and {setup.control.name} has no "
                "rotary axis.",
                guesses=[{"controller": "linuxcnc"}, {"controller": "fanuc"}],
            )
        if setup.keys.tabs:
            notes.error("tabs", "only a flat part has tabs.", guesses=[{"tabs": 0}])
        if self._needs_tip_control(setup):
            notes.warn("pivot", f"with pivot_length = 0 the control must follow the tip. {_TIP}")
        self._check_taper(notes, setup)
        if notes.failed("cutter_angle"):
            return
        for channel in self.channels:
            if not notes.failed("cutter", "floor"):
                self._check_size(notes, setup, channel)
        if notes.check.ok:
            note_passes(
                notes, setup, sum(one.count * len(one.channel.turns) for one in self._passes(setup))
            )

    def cuts(self, setup: Setup, progress: Progress) -> list[Cut]:
        found, every = [], self._passes(setup)
        for number, passes in enumerate(every, 1):
            progress(f"tool path {number} of {len(every)}")
            for operation, stations in passes.routes().items():
                poses = passes.poses(stations)
                first, last = (withdrawn(setup, one, self._radius) for one in poses[[0, -1]])
                for turn in passes.channel.turns:
                    copy = np.vstack([first, poses, last])
                    copy[:, 3] += setup.keys.rotary_sign * turn
                    # A stays as near to zero as it can.
                    copy[:, 3] -= 360 * round((copy[:, 3].min() + copy[:, 3].max()) / 720)
                    found.append(
                        Cut(f"{operation} groove {number}", copy, stock_radius=self._radius)
                    )
        # Roughing frees stress in the blank, so all of it comes first.
        return sorted(found, key=lambda cut: cut.title.startswith("Finish"))

    def safe_z(self, setup: Setup) -> float:
        """At any B."""
        tilted = setup.radius if "B" in self.axes else 0
        return self._radius + setup.keys.pivot_length + tilted + setup.safe_height

    def prove(self, setup: Setup, moves: Moves, progress: Progress) -> Proof:
        progress("proof, mesh")
        # Its curved triangles are some 40 times as close to the faces as this.
        reference = self._reference(max(3 * setup.tolerance, 0.003))
        return prove(setup, moves, self.channels, reference, self._radius, progress)

    def instructions(self, setup: Setup) -> dict[str, str]:
        length, keys = setup.size, setup.keys
        words = {
            "Stock": f"The turned blank, {length(2 * self._radius)} across, from X "
            f"{length(self._box[0, 2])} to {length(self._box[1, 2])}, with its bore.",
            "Origin": "That of the blank, on its axis. X runs along Z of the part, and at A0 "
            "X of the part points up, at the spindle.",
            "Rotary axis": "As A rises, the cutter goes round the part by the "
            f"{'right' if keys.rotary_sign > 0 else 'left'}-hand rule about +X. A must not wrap.",
        }
        if "B" in self.axes:
            words["Tilting axis"] = "As B rises, the spindle leans towards +X."
        if keys.pivot_length:
            words["Pivot"] = (
                f"X, Y and Z are those of the point {length(keys.pivot_length)} up the cutter "
                "from its tip. No tool length offset is used."
            )
        elif "B" in self.axes:
            words["Pivot"] = (
                "X, Y and Z are those of the tip. The control must follow it as B turns."
            )
            words["Pivot"] += f" {_TIP}" if self._needs_tip_control(setup) else ""
        if any(channel.through for channel in self.channels):
            words["Holding"] = "The cutter breaks through the wall. Keep any mandrel clear of it."
        return words

    def blank(self, setup: Setup) -> cq.Solid:
        from ...solids.stock import turned_stock

        return turned_stock(self.section, self.bore)
