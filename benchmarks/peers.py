"""Speed beside cycloidgen, on the same discs."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import cadquery as cq

from benchmarks.timing import fresh, seconds
from cam_cadquery import CycloidDrive
from tests.samples import example

Row = tuple[str, ...]


def ratio_row(what: str, ours: float, theirs: float, unit: str = "s") -> Row:
    return what, f"{ours:.3g} {unit}", f"{theirs:.3g} {unit}", f"{ours / theirs:.2g}"


def _cycloidgen_step(drive: CycloidDrive, path: Path) -> None:
    from cycloidgen.core.spec import GearSpec
    from cycloidgen.export import solid

    spec = GearSpec(
        pin_circle_radius=drive.pin_circle_radius,
        pin_radius=drive.pin_radius,
        eccentricity=drive.eccentricity,
        lobes=drive.pins - 1,
        disc_thickness=drive.width,
        output_bolt_circle_radius=drive.pin_circle_radius / 2,
        profile_clearance=0,
        dxf_chord_tolerance=1e-4,
        edge_chamfer=0,
    )
    # It keeps results by their spec, which would make every run but the first free.
    for function in vars(solid).values():
        getattr(function, "cache_clear", int)()
    cq.exporters.export(solid.disc_solid(spec, bore=drive.bore), str(path))


def cycloidgen() -> Iterator[Row]:
    """Its discs always have six output holes, so ours get them too."""
    for name in ("cycloid_fixed_ring", "cycloid_rotating_ring"):
        drive = example(name)
        output = {"pins": 6, "pin_circle_radius": drive.pin_circle_radius / 2, "pin_radius": 3}
        drive = drive.replace(output=output)
        with tempfile.TemporaryDirectory() as folder:
            theirs, ours = Path(folder, "theirs.step"), Path(folder, "ours", "ours.step")
            times = (
                fresh(drive, lambda one, folder=folder: one.export("ours", folder, "step")),
                seconds(lambda drive=drive, path=theirs: _cycloidgen_step(drive, path)),
            )
            sizes = (path.stat().st_size / 1000 for path in (ours, theirs))
            yield ratio_row(f"`{name}` to STEP, against cycloidgen", *times)
            yield ratio_row("The size of that file", *sizes, "kB")
