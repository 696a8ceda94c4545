"""What every design can do."""

from __future__ import annotations

import copy
import os
from abc import abstractmethod
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Protocol, Self

import numpy as np
import tomli_w
from numpy.typing import ArrayLike
from pydantic import model_validator

from ..checks.findings import Check
from ..checks.limits import Limits
from ..checks.loads import Load
from ..core.dotted import plain_name
from ..core.errors import DesignError, InputError
from ..core.numerics import Array
from ..core.plain import plain
from ..core.rounding import down
from ..core.schema import (
    LARGEST_LENGTH,
    Gap,
    Mistake,
    Number,
    Size,
    Table,
    checked,
    choose,
    lengths,
    number_of,
    one_of,
    remember,
    scaled,
)
from ..core.units import MILLIMETRES, Units
from ..dynamics.simulate import simulate
from ..export.build import build_files, chosen_formats, write_build
from ..export.folder import write_files
from ..machining.keys import Machining
from ..mechanisms.base import Mechanism
from ..mechanisms.settings import Settings
from ..profiles.bore import Bore, Keyway
from ..profiles.points import ContactPoints

if TYPE_CHECKING:
    import cadquery as cq
    import plotly.graph_objects as go


Tolerance = Annotated[float, Number(0, 10, above=True, length=True)]


def finite_angles(angles: ArrayLike) -> Array:
    try:
        result = np.asarray(angles, float)
        if np.isfinite(result).all():
            return result
    except (TypeError, ValueError):
        pass
    raise InputError(f"cam angles must be finite numbers of degrees, not {angles!r:.40}.")


class Advice(Protocol):
    def advised(self, design: Design, check: Check, warnings: bool) -> Check:
        """The check with remedies for its errors, and for its `warnings` when they are read."""

    def advised_error(self, design: Design, error: InputError) -> InputError:
        """The error with remedies, made from its guesses."""


