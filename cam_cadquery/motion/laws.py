"""Motion laws: a unit rise over a unit span, with analytic derivatives through jerk."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy import pi
from numpy.polynomial import legendre, polynomial

from ..core.errors import InputError
from ..core.numerics import Array

Curve = Callable[[Array, int], Array]


@dataclass(frozen=True)
class Law:
    """A rise from 0 to 1 as t runs from 0 to 1.

    `function(t, derivative)` takes an array and a derivative from 0 to 3.
    `joints` are the values of t at which its formula changes.
    """

    function: Curve
    joints: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "joints", tuple(sorted({float(t) for t in self.joints})))

    def __call__(self, t: Array | float, derivative: int = 0) -> Array:
        t = np.asarray(t, float)
        return self.function(t, derivative) + np.zeros(t.shape)


LAWS: dict[str, Law] = {}
"""By the name that a design file uses."""


def _law(function: Curve) -> Curve:
    """Enter a function as a law, under its own name."""
    LAWS[function.__name__.lstrip("_")] = Law(function)
    return function


def power_series(*coefficients: float) -> Curve:
    """The polynomial with these coefficients, lowest power first."""
    derived = [polynomial.polyder(np.array(coefficients, float), order) for order in range(6)]
    return lambda t, derivative: polynomial.polyval(t, derived[derivative])


def _cosine(t: Array, derivative: int, rate: float, phase: float = 0) -> Array:
    return rate**derivative * np.cos(rate * t + phase + derivative * pi / 2)


@_law
def _harmonic(t: Array, derivative: int) -> Array:
    return ((derivative == 0) - _cosine(t, derivative, pi)) / 2


@_law
def _double_harmonic(t: Array, derivative: int) -> Array:
    return _harmonic(t, derivative) - ((derivative == 0) - _cosine(t, derivative, 2 * pi)) / 8


_straight = power_series(0, 1)


@_law
def _cycloidal(t: Array, derivative: int) -> Array:
    return _straight(t, derivative) + _cosine(t, derivative, 2 * pi, pi / 2) / (2 * pi)


def _symmetric(first_half: Curve) -> Curve:
    """A law whose second half is its first, turned about the midpoint."""
    rise = 2 * float(first_half(np.array(0.5), 0))

    def function(t: Array, derivative: int) -> Array:
        value = first_half(np.minimum(t, 1 - t), derivative) / rise
        return np.where(t <= 0.5, value, (derivative == 0) - (-1) ** derivative * value)

    return function


def sine_constant_cosine(sine: float, constant: float, cosine: float) -> Law:
    """Acceleration as a quarter sine, a constant and a quarter cosine; then constant velocity.

    The fractions are of the whole span, counting both halves.
    """
    first, second, third = np.cumsum([sine, constant, cosine]) / 2
    # With no sine, the acceleration is at its peak from the start.
    up, down = pi / sine if sine else 0, pi / cosine

    def half(t: Array, derivative: int) -> Array:
        # How far t has come through the sine, the constant and the cosine.
        a = np.minimum(t, first)
        b = np.minimum(np.maximum(t, first), second) - first
        c = np.minimum(np.maximum(t, second), third) - second
        if derivative == 0:
            rising = t / up - np.sin(up * a) / up**2 if sine else 0
            level = b * (t - first - b / 2)
            return rising + level + (1 - np.cos(down * c)) / down**2 + (t - third).clip(0) / down
        if derivative == 1:
            return ((1 - np.cos(up * a)) / up if sine else 0) + b + np.sin(down * c) / down
        if derivative == 2:
            return (np.sin(up * a) if sine else 1) * np.cos(down * c)
        return up * np.cos(up * a) - down * np.sin(down * c) * (t <= third)

    inner = [float(t) for t in (first, second, third) if 0 < t < 0.5 - 1e-12]
    return Law(_symmetric(half), (*inner, *(1 - t for t in inner)))


def modified_sine(peak_fraction: float = 1 / 8) -> Law:
    """`peak_fraction` is T_a: the share of the span at which acceleration peaks."""
    return sine_constant_cosine(2 * peak_fraction, 0, 1 - 2 * peak_fraction)


def sine_line(straight_fraction: float = 1 / 2) -> Law:
    """Between two reversals: a harmonic law, with a straight line let into its middle."""
    return sine_constant_cosine(0, 0, 1 - straight_fraction)


def is_symmetric(law: Law) -> bool:
    t = np.linspace(0, 1, 41)
    return bool(abs(law(t) + law(1 - t) - 1).max() < 1e-9)


def skewed(law: Law, inflection: float) -> Law:
    """A symmetric law with its middle moved to `inflection`, as VDI 2143 does with λ.

    Each half is scaled alike in angle and in travel, which keeps its velocity.
    """

    def function(t: Array, derivative: int) -> Array:
        first = t <= inflection
        scale = 2 * np.where(first, inflection, 1 - inflection)
        fixed = np.where(first, 0, 1)
        value = law(fixed + (t - fixed) / scale, derivative)
        return (
            fixed + (value - fixed) * scale
            if derivative == 0
            else value * scale ** (1 - derivative)
        )

    joints = np.interp([0.5, *law.joints], [0, 0.5, 1], [0, inflection, 1])
    return Law(function, tuple(joints))


# The members of families, which differ only in their numbers.
LAWS |= {
    "modified_sine": modified_sine(),
    "modified_trapezoid": sine_constant_cosine(1 / 4, 1 / 2, 1 / 4),
    "modified_constant_velocity": sine_constant_cosine(1 / 8, 0, 3 / 8),
    "sine_line": sine_line(),
    "constant_velocity": Law(_straight),
    "parabolic": Law(_symmetric(power_series(0, 0, 2)), (0.5,)),
    "cubic": Law(power_series(0, 0, 3, -2)),
    "polynomial_345": Law(power_series(0, 0, 0, 10, -15, 6)),
    "polynomial_4567": Law(power_series(0, 0, 0, 0, 35, -84, 70, -20)),
    "polynomial_8": Law(power_series(0, 0, 0, 6.09755, 0, -20.7804, 26.73155, -13.60965, 2.56095)),
}

_OTHER_NAMES = {
    "harmonic": "shm simple_harmonic simple_harmonic_motion harmonic_motion cosine simple_sine",
    "constant_velocity": "uniform_velocity uniform_motion uniform constant_speed linear",
    "parabolic": (
        "uniform_acceleration uniform_acceleration_and_retardation uarm constant_acceleration "
        "uniform_acceleration_and_deceleration uniform_retardation parabolic_motion "
        "quadratic_parabola"
    ),
    "cycloidal": "cycloidal_motion sine_acceleration inclined_sine bestehorn",
    "sine_line": "sine_line_combination sine_straight_combination",
    "modified_sine": "mod_sine modified_sinusoidal ms",
    "modified_trapezoid": "mod_trap modified_trapezoidal mt",
    "modified_constant_velocity": "mcv mcv50",
    "cubic": "23 23_polynomial polynomial_23",
    "polynomial_345": "345 345_polynomial poly_345 quintic",
    "polynomial_4567": "4567 4567_polynomial poly_4567",
}
LAW_SYNONYMS = {other: name for name, others in _OTHER_NAMES.items() for other in others.split()}
"""The textbooks' names. Hyphens do not count, so 3-4-5 is among them."""


