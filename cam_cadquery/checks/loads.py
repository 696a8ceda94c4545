"""The [load] table, and the forces that it asks of rigid parts at a steady speed, with no friction.

Forces are newtons and torques newton metres. The `effort` on a follower is a force where it
slides and a torque where it turns.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import PlainValidator, model_validator

from ..core.numerics import (
    RADIAN,
    Array,
    Extreme,
    Function,
    cross,
    dot,
    maximum,
    minimum,
    stretches,
)
from ..core.rounding import up
from ..core.schema import Number, Table, choose
from ..motion.program import Motion
from ..profiles.contact import Touch
from ..profiles.kinematics import Joint, Linkage
from .findings import Notes, where
from .limits import beyond

SPRING_MARGIN = 1.3
"""What a chosen spring holds, over what the inertia pulls."""

Amount = Annotated[float, Number(0, 1e9)]
Signed = Annotated[float, Number(-1e9, 1e9)]


class Material(Table):
    modulus: Annotated[float, Number(100, 2e6)]
    """Young's, in MPa."""
    poisson: Annotated[float, Number(0, 0.5)] = 0.3


# Young's modulus in MPa, and Poisson's ratio. The sources are in docs/checks.md.
MATERIALS = {
    "steel": (210_000, 0.3),
    "cast_iron": (170_000, 0.28),  # Ductile iron.
    "grey_iron": (110_000, 0.26),
    "chilled_iron": (180_000, 0.28),
    "bronze": (105_000, 0.34),
    "aluminium": (70_000, 0.33),
    "acetal": (2_900, 0.35),
    "nylon": (2_930, 0.39),
    "pla": (3_640, 0.36),
    "petg": (2_050, 0.4),
}
_SPELLINGS = {"aluminum": "aluminium", "gray_iron": "grey_iron"}


def _material(value: Any) -> str | Material:
    if isinstance(value, Mapping | Material):
        return Material.model_validate(value)
    return choose(value, MATERIALS, _SPELLINGS)


MaterialKey = Annotated[str | Material, PlainValidator(_material)]


class Load(Table):
    """What the cam drives. These units hold in an inch design too."""

    mass: Amount | None = None
    """Of a follower that slides, in kg."""
    inertia: Amount | None = None
    """Of a follower that turns, about its axis, in kg·m²."""
    spring_rate: Amount = 0.0
    """In N/mm, or N·m per degree."""
    spring_preload: Amount = 0.0
    """At the lowest travel, in N or N·m."""
    force: Signed | None = None
    """Constant and against rising travel, in N."""
    torque: Signed | None = None
    """The same for a follower that turns, and a cycloid drive's output torque, in N·m."""
    cam_material: MaterialKey = "steel"
    follower_material: MaterialKey = "steel"
    stiffness: Annotated[float, Number(0, 1e12, above=True)] | None = None
    """Between the cam and the mass, and at the mass: in N/mm, or N·m per degree."""
    damping: Annotated[float, Number(0, 0.9)] = 0.0
    """As a share of the critical."""

    @model_validator(mode="after")
    def _can_vibrate(self) -> Self:
        if self.stiffness and not self.mass_or_inertia:
            raise ValueError("stiffness needs a mass or an inertia to vibrate. Set it.")
        if self.damping and not self.stiffness:
            raise ValueError("damping needs a stiffness. Set it.")
        return self

    def check_suits(self, turns: bool, goes_round: bool, what: str = "follower") -> None:
        pairs = (("mass", "inertia"), ("force", "torque"))
        for wrong, right in pairs if turns else (pair[::-1] for pair in pairs):
            if getattr(self, wrong) is not None:
                moves = "turns" if turns else "slides"
                raise ValueError(f"load: the {what} {moves}, so give {right}, not {wrong}.")
        if goes_round and (self.spring_rate or self.spring_preload):
            raise ValueError("load: no spring can hold an output that goes round. Use torque.")

    @property
    def mass_or_inertia(self) -> float:
        """The mass or the inertia, whichever the follower has."""
        return self.mass or self.inertia or 0

    @property
    def force_or_torque(self) -> float:
        """The force or the torque, likewise."""
        return self.force or self.torque or 0

    @property
    def _elasticities(self) -> list[tuple[float, float]]:
        return [
            MATERIALS[one] if isinstance(one, str) else (one.modulus, one.poisson)
            for one in (self.cam_material, self.follower_material)
        ]

    @property
    def contact_modulus(self) -> float:
        return 1 / sum((1 - poisson**2) / modulus for modulus, poisson in self._elasticities)

    @property
    def least_modulus(self) -> float:
        return min(self._elasticities)[0]


