"""A multibody run, set up from a design and judged against its motion."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..checks.findings import Check, Notes, of_all_tracks, where
from ..checks.loads import Duty, Load
from ..core.errors import BuildError, InputError
from ..core.numerics import RADIAN, Array, Extreme, Stretch, minimum, runs
from ..core.schema import Number, checked
from ..mechanisms.base import Mechanism
from ..mechanisms.track import Track
from ..meshes.mesh import Mesh
from ..profiles.kinematics import Linkage
from .halves import in_halves
from .model import LEAD_IN, SAMPLE_STEP, Course, Loading, Trace, load_exudyn, run

USUAL_RPM = 100.0
MOST_TURNS = 100
_SHORTEST_STROKE = 5
# The default spring is this many times what the motion needs, or facets would toss the follower.
_SPRING_MARGIN = 15
# Cheong et al. take two cams to agree when their peak speeds do within this share.
_AGREEMENT = 0.03
# A follower that rises less than this share of the cam's size only hops over a facet.
_HOP = 2e-4
# A flight within this many degrees of a step is the drop itself, and of its landing, a bounce.
_FALL = 15
# As a share of the part's size: two halves of a run must agree so well where they meet.
_MEETING = 1e-5
# Forces and peak speeds are averaged over 3°, so that no single facet decides them.
_WINDOW = np.hanning(2 + round(3 / SAMPLE_STEP) + 1)[1:-1]


def _own_mass(mechanism: Mechanism, track: Track) -> float:
    """Of the output body as it is exported: in kg, or kg·m² about its axis."""
    body = next(body for body in track.bodies if body.name == track.spheres.output)
    mass = mechanism.body_mass(body)
    assert body.joint
    return mass.about(body.joint.origin / 1000, body.joint.axis) if body.joint.turns else mass.mass


def _loading(mechanism: Mechanism, track: Track, notes: Notes) -> Loading:
    """The design's own values, and defaults for the rest. All are noted as figures."""
    load, motion, spheres = track.settings.load or Load(), track.motion, track.spheres
    rpm, unit = track.settings.rpm or USUAL_RPM, RADIAN if track.turns else 1e-3
    load = Duty(load, Linkage(motion, spheres.joint, 1), rpm).at_follower()
    mass = load.mass_or_inertia / spheres.copies or _own_mass(mechanism, track)
    effort = (load.spring_preload + load.force_or_torque) / spheres.copies
    if not effort and not load.spring_rate:
        slowing = -minimum(lambda angle: motion(angle, 2), motion.grid).value
        if spheres.needs_spring:
            # A motion of constant velocities slows down only at its corners.
            slowing = max(slowing, motion.peak(1).value / 60)
            effort = _SPRING_MARGIN * mass * slowing * unit * (6 * rpm) ** 2
        elif not slowing and motion.advance:
            # A gear with nothing to drive would drift about in its backlash.
            effort = mass * motion.advance / 360 * (6 * rpm * RADIAN) ** 2
    notes.figure("rpm", rpm, "rpm")
    notes.figure(*(("inertia", mass, "kg·m²") if track.turns else ("mass", mass, "kg")))
    notes.figure("steady_load", effort * spheres.copies, "N·m" if track.turns else "N")
    return Loading(rpm, mass, effort - load.spring_rate * motion.range[0], load.spring_rate / unit)


def _lever(track: Track) -> float:
    """Millimetres at the contact for each unit of travel."""
    return track.spheres.arm(track.gauge.reach) * (RADIAN if track.turns else 1)


