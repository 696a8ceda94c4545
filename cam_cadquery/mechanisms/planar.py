"""What flat parts have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from ..checks.findings import Notes
from ..core.errors import DesignError
from ..core.rounding import down
from ..meshes.mass import Mass
from ..meshes.mesh import Mesh
from ..profiles.bore import Bore
from ..profiles.chamfer import set_in
from ..profiles.outline import Outline, Plate, sparing
from .base import Mechanism
from .settings import Settings
from .track import Track

if TYPE_CHECKING:
    import cadquery as cq

    from ..machining.work import Work


class PlanarTrack(Track):
    """A track that is the edge of its own plates."""

    width: float
    """Of each plate."""

    def pitch_curves(self, tolerance: float) -> list[Outline]:
        return []

    @abstractmethod
    def plates_within(self, tolerance: float) -> list[Plate]: ...

    def check_chamfer(self, notes: Notes) -> None:
        chamfer, plates = self.settings.chamfer, self.plates_within(self.settings.tolerance)
        smaller = [{"chamfer": down(chamfer / parts / notes.units.scale)} for parts in (2, 5, 20)]
        try:
            for plate in plates:
                if plate.groove:
                    raise DesignError("a groove's edges cannot have a chamfer.")
                if chamfer > min(0.4 * plate.width, 0.8 * plate.wall):
                    raise DesignError("the chamfer leaves too little of the flank, or of a wall.")
                set_in(plate.outline, chamfer)
        except DesignError as error:
            notes.error("chamfer", str(error), guesses=[*smaller, {"chamfer": 0}])

    def bored_plate(
        self, outline: Callable[[float], Outline], wall: Callable[[Bore], float], tolerance: float
    ) -> Plate:
        if not (bore := self.settings.bore):
            return Plate(outline(tolerance), [], self.width)
        thinnest = wall(bore)
        return Plate(outline(sparing(thinnest, tolerance)), [bore.outline()], self.width, thinnest)


class PlanarMechanism(Mechanism):
    flat = True
    tracks: Sequence[PlanarTrack]

    def __init__(self, settings: Settings, tracks: Sequence[PlanarTrack]) -> None:
        super().__init__(settings, tracks)
        # Solids, meshes, masses and the report all ask for the same fit.
        self._plates_of = cache(lambda track, within: tracks[track].plates_within(within))

    def plates_within(self, tolerance: float) -> list[Plate]:
        tracks = range(len(self.tracks))
        return [plate for track in tracks for plate in self._plates_of(track, tolerance)]

    def pitch_curves(self, tolerance: float) -> list[Outline]:
        return [curve for track in self.tracks for curve in track.pitch_curves(tolerance)]

    @property
    def plates(self) -> list[Plate]:
        plates = self.plates_within(self.settings.tolerance)
        return [replace(plate, chamfer=self.settings.chamfer) for plate in plates]

    @property
    def height(self) -> float:
        return sum(track.width for track in self.tracks)

    @property
    def deviation(self) -> float:
        return max(plate.deviation for plate in self.plates)

    def contact_mesh(self, track: int, other: Mesh | None = None, solid: int = 0) -> Mesh:
        return other or self.fine_meshes(track, 1)[0]

    def fine_meshes(self, track: int, count: int | None = None) -> list[Mesh]:
        """Far finer than the STL, which costs a flat part little and keeps its facets quiet."""
        from ..solids.plate import plate_mesh

        self.require()
        tolerance = min(self.settings.mesh_tolerance, 3e-6 * self.tracks[track].gauge.reach)
        plates = self._plates_of(track, self.settings.tolerance)[:count]
        return [plate_mesh(plate, 0.95 * tolerance) for plate in plates]

    def works(self, tolerance: float) -> Sequence[Work]:
        from ..machining.flat.work import FlatWork

        plates = self.plates_within(min(self.settings.tolerance, max(tolerance / 50, 1e-5)))
        return [FlatWork(replace(one, chamfer=self.settings.chamfer), plates) for one in plates]

    def make_solids(self) -> list[cq.Solid]:
        from ..solids.plate import plate_solid

        return [plate_solid(plate) for plate in self.plates]

    def masses(self) -> list[Mass]:
        from ..solids.masses import plate_mass

        self.require()
        return [plate_mass(plate, self.settings.density) for plate in self.plates]

    def tessellate(self, tolerance: float) -> list[Mesh]:
        from ..solids.mesh import tessellate
        from ..solids.plate import plate_mesh

        if self.settings.chamfer:
            return [tessellate(solid, tolerance) for solid in self.solids]
        return [plate_mesh(plate, 0.95 * tolerance) for plate in self.plates]
