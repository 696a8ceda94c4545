"""A plate, cut from flat stock with a straight end mill."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ...checks.findings import Notes
from ...core.errors import BuildError
from ...core.numerics import Array, as_vectors
from ...profiles.outline import Plate, polygon
from ..reading import Moves
from ..setup import BREAKTHROUGH, Setup
from ..work import Cut, Progress, Proof, Work, Worst, note_passes, worst_of
from .passes import Passes
from .proof import prove
from .walls import SAG, distances, walls_of

if TYPE_CHECKING:
    import cadquery as cq

# Of stock beyond the cutter's path, in millimetres, for tabs and clamps.
_FRAME = 5.0


class FlatWork(Work):
    axes = "XYZ"

    def __init__(self, plate: Plate, plates: Sequence[Plate]) -> None:
        """All the `plates` of a design are cut from stock of one size."""
        self._plate, self._plates, walls = plate, plates, walls_of(plate)
        self._passes = cache(lambda setup: [Passes(wall, setup, plate.width) for wall in walls])

    def _misfit(self, passes: Passes) -> Worst:
        """How far the finishing path misses its wall, either way."""
        wall, radius = passes.wall, passes.setup.radius
        path = passes.finishing_path.polygon(SAG, radius / 4)
        gouge = Worst.of(radius - distances(path, wall.points), as_vectors(path))
        if wall.has_corners:
            return gouge
        left = Worst.of(distances(wall.points, path) - radius, as_vectors(wall.points))
        return worst_of(gouge, left)

    def _check_fit(self, notes: Notes, passes: Passes) -> None:
        wall, setup, length = passes.wall, passes.setup, notes.units.length
        cutter = f"the cutter, {length(2 * setup.radius)} across,"
        if setup.radius > wall.room + 2 * SAG:
            hollow = "the groove" if wall.facing else f"the hole at {self._place(notes, wall.free)}"
            notes.error(
                "cutter", f"{cutter} does not fit {hollow}, which takes {length(2 * wall.room)}."
            )
            return
        try:
            misfit = self._misfit(passes)
        except BuildError:
            notes.error("cutter", f"{cutter} finds no closed path along the {wall.name}.")
            return
        if misfit.size > 0.7 * setup.budget:
            notes.error(
                "cutter",
                f"{cutter} is too large for a hollow of the {wall.name} near "
                f"{notes.units.place(misfit.point[:2])}, and would miss it by "
                f"{length(misfit.size)}.",
                guesses=[{"tolerance": 2 * misfit.size + setup.resolution}],
            )
        elif wall.has_corners:
            notes.warn("bore_corners", f"the {self._corners(setup)}")

    def _place(self, notes: Notes, point: complex) -> str:
        return notes.units.place([point.real, point.imag])

    def _corners(self, setup: Setup) -> str:
        return (
            f"corners of the bore keep a radius of {setup.units.length(setup.radius)}, and a "
            "keyway that is narrower than the cutter is not cut. Broach or file them."
        )

    def find_faults(self, notes: Notes, setup: Setup) -> None:
        if setup.taper:
            notes.error(
                "cutter_angle",
                "a tapered cutter cannot cut a plate's upright faces.",
                guesses=[{"cutter_angle": 0}],
            )
            return
        every = self._passes(setup)
        for passes in every:
            if notes.check.ok:
                self._check_fit(notes, passes)
        if not notes.check.ok:
            return
        note_passes(notes, setup, sum(passes.count for passes in every))
        tabs, path = every[-1].tabs, every[-1].finishing_path
        if setup.keys.tabs and tabs.top > -self._plate.width / 10:
            guess = {"tab_height": self._plate.width / 3}
            notes.error(
                "tabs", "the tabs are nearly as high as the plate, or higher.", guesses=[guess]
            )
        elif setup.keys.tabs > (most := int(path.length / (4 * tabs.reach))):
            cause = "the tabs would take more than half of the outline."
            notes.error("tabs", cause, guesses=[{"tabs": most}])

    def cuts(self, setup: Setup, progress: Progress) -> list[Cut]:
        found: list[Cut] = []
        waiting: list[Passes] = []
        for passes in self._passes(setup):
            found += passes.roughing()
            waiting.append(passes)
            # A groove is roughed from both sides before either is finished.
            if not passes.wall.facing or passes.wall.is_hole:
                found += [one.finishing() for one in waiting]
                waiting.clear()
        return found

    def safe_z(self, setup: Setup) -> float:
        return setup.safe_height

    def prove(self, setup: Setup, moves: Moves, progress: Progress) -> Proof:
        return prove(setup, moves, self._passes(setup), self._plate.width)

    def _stock(self, setup: Setup) -> Array:
        """Its lowest and highest corners, in whole millimetres or tenths of an inch."""
        points = np.concatenate([polygon(plate.outline, 0.01)[:, :2] for plate in self._plates])
        margin = 2 * setup.radius + setup.allowance + _FRAME
        step = 1 if setup.units.scale == 1 else setup.units.scale / 10
        low, high = (points.min(axis=0) - margin) / step, (points.max(axis=0) + margin) / step
        return step * np.array([np.floor(low), np.ceil(high)])

    def instructions(self, setup: Setup) -> dict[str, str]:
        (low, high), length = self._stock(setup), setup.size
        words = {
            "Stock": f"A plate {length(self._plate.width)} thick, from X {length(low[0])} to "
            f"{length(high[0])}, and from Y {length(low[1])} to {length(high[1])}.",
            "Origin": "X and Y are zero on the axis, and Z on the top face.",
            "Holding": f"Cuts go {length(BREAKTHROUGH)} through, so put a spoil board beneath. "
            + (
                f"{setup.keys.tabs} tabs stay on the outline, and must be dressed off."
                if setup.keys.tabs
                else "There are no tabs. Hold the part itself down, because the outline frees it."
            ),
        }
        if any(passes.wall.has_corners for passes in self._passes(setup)):
            words["Afterwards"] = f"The {self._corners(setup)}"
        if self._plate.chamfer:
            words["Chamfer"] = f"It is not cut. Break both edges by {length(self._plate.chamfer)}."
        return words

    def blank(self, setup: Setup) -> cq.Solid:
        from ...solids.stock import flat_stock

        return flat_stock(self._stock(setup), self._plate.width)
