"""Two plates on one shaft, which drive one follower both ways."""

from __future__ import annotations

from ..bodies.parts import GREEN, STEEL, Body, Part, Product, cam_body
from ..bodies.stand_ins import SECOND_PLATE
from ..core.numerics import Z_AXIS
from ..meshes.mesh import Mesh
from .planar import PlanarMechanism


class PairMechanism(PlanarMechanism):
    @property
    def stack(self) -> list[Product]:
        return [Product(), Product(1, shift=SECOND_PLATE * self.tracks[0].width * Z_AXIS)]

    @property
    def height(self) -> float:
        # The view from above shows the first plate, and all that is over it as a veil.
        return self.tracks[0].width

    def cam_bodies(self) -> list[Body]:
        first, second = self.stack
        parts = [Part("cam", STEEL, [first]), Part("cam_2", GREEN, [second])]
        return [cam_body(self.settings.sense, parts)]

    def contact_mesh(self, track: int, other: Mesh | None = None, solid: int = 0) -> Mesh:
        meshes = self.fine_meshes(track)
        if other:
            meshes[solid] = other
        return Mesh.joined(
            [mesh.moved(one.placement) for mesh, one in zip(meshes, self.stack, strict=True)]
        )