class Design(Table):
    """An immutable cam design, whose fields are the keys of its design file."""

    units: Annotated[str, one_of("mm", "in")] = "mm"
    rotation: Annotated[
        str, one_of("ccw", "cw", clockwise="cw", anticlockwise="ccw", counterclockwise="ccw")
    ] = "ccw"
    tolerance: Tolerance = 0.0001
    mesh_tolerance: Tolerance = 0.01
    dxf_tolerance: Tolerance = 0.001
    clearance: Gap = 0.0
    bore: Size | None = None
    """A diameter, or the size across a polygon's flats."""
    keyway: Keyway | None = None
    kerf: Gap = 0.0
    """The width of a beam's cut, which DXF and SVG allow for."""
    rpm: Annotated[float, Number(0, 100_000, above=True)] | None = None
    limits: Limits | None = None
    load: Load | None = None
    density: Annotated[float, Number(1, 30_000)] = 7850.0
    """Of every body, in kg/m³."""
    machining: Machining | None = None
    chamfer: Gap = 0.0
    """At 45°, on both edges of a plate's outline."""

    @classmethod
    def prepare_keys(cls, keys: dict[str, Any]) -> dict[str, Any]:
        """Defaults are in millimetres, and keep their true size in an inch design."""
        if plain_name(keys.get("units")) == "in":
            for key, field in cls.model_fields.items():
                if (number := number_of(field)) and number.length and type(field.default) is float:
                    keys.setdefault(key, field.default / MILLIMETRES["in"])
        return keys

    @model_validator(mode="after")
    def _shared_keys_agree(self) -> Self:
        if self.keyway and not (self.bore and self.keyway.width < 0.95 * self.bore):
            raise Mistake(
                f"keyway: it needs a bore above {self.keyway.width / 0.95:.4g}. "
                "Set bore, or use a narrower keyway.",
                # A standard key is about a quarter of its shaft.
                {("keyway", "width"): down(self.bore / 4)} if self.bore else None,
            )
        for key, length in lengths(self):
            if abs(length) > (most := LARGEST_LENGTH / MILLIMETRES[self.units]):
                raise ValueError(f"{key}: must be at most {most:.4g} {self.units}. Check units.")
        if self.limits and self.limits.contact_stress and not self.load:
            raise ValueError("limits: contact_stress needs a [load] table. Add one.")
        for key, least in (("tolerance", 1e-6), ("mesh_tolerance", 1e-4), ("dxf_tolerance", 1e-5)):
            if getattr(self, key) < (least := least / MILLIMETRES[self.units]) * (1 - 1e-9):
                raise ValueError(f"{key}: must be at least {least:.3g} {self.units}.")
        return self

    @abstractmethod
    def make_mechanism(self, settings: Settings) -> Mechanism:
        """Called on a copy whose lengths are millimetres."""

    def make_bore(self) -> Bore | None:
        """Called on such a copy too."""
        return Bore(self.bore / 2, self.keyway) if self.bore else None

    @classmethod
    def adviser(cls) -> Advice | None:
        """What knows how to mend and size this kind."""
        return None

    def check(self) -> Check:
        """Figures and findings. Needs no CAD kernel, and does not raise for a cam that fails."""
        mechanism = mechanism_of(self)
        return mechanism.with_machining(_advised(self, copy.deepcopy(mechanism.check), True))

    def travel(self, angles: ArrayLike, derivative: int = 0, track: int = 0) -> Array:
        """The follower's travel in millimetres or degrees, or a derivative per cam degree.

        A `track` counts from 0. Beyond the ends of a stroke, the values are those at its ends.
        """
        if derivative not in range(4):
            raise InputError(f"derivative must be 0, 1, 2 or 3, not {derivative!r}.")
        tracks = mechanism_of(self).tracks
        number = int(checked("track", track, Number(0, len(tracks) - 1, whole=True)))
        return tracks[number].motion(finite_angles(angles), int(derivative))

    def contact_points(self, angles: ArrayLike | None = None) -> ContactPoints:
        """The exact contacts at these cam angles; by default, all round the turn."""
        mechanism_of(self).require()
        return mechanism_of(self).contact_points(
            None if angles is None else finite_angles(angles).ravel()
        )

    def solid(self) -> cq.Solid:
        """The part at cam angle 0, in millimetres."""
        return mechanism_of(self).solids[0].copy()

    def solids(self) -> list[cq.Solid]:
        """Every disc of a cycloid stack, each in its own frame; for other kinds, the one cam."""
        return [solid.copy() for solid in mechanism_of(self).solids]

    def assembly(self, angle: float = 0, *, exploded: bool = False) -> cq.Assembly:
        """The cam and its follower at a cam angle, as named and coloured parts.

        A cycloid drive can be `exploded` along its axis.
        """
        if finite_angles(angle).ndim:
            raise InputError("assembly() takes one cam angle. Call it once for each.")
        return mechanism_of(self).assembly(float(angle), bool(exploded))

    def selector(self, role: str, location: cq.Location | None = None) -> cq.Selector:
        """For CadQuery's `faces`: "flanks", "dwells", "floor", "bore", "ends" or "outside".

        Give the part's `location` if it was moved, and then joined to something or cut.
        """
        from ..inspection.selector import ROLES, RoleSelector

        try:
            role = choose(role, ROLES)
        except ValueError as error:
            raise InputError(f"the role {error}") from None
        return RoleSelector(mechanism_of(self).references, role, location)

    def frames(self, angle: float = 0) -> dict[str, cq.Location]:
        """The cam's "axis", and each moving body and roller, as they stand in `assembly(angle)`."""
        from ..solids.bodies import frames

        if finite_angles(angle).ndim:
            raise InputError("frames() takes one cam angle. Call it once for each.")
        mechanism_of(self).require()
        return frames(mechanism_of(self).bodies, float(angle))

    def deviation(self) -> float:
        """The largest distance of the solid's working faces from the exact ones, in millimetres."""
        mechanism_of(self).require()
        return mechanism_of(self).deviation

    def verify(
        self,
        part: str | os.PathLike[str] | cq.Shape | cq.Workplane | cq.Assembly | Array,
        tolerance: float | None = None,
        *,
        align: bool = False,
        unit: str | None = None,
        probe_radius: float = 0,
        report: str | os.PathLike[str] | None = None,
    ) -> Check:
        """Measure a file, a solid or rows of x, y and z against the design.

        The part stands as at cam angle 0, unless it is to `align`. `tolerance` and `probe_radius`
        are in the design's units, and `unit` is that of the part. A `report` is the path of a page
        to write, with its CSV files beside it.
        """
        from .inspecting import inspect

        return inspect(self, part, tolerance, align, unit, probe_radius, report)

    def simulate(
        self,
        against: str | os.PathLike[str] | cq.Shape | cq.Workplane | None = None,
        turns: int = 1,
        *,
        align: bool = False,
        unit: str | None = None,
    ) -> Check:
        """Drive the follower by contact with the part, and with the part `against` if given."""
        return simulate(mechanism_of(self), against, turns, lambda stage: None, align, unit)

    def export(
        self,
        name: str,
        folder: str | os.PathLike[str] = "stl_out",
        only: str | Iterable[str] | None = None,
    ) -> list[Path]:
        """Write `folder/name/name.*`, and return the paths.

        For a cam that cannot work it raises, unless the report is all that is asked for.
        """
        formats = chosen_formats(only)
        files = build_files(mechanism_of(self), name, formats)
        return write_build(Path(folder), name, formats, files, mechanism_of(self).faults.ok)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a design file that loads back equal."""
        path = Path(path).resolve()

        def text(value: Any) -> str:
            if not isinstance(value, Path):
                raise InputError("a design file cannot hold a law of your own. Keep the script.")
            with suppress(ValueError):
                value = Path(os.path.relpath(value, path.parent))
            return value.as_posix()

        write_files(path.parent, {path.name: tomli_w.dumps(plain(self, text), indent=2).encode()})

    def plots(self) -> dict[str, go.Figure]:
        """The report's plots, as Plotly figures."""
        from ..export.formats.report.plots import design_plots

        return design_plots(mechanism_of(self))

    def _repr_html_(self) -> str:
        from ..export.formats.report import html

        page = escape(html(mechanism_of(self), type(self).__name__))
        return f'<iframe srcdoc="{page}" style="width: 100%; height: 720px; border: 0"></iframe>'