def check_law(law: Law) -> None:
    """Refuse a user's law whose derivatives are not its own: they would shape a wrong cam."""
    if not all(0 < t < 1 for t in law.joints):
        raise InputError("the law's joints must lie between 0 and 1.")
    edges = np.concatenate([np.linspace(*ends, 65)[:-1] for ends in pairwise((0, *law.joints, 1))])
    low, high = edges + 1e-12, np.append(edges[1:], 1) - 1e-12
    nodes, weights = legendre.leggauss(6)
    inside = ((low + high)[:, None] + (high - low)[:, None] * nodes).ravel() / 2
    try:
        samples = [(law(low, order), law(high, order), law(inside, order)) for order in range(4)]
    except Exception as error:
        raise InputError(
            "a law must be a function law(t, derivative) of an array t and a derivative from "
            f"0 to 3. Calling it raised {error!r}."
        ) from error
    starts, ends, _ = samples[0]
    if not np.abs(np.append(starts, 1) - np.append(0, ends)).max() < 1e-8:
        raise InputError("the law must run from 0 at t = 0 to 1 at t = 1, without a step.")
    # Over each span, a derivative's Gauss–Legendre integral must be the gain in the one below it.
    for order in (1, 2, 3):
        starts, ends, _ = samples[order - 1]
        _, _, slopes = samples[order]
        gained = slopes.reshape(len(low), -1) @ weights * (high - low) / 2
        error_at = np.abs(ends - starts - gained)
        if not error_at.max() <= 1e-8 * 100 ** (order - 1) * (1 + np.abs(ends).max()):
            raise InputError(
                f"derivative {order} of the law is not the slope of derivative {order - 1} near "
                f"t = {low[error_at.argmax()]:.2f}. Correct it or, if the formula changes there, "
                "give that t in Law(function, joints)."
            )
