"""What every kind of cam offers to the later layers. All lengths are millimetres."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from ..bodies.parts import Body, Part, Product, Slab, cam_body
from ..checks.findings import Check, of_all_tracks, require, track_prefix
from ..core.numerics import Array
from ..meshes.mass import Mass
from ..meshes.mesh import Mesh
from ..profiles.bore import Bore
from ..profiles.layout import Layout
from ..profiles.outline import Outline, Plate
from ..profiles.points import ContactPoints
from .settings import Settings
from .track import Track

if TYPE_CHECKING:
    import cadquery as cq

    from ..inspection.reference import Reference
    from ..machining.job import Job
    from ..machining.work import Work


class Mechanism(ABC):
    """A cam with its tracks. The CAD kernel is loaded only when a solid is asked for."""

    flat: ClassVar[bool] = False
    """Whether the parts are plates, which a view along Z shows whole."""
    solid_name: ClassVar[str] = "plate"
    """What each solid is called, where there are several."""
    keys: dict[str, Any]
    """The design as it was given."""
    advised: Callable[[Check], Check] = staticmethod(lambda check: check)
    """Gives the errors of one of its checks their remedies, which takes the whole design."""

    def __init__(self, settings: Settings, tracks: Sequence[Track]) -> None:
        self.settings, self.tracks = settings, tracks

    @abstractmethod
    def make_solids(self) -> list[cq.Solid]: ...

    @abstractmethod
    def tessellate(self, tolerance: float) -> list[Mesh]: ...

    @property
    @abstractmethod
    def deviation(self) -> float:
        """The largest distance of a working face from the exact one."""

    @abstractmethod
    def works(self, tolerance: float) -> Sequence[Work]:
        """Each solid, as something to be cut within `tolerance`."""

    def plates_within(self, tolerance: float) -> list[Plate]:
        """The parts that can be cut from a drawing."""
        return []

    def pitch_curves(self, tolerance: float) -> list[Outline]:
        return []

    def layout(self) -> Layout | None:
        """The tracks unrolled, for a cam that is a cylinder."""
        return None

    @property
    def height(self) -> float:
        """Of the stack of plates."""
        return 0.0

    def cam_bodies(self) -> list[Body]:
        """The bodies that belong to no one track."""
        return [cam_body(self.settings.sense)]

    @property
    def stack(self) -> list[Product]:
        """The solids that are fixed to the shaft, in their places."""
        return [Product()]

    def made_parts(self) -> list[Part]:
        """Those that are to be made besides the cam, each about its own axis."""
        return []

    def flat_parts(self) -> dict[str, Slab]:
        """Those of them that can be cut from a drawing."""
        return {}

    def to_buy(self) -> dict[str, tuple[int, str]]:
        """By name, how many and of what size."""
        return {}

    def contact_mesh(self, track: int, other: Mesh | None = None, solid: int = 0) -> Mesh:
        """The cam as a simulation of one track meets it; or with an `other` part for a `solid`."""
        return other or self.meshes[0]

    @cached_property
    def faults(self) -> Check:
        return of_all_tracks([track.faults for track in self.tracks])

    @cached_property
    def check(self) -> Check:
        return of_all_tracks([track.check for track in self.tracks])

    def require(self) -> None:
        """Raise, with remedies, unless the cam can work."""
        if not self.faults.ok:
            require(self.advised(self.faults))

    @cached_property
    def job(self) -> Job | None:
        """For a cam that can work, and has [machining]."""
        if not (self.settings.machining and self.faults.ok):
            return None
        from ..machining.job import Job
        from ..machining.setup import Setup

        setup = Setup(self.settings.machining, self.settings.units)
        return Job(self.works(setup.tolerance), setup)

    def with_machining(self, check: Check) -> Check:
        """With the cutter's findings, which stop the programs but no solid."""
        if not (check.ok and self.job):
            return check
        return replace(check, findings=check.findings + copy.deepcopy(self.job.check.findings))

    def paths(self) -> list[tuple[Array, Array]]:
        return [path for track in self.tracks for path in track.paths()]

    def contact_points(self, angles: Array | None = None) -> ContactPoints:
        found, first = [], 0
        # Rollers are numbered on from track to track.
        for track in self.tracks:
            contacts = track.contact_points(angles)
            found.append(replace(contacts, rollers=contacts.rollers + first))
            first += int(contacts.rollers.max(initial=0)) + 1
        return ContactPoints.joined(found)

    @cached_property
    def solids(self) -> list[cq.Solid]:
        """The cam; for a stack, each disc."""
        self.require()
        return self.make_solids()

    @cached_property
    def meshes(self) -> list[Mesh]:
        """One for each solid, within `mesh_tolerance` of the exact part."""
        self.require()
        return self.tessellate(self.settings.mesh_tolerance - self.deviation)

    def bore_of(self, solid: int) -> Bore | None:
        return self.settings.bore

    @cached_property
    def references(self) -> list[Reference]:
        """Each solid, as a part is measured against it."""
        from ..inspection.reference import Reference

        return [
            Reference(
                solid,
                [track.gauges(number) for track in self.tracks],
                self.bore_of(number),
                name=self.solid_name if len(self.solids) > 1 else "",
                number=number,
            )
            for number, solid in enumerate(self.solids)
        ]

    @cached_property
    def bodies(self) -> list[Body]:
        """The whole mechanism, parents first."""
        bodies = self.cam_bodies()
        for number, track in enumerate(self.tracks):
            prefix = track_prefix(number, len(self.tracks))
            bodies += [body.prefixed(prefix) if prefix else body for body in track.bodies]
        return bodies

    def part_mesh(self, part: Part, tolerance: float | None = None) -> Mesh:
        """At zero travel; by default within `mesh_tolerance`."""
        from ..solids.bodies import part_mesh

        def products() -> list[Mesh]:
            return self.tessellate(tolerance) if tolerance else self.meshes

        return part_mesh(part, products, tolerance or self.settings.mesh_tolerance)

    def body_mesh(self, body: Body, tolerance: float | None = None) -> Mesh:
        """At cam angle 0."""
        parts = [self.part_mesh(part, tolerance) for part in body.parts]
        return Mesh.joined(parts).moved(body.placement(0))

    def masses(self) -> list[Mass]:
        """One for each solid."""
        from ..solids.masses import solid_mass

        return [solid_mass(solid, self.settings.density) for solid in self.solids]

    def body_mass(self, body: Body) -> Mass:
        """At cam angle 0, from the exact shapes: a mesh would make a small part too light."""
        from ..solids.masses import part_mass

        parts = [part_mass(part, self.masses, self.settings.density) for part in body.parts]
        return Mass.joined(parts).moved(body.placement(0))

    def lifts(self) -> dict[str, float]:
        """How far each part rises along Z in an exploded view."""
        return {}

    def assembly(self, angle: float, exploded: bool = False) -> cq.Assembly:
        from ..solids.bodies import assembly

        # The solids first, so that a cam that cannot work is refused with its findings.
        solids = self.solids
        return assembly(self.bodies, solids, angle, self.lifts() if exploded else {})