def _settings(design: Design) -> Settings:
    return Settings(
        units=Units(design.units),
        sense=1 if design.rotation == "ccw" else -1,
        stated_tolerance=design.tolerance,
        mesh_tolerance=design.mesh_tolerance,
        dxf_tolerance=design.dxf_tolerance,
        kerf=design.kerf,
        clearance=design.clearance,
        bore=design.make_bore(),
        rpm=design.rpm,
        limits=design.limits or Limits(),
        load=design.load,
        density=design.density,
        machining=design.machining,
        chamfer=design.chamfer,
    )


def _advised(design: Design, check: Check, warnings: bool) -> Check:
    if check.findings and (adviser := design.adviser()):
        return adviser.advised(design, check, warnings)
    return replace(check, findings=[replace(one, remedies=[]) for one in check.findings])


def mechanism_of(design: Design) -> Mechanism:
    """The design as the package works with it. An error in a file that it names has remedies."""
    try:
        mechanism = unread_mechanism(design)
        # A motion that cannot exist is a finding, which the check will make.
        with suppress(DesignError):
            for track in mechanism.tracks:
                track.motion  # noqa: B018
    except InputError as error:
        if not (error.guesses and (adviser := design.adviser())):
            raise
        raise adviser.advised_error(design, error) from None
    return mechanism


def unread_mechanism(design: Design) -> Mechanism:
    """It is made once, and remembers its results. Its errors have only guesses."""

    def make() -> Mechanism:
        metric = scaled(design, MILLIMETRES[design.units])
        mechanism = metric.make_mechanism(_settings(metric))
        mechanism.keys = plain(design, lambda value: getattr(value, "name", "a law of your own"))
        mechanism.advised = partial(_advised, design, warnings=False)
        return mechanism

    return remember(design, "mechanism", make)