def _smooth(values: Array) -> Array:
    padded = np.pad(values, len(_WINDOW) // 2, "reflect")
    return np.convolve(padded, _WINDOW / _WINDOW.sum(), "valid")


def _smooth_speed(travel: Array) -> Array:
    return _smooth(np.gradient(travel, SAMPLE_STEP))


def _largest(angles: Array, values: Array) -> Extreme:
    index = abs(values).argmax()
    return Extreme(float(abs(values[index])), float(angles[index]))


def _note_curves(notes: Notes, prefix: str, trace: Trace, unit: str) -> None:
    notes.curve(f"{prefix}travel", trace.angles, trace.travel, unit)
    notes.curve(
        f"{prefix}velocity", trace.angles, np.gradient(trace.travel, SAMPLE_STEP), f"{unit}/°"
    )
    notes.curve(f"{prefix}contact_force", trace.angles, _smooth(trace.force), "N")


def _note_dwells(notes: Notes, track: Track, error: Array, angles: Array) -> None:
    """The follower's mean place over the later half of each dwell, once it has settled."""
    found = []
    for piece in track.motion.pieces:
        past = (angles - piece.start) % 360 if track.cyclic else angles - piece.start
        share = past / (piece.end - piece.start)
        if piece.dwell and (settled := (share >= 0.5) & (share <= 1)).any():
            size = abs(error[settled].mean()) * (3600 if track.turns else 1)
            found.append(Extreme(float(size), piece.end))
    if found:
        notes.figure("dwell_error", max(found), "arcsec" if track.turns else "mm")


def _flights(track: Track, trace: Trace, designed: Array, drops: Array) -> list[Stretch]:
    """Where the follower leaves the cam, other than to fall from a step and bounce."""
    angles, found, landed = trace.angles, [], -np.inf
    height = (trace.travel - designed) * _lever(track) / track.gauge.reach
    for first, last in runs(trace.force < 1e-6 * trace.force.mean()):
        start, end = float(angles[first]), float(angles[last])
        if (
            start < landed + _FALL
            or ((drops - start + _FALL) % 360 < end - start + 2 * _FALL).any()
        ):
            landed = end
        elif height[first : last + 1].max() > _HOP:
            found.append((start % 360, end % 360))
    return found


def _judge(notes: Notes, track: Track, trace: Trace, unit: str) -> None:
    angles, designed = trace.angles, track.real_travel(trace.angles)
    notes.curve("designed_travel", angles, designed, unit)
    notes.curve("designed_velocity", angles, track.motion(angles, 1), f"{unit}/°")
    _note_curves(notes, "", trace, unit)
    # How fast a follower falls from a step is its spring's doing, so only the rises then count.
    drops = np.array([step.angle for step in track.motion.jumps(0)])
    speeds = (
        _smooth_speed(one).clip(0 if len(drops) else -np.inf) for one in (designed, trace.travel)
    )
    wanted, found = (_largest(angles, speed) for speed in speeds)
    error = abs(found.value / wanted.value - 1) if wanted.value else 0
    notes.figure("peak_velocity", found, f"{unit}/°")
    notes.figure("peak_velocity_error", error)
    notes.figure("max_travel_error", _largest(angles, trace.travel - designed), unit)
    _note_dwells(notes, track, trace.travel - designed, angles)
    notes.figure("max_contact_force", _largest(angles, _smooth(trace.force)), "N")

    flights = _flights(track, trace, designed, drops) if track.spheres.needs_spring else []
    if flights:
        notes.warn(
            "lift_off",
            f"the follower lifts off {where(flights)}. Use a stronger spring, or a lower rpm.",
            flights,
        )
    elif error > _AGREEMENT:
        notes.warn(
            "peak_velocity",
            f"the peak speed is {error:.1%} off the design's. Backlash or facets may be to blame: "
            "use a smaller clearance or mesh_tolerance.",
        )


def _compare(notes: Notes, track: Track, own: Trace, other: Trace, unit: str) -> None:
    _note_curves(notes, "against_", other, unit)
    ours, theirs = _smooth_speed(own.travel), _smooth_speed(other.travel)
    peak = abs(ours).max()
    error, apart = abs(abs(theirs).max() / peak - 1), _largest(own.angles, (theirs - ours) / peak)
    notes.figure("against_peak_velocity_error", error)
    notes.figure("against_velocity_difference", apart)
    astray, settings = _largest(own.angles, other.travel - own.travel), track.settings
    notes.figure("against_travel_difference", astray, unit)
    # Facets and backlash alone part two runs of the same cam by about this much.
    usual = 5 * settings.mesh_tolerance + 3 * settings.clearance
    if error > _AGREEMENT or astray.value * _lever(track) > usual:
        place = [(astray.angle % 360,) * 2]
        size = f"{astray.value:.3g}°" if track.turns else notes.units.length(astray.value)
        notes.warn(
            "against",
            "the other part drives the follower differently: the travel differs "
            f"{where(place)} by {size}, and the peak speed by {error:.1%}. "
            "Run verify on it, to tell a fault from a coarse mesh.",
            place,
        )


def _other_part(
    mechanism: Mechanism, against: Any, align: bool, unit: str | None
) -> tuple[Mesh, int]:
    """Its mesh in the design's frame, and the number of the solid that it stands for."""
    from ..inspection.files import read_part
    from ..inspection.parts import Body
    from ..inspection.placing import place
    from ..inspection.slips import wrong_unit

    part, tolerance = read_part(against, unit), mechanism.settings.mesh_tolerance
    if not isinstance(part, Body):
        raise InputError(
            "a follower cannot run on a cloud of points. Give a mesh of it, or use verify, which "
            "gives the error in travel."
        )
    if slip := wrong_unit(mechanism.references[0], part):
        raise InputError(slip[1])
    placed = place(part, mechanism.references, align, tolerance)[0]
    assert isinstance(placed.part, Body)
    mesh, reference = placed.part.mesh(tolerance / 2), placed.reference
    reach = reference.gauges[0].reach
    if not 0.5 < (ratio := mesh.reach / reach) < 2:
        raise InputError(
            f"the other part reaches {ratio:.3g} times as far from the axis as the design. Give it "
            "in mm, and place it as build does or add --align."
        )
    # A follower that starts deep inside a part is shot out of it, which compares nothing.
    if (cut := -reference.approach(placed.part.spread(5000))[0].gaps.min()) > reach / 50:
        raise InputError(
            f"the other part stands {mechanism.settings.units.length(cut)} into the follower's "
            "way. Place it as build does, or add --align; verify can tell what is wrong."
        )
    return mesh, reference.number


def _flying(track: Track, angle: float) -> Course:
    travel = float(track.real_travel(np.array(angle)))
    return Course(angle, angle, travel, float(track.motion(angle, 1)))


def _course(track: Track, turns: int) -> Course:
    if track.cyclic:
        return Course(0, 360 * turns, float(track.real_travel(np.array(-LEAD_IN))))
    first, last = track.motion.window
    if turns > 1 or last - first < _SHORTEST_STROKE:
        raise InputError(
            f"a cam that is not cyclic is run once, through at least {_SHORTEST_STROKE}°. "
            "Leave turns out, or use check for a shorter stroke."
        )
    # A stroke has no room to gather speed in, and the run must stop short of the track's end.
    first, last = first + SAMPLE_STEP, first + SAMPLE_STEP * ((last - first) // SAMPLE_STEP - 3)
    return _flying(track, first)._replace(last=last)


def _run_track(
    mechanism: Mechanism,
    number: int,
    other: tuple[Mesh, int] | None,
    turns: int,
    progress: Callable[[str], object],
) -> Check:
    track = mechanism.tracks[number]
    notes, unit = Notes(mechanism.settings.units, track.cyclic), "°" if track.turns else "mm"
    loading, course = _loading(mechanism, track, notes), _course(track, turns)

    def drive(mesh: Mesh, title: str) -> Trace:
        def report(percent: int) -> None:
            progress(f"{title}, {percent} %")

        try:
            # Where a follower stands in its play depends on all that went before.
            if track.settings.clearance and not (loading.effort or track.spheres.needs_spring):
                return run(track.spheres, mesh, loading, course, report)
            within = _MEETING * track.gauge.reach / _lever(track)
            return in_halves(
                partial(run, track.spheres, mesh, loading),
                course,
                partial(_flying, track),
                within,
                report,
            )
        except BuildError as error:
            raise BuildError(f"in {title}, {error}") from None

    own = drive(mechanism.contact_mesh(number), "driving the cam")
    astray = abs(own.travel - track.motion(own.angles)).max() * _lever(track)
    if not astray < 20 * track.gauge.reach:
        raise BuildError("the follower was thrown clear of the cam. Use a stronger spring.")
    _judge(notes, track, own, unit)
    if other:
        theirs = drive(mechanism.contact_mesh(number, *other), "driving the other part")
        _compare(notes, track, own, theirs, unit)
    return notes.check


def simulate(
    mechanism: Mechanism,
    against: Any,
    turns: int,
    progress: Callable[[str], object],
    align: bool = False,
    unit: str | None = None,
) -> Check:
    """The cam's speed is steady, so each track can be run by itself."""
    turns = int(checked("turns", turns, Number(1, MOST_TURNS, whole=True)))
    mechanism.require()
    load_exudyn()
    if against is None and (align or unit):
        raise InputError("align and unit are for the other part. Give one with --against.")
    other = None if against is None else _other_part(mechanism, against, align, unit)
    tracks = range(len(mechanism.tracks))
    return of_all_tracks([_run_track(mechanism, one, other, turns, progress) for one in tracks])