def lever(joint: Joint, touch: Touch) -> Array:
    """The effort on a joint for each newton of contact force."""
    return dot(touch.normal, joint.velocity(touch.point)) / (1000 * RADIAN if joint.turns else 1)


class Forces(NamedTuple):
    contact: Array
    torque: Array
    """That the camshaft must supply."""
    stress: Array
    """Hertz's peak pressure, in MPa."""


def hertz_stress(load: Load, force: Array, length: Any, curvature: Array) -> Array:
    """For a line of contact, where `curvature` is the sum of both bodies'."""
    return np.sqrt(force.clip(0) / length * load.contact_modulus * curvature.clip(0) / np.pi)


@dataclass(frozen=True)
class Duty:
    """A load on a linkage at a speed."""

    load: Load
    linkage: Linkage
    rpm: float
    dynamic: Function | None = None
    """The true effort on the mass, in place of that of rigid parts."""
    chamfer: float = 0.0
    """At each end of the line of contact."""

    @property
    def driven(self) -> Motion:
        """Of the mass, before lash."""
        train = self.linkage.motion.train
        return train.wanted if train else self.linkage.motion

    @property
    def has_valve(self) -> bool:
        train = self.linkage.motion.train
        return bool(train and train.valve)

    @property
    def lash(self) -> float:
        train = self.linkage.motion.train
        return train.lash if train else 0.0

    @property
    def turns(self) -> bool:
        """Of the mass."""
        return self.linkage.joint.turns and not self.has_valve

    @property
    def mass(self) -> float:
        """The effort for each unit of travel per second squared."""
        return self.load.mass_or_inertia * (RADIAN if self.turns else 1e-3)

    def leverage(self, angle: Array) -> Any:
        """The effort on the follower for each unit of that on the mass, by virtual work."""
        motion = self.linkage.motion
        if not (motion.train and motion.train.valve):
            return 1.0
        return motion.train.gain(motion(angle)) / (1000 * RADIAN if self.linkage.joint.turns else 1)

    def at_follower(self) -> Load:
        """The load that would weigh the same without a lever, at the lever's mean ratio."""
        if not self.has_valve:
            return self.load
        load, motion = self.load, self.linkage.motion
        mean = self.driven.range[1] / motion.range[1]
        lever = mean / (1000 * RADIAN if self.linkage.joint.turns else 1)
        factors = {
            "mass": lever**2,
            "force": lever,
            "spring_preload": lever,
            "spring_rate": lever * mean,
        }
        return load.model_copy(
            update={key: (getattr(load, key) or 0) * one for key, one in factors.items()}
        )

    def holding(self, angle: Array) -> Array:
        """The effort of the spring and the outside load."""
        load, motion = self.load, self.driven
        stroke = (motion(angle) - motion.range[0] - self.lash).clip(0)
        spring = load.spring_preload + load.spring_rate * stroke
        return (spring + load.force_or_torque) * self.leverage(angle)

    def inertial(self, angle: Array, rpm: float) -> Array:
        # Within the lash, the valve stands still.
        moves = self.driven(angle) >= self.lash if self.lash else 1
        return self.mass * self.driven(angle, 2) * (6 * rpm) ** 2 * self.leverage(angle) * moves

    def effort(self, angle: Array) -> Array:
        if self.dynamic:
            return self.dynamic(angle) * self.leverage(angle)
        return self.holding(angle) + self.inertial(angle, self.rpm)

    def forces(self, angle: Array, touch: Touch, length: Any, curvature: Array) -> Forces:
        """If this one contact bears it all."""
        force = self.effort(angle) / lever(self.linkage.joint, touch)
        if self.lash:
            force = force * (self.driven(angle) >= self.lash)
        torque = force * cross(touch.point, touch.normal)[..., 2] * self.linkage.sense / 1000
        return Forces(
            force, torque, hertz_stress(self.load, force, length - 2 * self.chamfer, curvature)
        )


