"""A disk cam's edge, with its motion and its follower."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Literal

import numpy as np

from ...bodies.parts import Body
from ...bodies.spheres import Spheres
from ...checks.duty import note_duty
from ...checks.findings import Notes
from ...checks.loads import Duty, Forces
from ...checks.lobe import note_lobe
from ...checks.valve import note_clearance_as_lash, note_seating
from ...core.numerics import RADIAN, Array
from ...inspection.gauge import Gauge
from ...inspection.planar import PlanarGauge
from ...mechanisms.planar import PlanarTrack
from ...mechanisms.settings import Settings
from ...motion.diagram import segment_motion
from ...motion.drrd import Drrd
from ...motion.lobe import Event, Lobe
from ...motion.lobe_shape import event_above
from ...motion.polydyne import Flexure, Polydyne
from ...motion.program import Motion
from ...motion.segments import Segment
from ...motion.timing import Timing
from ...motion.train import Train, Valve
from ...profiles.bore import Bore
from ...profiles.outline import Outline, Plate
from ...profiles.points import ContactPoints
from .bodies import disk_follower, disk_spheres
from .checks import find_faults, measure, wall_thickness
from .edges.eccentric import Eccentric
from .edges.edge import Edge
from .edges.outline import CamOutline
from .edges.pitch import Pitch
from .edges.probe import Probe, edge_of, note_probe, probe_feeler, probe_table
from .followers import DiskFollower
from .forces import disk_forces
from .optimum import auto_nose, largest_lobe
from .profile import DiskProfile, Second
from .sizing import Demands, note_free_size, smallest_base


@dataclass(eq=False)
class DiskTrack(PlanarTrack):
    settings: Settings
    follower: DiskFollower
    program: Sequence[Segment] | Lobe | CamOutline | Eccentric
    """The motion as designed, in the design's units."""
    timing: Timing
    base_radius: float | Literal["auto"]
    width: float
    card_lifts: Sequence[float] | None
    probe: Probe | None = None
    second: Second = None
    valve: Valve | None = None

    def __post_init__(self) -> None:
        settings, self.turns = self.settings, self.follower.joint().turns
        self._scale = 1 if self.turns else settings.units.scale
        # These are the motion's as designed, which is a valve's lift if there is one.
        self._units = None if self.turns and not self.valve else settings.units
        self._lift_scale = self._units.scale if self._units else 1
        self.demands = Demands(
            settings.limits, self._scale, settings.bore, settings.load, settings.rpm
        )

    @property
    def lead(self) -> DiskTrack:
        """The flank that lifts the follower, as an open cam."""
        return self

    def _profile(self, motion: Motion, base_radius: float) -> DiskProfile:
        sense, clearance = self.settings.sense, self.settings.clearance
        return DiskProfile(
            self.follower, motion, sense, base_radius, self.width, clearance, second=self.second
        )

    def _at_follower(self, wanted: Motion, commanded: Motion | None = None) -> Motion:
        if not (self.valve or commanded):
            return wanted
        return Train(wanted, commanded or wanted, self.valve).follower_motion(self._lift_scale)

    def _flexure(self) -> Flexure:
        if not ((load := self.settings.load) and load.stiffness):
            return Flexure()
        mass = load.mass_or_inertia * (1e-3 if self._units else RADIAN)
        # A follower's preload yields once and for all, but a valve's only as it leaves its seat.
        preload = max(load.spring_preload + load.force_or_torque, 0) * bool(self.valve)
        parts = preload / self._lift_scale, load.spring_rate, mass * 6**2
        return Flexure(*(part / load.stiffness for part in parts))

    def _margins(self, demands: Demands, base: float | str, motion: Motion) -> dict[str, Array]:
        """Of another motion on this cam. The customary pressure angle does not shape a lobe."""
        motion = self._at_follower(motion)
        profile = self._profile(motion, 1e3 if isinstance(base, str) else base)
        margins = demands.of_motion(profile, motion.grid)
        low, high = profile.base_range
        if not isinstance(base, str) and low < base < high:
            margins |= demands.of_size(profile, motion.grid)
        for key in ("pressure_angle", "rib_thickness"):
            if getattr(demands.limits, key) is None:
                margins.pop(key, None)
        return margins

    @cached_property
    def event(self) -> Event | None:
        lobe = self.program
        if isinstance(lobe, Drrd) and lobe.nose_acceleration == "auto":
            margins = partial(self._margins, self.demands, self.base_radius)
            lobe = auto_nose(lobe, self._lift_scale, margins)
        if isinstance(lobe, Polydyne):
            lash = self.valve.lash / self._lift_scale if self.valve else 0
            return lobe.event(self._units, lash, self._flexure()).delayed(self.timing.phase)
        if isinstance(lobe, Lobe):
            return lobe.event(self._units).delayed(self.timing.phase)
        lift = self.motion.train.wanted if self.motion.train else self.motion
        return event_above(lift, 0) if self.card_lifts or self.valve else None

    def largest_lobe(self, lobe: Drrd) -> Drrd:
        """On the present base circle; with no limit on jerk, within the present jerk."""
        limits, base = self.settings.limits, self.profile.base_radius
        if not limits.jerk:
            limits = limits.model_copy(update={"jerk": self.motion.peak(3).value / self._scale})
        margins = partial(self._margins, replace(self.demands, limits=limits), base)
        return largest_lobe(lobe, self._lift_scale, margins)

    @cached_property
    def motion(self) -> Motion:
        if isinstance(self.program, Sequence):
            return self._at_follower(
                segment_motion(self.program, self._units, self.timing).from_lowest()
            )
        assert self.event
        return self._at_follower(self.event.motion, self.event.commanded)

    @cached_property
    def profile(self) -> DiskProfile:
        if self.base_radius != "auto":
            return self._profile(self.motion, self.base_radius)
        base = smallest_base(self._profile(self.motion, 0), self.demands)
        return self._profile(self.motion, base)

    @cached_property
    def gauge(self) -> Gauge:
        return PlanarGauge(self.profile, self.motion.grid)

    @cached_property
    def spheres(self) -> Spheres:
        return disk_spheres(self.profile, self.bodies[0].name)

    @cached_property
    def bodies(self) -> list[Body]:
        return [disk_follower(self.profile)]

    @cached_property
    def edge(self) -> Edge:
        return edge_of(self.profile)

    @cached_property
    def _probed(self) -> Pitch:
        assert self.probe
        return Pitch(self.edge, probe_feeler(self.probe.radius))

    def probe_table(self) -> str | None:
        return probe_table(self.probe, self._probed, self.settings.sense) if self.probe else None

    def find_faults(self, notes: Notes) -> None:
        self.find_profile_faults(notes)
        if self.probe and notes.check.ok:
            note_probe(notes, self._probed, self.settings.sense, self.settings.stated_tolerance)

    def find_profile_faults(self, notes: Notes) -> None:
        find_faults(notes, self.profile, self.settings.bore)

    def measure_profile(self, notes: Notes) -> None:
        settings, profile = self.settings, self.profile
        measure(notes, profile, settings.bore, settings.limits, settings.rpm)
        if self.base_radius == "auto":
            note_free_size(notes, profile)

    def forces(self, duty: Duty, angles: Array) -> Forces:
        return disk_forces(self.profile, duty, angles)

    def measure_lobe(self, notes: Notes) -> None:
        settings, train = self.settings, self.motion.train
        if not (event := self.event):
            return
        note_lobe(notes, event, self._units is None, self.card_lifts, train.lash if train else 0)
        if train and train.valve:
            note_seating(notes, train, event, settings.rpm, settings.limits.seating_velocity)
        elif not (self.second or self.turns):
            note_clearance_as_lash(notes, event, settings.clearance)

    def measure(self, notes: Notes) -> None:
        settings, profile = self.settings, self.profile
        self.measure_profile(notes)
        self.measure_lobe(notes)
        if settings.load and notes.check.ok:
            duty, limit = (
                settings.duty(profile.linkage),
                settings.limits.contact_stress,
            )
            note_duty(notes, duty, self.forces, self.motion.grid, limit, play=None)

    def wall(self, bore: Bore) -> float:
        return wall_thickness(self.profile, bore)

    def outline(self, tolerance: float) -> Outline:
        return self.profile.outline(tolerance)

    def plates_within(self, tolerance: float) -> list[Plate]:
        return [self.bored_plate(self.outline, self.wall, tolerance)]

    def pitch_curves(self, tolerance: float) -> list[Outline]:
        return [self.profile.outline(tolerance, pitch=True)]

    def paths(self) -> list[tuple[Array, Array]]:
        return [(self.motion.grid, self.profile.contact(self.motion.grid).point)]

    def contact_points(self, angles: Array | None = None) -> ContactPoints:
        angles = np.arange(1440) / 4 if angles is None else angles
        point, normal, _ = self.profile.contact(angles)
        ones = np.ones(len(angles), int)
        return ContactPoints(angles, point, normal, ones, 0 * ones)
