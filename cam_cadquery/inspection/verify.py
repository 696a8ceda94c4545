"""Whether a finished part fits its design, and if not, the likely reason."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..checks.findings import Check, Notes, of_all_tracks
from ..core.numerics import Array, Extreme
from .bodies import read_body
from .bores import Datum, note_bore
from .flanks import Fault, Reading
from .parts import Body, Part, moved
from .placing import Placed, place
from .reference import Reference
from .scans import FEWEST_POINTS, Scan
from .sizes import note_faces, slide_along_axis
from .slips import find_slip, wrong_unit
from .travel import note_travel

# A part is another design's if it is nowhere near this share of the flanks.
_ASTRAY = 0.4
_HAPPENS = {"interference": "cuts into the part", "gap": "stands off the part"}


@dataclass(frozen=True, eq=False)
class Inspection:
    check: Check
    reference: Reference
    tolerance: float
    reading: Reading | None = None


def _note_fault(notes: Notes, name: str, fault: Fault, tolerance: float, pose: Array) -> None:
    length, angle = notes.units.length, fault.angle
    notes.figure(f"max_{name}", fault.size if angle is None else Extreme(fault.size, angle), "mm")
    if fault.size <= tolerance:
        return
    for axis, value in zip("xyz", fault.point, strict=True):
        notes.figure(f"{name}_{axis}", value, "mm")
    angle = notes.check.angles.get(f"max_{name}")
    when = "" if angle is None else f" at cam angle {angle:.1f}°"
    near = notes.units.place(fault.point)
    if (pose != np.eye(4)).any():
        in_file = moved(np.array(fault.point), np.linalg.inv(pose))
        near += f", which is {notes.units.place(in_file)} {notes.units.name} in the file"
    notes.error(
        name,
        f"the follower {_HAPPENS[name]} by {length(fault.size)}{when}, near {near}. The tolerance "
        f"is {length(tolerance)}: remake the part, or allow more.",
        [] if angle is None else [(angle, angle)],
    )


def _note_pose(notes: Notes, placed: Placed) -> None:
    """Where the design's frame lies in the file's."""
    frame = np.linalg.inv(placed.pose)[:3].T
    for name, row, unit in (("origin", 3, "mm"), ("axis", 2, ""), ("x_axis", 0, "")):
        for axis, value in zip("xyz", frame[row], strict=True):
            notes.figure(f"{name}_{axis}", value, unit)


def _merged(*checks: Check) -> Check:
    whole = Check(findings=[finding for check in checks for finding in check.findings])
    for check in checks:
        for table in ("figures", "angles", "curves", "units", "labels"):
            getattr(whole, table).update(getattr(check, table))
    return whole


@dataclass(frozen=True, eq=False)
class Inspector:
    references: Sequence[Reference]
    reverse: Callable[[int], Reference | None]
    """Gives a solid's reference for the other sense of rotation."""
    tolerance: float
    align: bool
    new_notes: Callable[[], Notes]
    progress: Callable[[str], object]

    def _read(self, placed: Placed, notes: Notes) -> Reading | None:
        reference, part = placed.reference, placed.part
        slide, width = slide_along_axis(reference, part), np.ptp(reference.box[:, 2])
        if self.tolerance < abs(slide) < width:
            back = np.eye(4) - slide * np.outer(*np.eye(4)[2:])
            part, placed.pose = part.moved(back), back @ placed.pose
            placed.part = part
            if abs(slide) > width / 5:
                notes.warn(
                    "coverage",
                    f"the part meets only {1 - abs(slide) / width:.0%} of the width that the "
                    "design gives the contact. Check its place along Z.",
                )
        if isinstance(part, Body) and part.whole:
            self.progress("running the follower")
            return read_body(reference, part, self.tolerance)
        at = reference.locate(
            part.all_points(), part.probe, lambda share: self.progress(f"measuring, {share:.0%}")
        )
        return Scan(reference, part, at, self.tolerance).read(notes, self.progress)

    def _flanks(self, placed: Placed, reading: Reading, datum: Datum | None) -> Check:
        """With a `datum`, their effect on the travel too."""
        tracks, tolerance = [], self.tolerance
        for track, (cut, gap) in enumerate(zip(reading.cuts, reading.gaps, strict=True)):
            notes = self.new_notes()
            _note_fault(notes, "interference", cut, tolerance, placed.pose)
            _note_fault(notes, "gap", gap, tolerance, placed.pose)
            if datum:
                note_travel(notes, placed.reference, reading, track, datum, tolerance)
            tracks.append(notes.check)
        return of_all_tracks(tracks)

    def _whole(self, placed: Placed, reading: Reading) -> Check:
        reference, part, at, notes = (
            placed.reference,
            placed.part,
            reading.located,
            self.new_notes(),
        )
        datum, unseen = note_bore(notes, reference, part, at, self.tolerance)
        unseen += note_faces(notes, reference, part, at, reading.facing, self.tolerance)
        if unseen:
            notes.warn("not_measured", f"the part does not show {', or '.join(unseen)}.")
        for number, gauge in enumerate(reference.gauges):
            own = reading.gauged[reading.gauges == number]
            gauge.note_sizes(notes, own.feet, own.normals, own.heights)
        return _merged(self._flanks(placed, reading, datum), notes.check)

    def _explain(self, placed: Placed, reading: Reading | None, notes: Notes) -> None:
        """Why the flanks do not fit, or were not found."""
        reference, part = placed.reference, placed.part
        self.progress("looking for the cause")
        reverse = partial(self.reverse, reference.number)
        distances = reference.locate(part.spread(2000), part.probe).distances
        near = (distances < max(reference.far, 3 * self.tolerance)).mean()
        if slip := find_slip(reference, part, reverse, self.tolerance, self.align):
            notes.error(*slip)
        elif not reading and near > 0.9:
            notes.error(
                "too_few_points",
                f"fewer than {FEWEST_POINTS} of the points lie on the flanks, which is too few to "
                "judge by. Measure more, all round the part.",
            )
        elif not reading or (reading.astray > _ASTRAY and near < 0.9):
            hint = "" if self.align else " If it does not stand as build exports it, add --align."
            notes.error(
                "other_design",
                f"the part is far from much of the design's flanks, and may be another's.{hint}",
            )

    def _inspect(self, placed: Placed) -> Inspection:
        reference, notes, first = placed.reference, self.new_notes(), self.new_notes()
        reading = self._read(placed, notes)
        check, cause = self._flanks(placed, reading, None) if reading else Check(), self.new_notes()
        if not (reading and check.ok and notes.check.ok):
            self._explain(placed, reading, cause)
        if not cause.check.ok:
            # Sizes and coverage mean nothing on a part that is misplaced, or another design's.
            notes.check.findings[:] = cause.check.findings
        elif reading:
            check = self._whole(placed, reading)
        first.figure("tolerance", self.tolerance, "mm")
        if reference.name:
            first.figure(reference.name, reference.number + 1)
        for name, (value, unit) in reading.figures.items() if reading else ():
            notes.figure(name, value, unit)
        if placed.others:
            notes.figure("other_solids", placed.others)
        if self.align or (placed.pose != np.eye(4)).any():
            _note_pose(notes, placed)
        return Inspection(
            _merged(check, first.check, notes.check), reference, self.tolerance, reading
        )

    def _refusal(self, part: Part) -> Check | None:
        notes = self.new_notes()
        if (count := len(part.spread(FEWEST_POINTS))) < FEWEST_POINTS and not part.continuous:
            notes.error(
                "too_few_points",
                f"{count} points are too few to judge a part by. Measure at least {FEWEST_POINTS} "
                "on the flanks, all round it.",
            )
        elif slip := wrong_unit(self.references[0], part):
            notes.error(*slip)
        return notes.check if notes.check.findings else None

    def inspect(self, part: Part) -> Inspection:
        """Of several solids of an assembly, the figures are the worst one's."""
        if refusal := self._refusal(part):
            return Inspection(refusal, self.references[0], self.tolerance)
        self.progress("finding its place" if self.align else "finding the cam")
        solids = place(part, self.references, self.align, self.tolerance)
        found = list(map(self._inspect, solids))
        if len(found) == 1:
            return found[0]

        def badness(one: Inspection) -> tuple[bool, float]:
            figures = one.check.figures
            return not one.check.ok, max(
                figures.get(f"max_{name}", 0) for name in ("interference", "gap")
            )

        worst = max(found, key=badness)
        copies = len(solids) > len(self.references)
        labels = [f"solid {one.row + 1}" if copies else one.reference.label for one in solids]
        findings = [
            replace(finding, message=f"{label}: {finding.message}")
            for label, one in zip(labels, found, strict=True)
            for finding in one.check.findings
        ]
        notes = self.new_notes()
        notes.figure("solids_measured", len(found))
        return replace(worst, check=_merged(replace(worst.check, findings=findings), notes.check))