def note_forces(
    notes: Notes, forces: Callable[[Array], Forces], grid: Array, limit: float | None
) -> None:
    values = forces(grid)
    for index, (name, unit) in enumerate(
        (("contact_force", "N"), ("torque", "N·m"), ("contact_stress", "MPa"))
    ):
        if not np.isfinite(values[index]).all():
            continue

        def size(angle: Array, index: int = index) -> Array:
            return abs(forces(angle)[index]) if index else forces(angle).contact

        worst = maximum(size, grid, abs(values[index]) if index else values.contact)
        notes.curve(name, grid, values[index], unit, limit if unit == "MPa" else None)
        notes.figure(f"max_{name}", worst, unit)
        if unit == "MPa" and limit and worst.value > limit * (1 + 1e-9):
            places = beyond(grid, limit - values.stress, worst)
            notes.warn(
                "contact_stress",
                f"the contact stress exceeds the limit of {limit:g} MPa {where(places)}, and "
                f"reaches {worst.value:.0f} MPa.",
                places,
            )


def note_speed(notes: Notes, duty: Duty) -> None:
    key = "inertia" if duty.turns else "mass"
    mass = getattr(duty.load, key)
    if mass and not duty.rpm:
        missing = "rpm"
    elif duty.rpm and mass is None:
        missing = key
    else:
        return
    notes.warn("inertia", f"the loads leave out inertia, because {missing} is not set. Set it.")


def note_lift_off(notes: Notes, duty: Duty) -> None:
    """For a follower that only its spring and the outside load keep on the cam."""
    grid = duty.linkage.motion.grid

    def squared_speed(angle: Array) -> Array:
        pull, hold = -duty.inertial(angle, 1), duty.holding(angle)
        return np.where(hold < 0, 0, np.where(pull > 0, hold / pull.clip(1e-200), np.inf))

    least = minimum(squared_speed, grid)
    speed = Extreme(least.value**0.5, least.angle)
    corners = [jump.angle for jump in duty.linkage.motion.jumps(1) if jump.size < 0]
    if corners and duty.load.mass_or_inertia:
        places = [(angle, angle) for angle in sorted(corners)]
        message = (
            f"the follower leaves the cam {where(places)} at any speed: its velocity jumps. "
            "The loads leave out those shocks."
        )
        notes.warn("lift_off", message, places)
        return
    notes.figure("lift_off_rpm", speed, "rpm")
    if duty.rpm:
        notes.figure("spring_margin", Extreme(least.value / duty.rpm**2, least.angle))
    if speed.value <= duty.rpm:
        places = stretches(grid, duty.effort(grid)) or [(speed.angle % 360,) * 2]
        notes.warn(
            "lift_off",
            f"the follower leaves the cam {where(places)}, at speeds above {speed.value:.4g} rpm.",
            places,
            [{"load.spring_preload": holding_preload(duty)}],
        )


def holding_preload(duty: Duty) -> float:
    """A round preload that holds the follower on the cam with `SPRING_MARGIN`."""
    faster = replace(duty, rpm=duty.rpm * SPRING_MARGIN**0.5)
    grid = duty.linkage.motion.grid
    short = -minimum(lambda angle: faster.effort(angle) / duty.leverage(angle), grid).value
    return up(max(duty.load.spring_preload + 1.001 * short, 0))
