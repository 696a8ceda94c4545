"""Small vectorised numerical tools.

`check` needs them, and importing `scipy.optimize` would add 70 % to its time. The figures beside
this and our other numerics come from `python -m benchmarks.libraries`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .errors import BuildError

Array = NDArray[Any]
Function = Callable[[Array], Array]
Stretch = tuple[float, float]

RADIAN = np.pi / 180
# The imaginary part of f(x + i h) is h f'(x) to full precision, however small h is. See Squire and
# Trapp, "Using Complex Variables to Estimate Derivatives of Real Functions".
COMPLEX_STEP = 1e-20

X_AXIS, Y_AXIS, Z_AXIS = np.eye(3)

# Halving a bracket as often as a float has bits leaves nothing of it.
_FALSE_POSITION_STEPS, _BISECTION_STEPS = 60, 60


def vector(x: Any, y: Any, z: Any = 0.0) -> Array:
    """Components of any common shape, as an array of shape (..., 3)."""
    result = np.empty((*np.broadcast(x, y, z).shape, 3), np.result_type(x, y, z, 0.0))
    result[..., 0], result[..., 1], result[..., 2] = x, y, z
    return result


def as_vectors(points: Array | complex) -> Array:
    """Complex points of the XY plane."""
    return vector(np.real(points), np.imag(points))


def dot(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1] + a[..., 2] * b[..., 2]


def cross(a: Array, b: Array) -> Array:
    return vector(
        a[..., 1] * b[..., 2] - a[..., 2] * b[..., 1],
        a[..., 2] * b[..., 0] - a[..., 0] * b[..., 2],
        a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0],
    )


def norm(a: Array) -> Array:
    """Length without a conjugate, so that complex steps pass through it."""
    return np.sqrt(dot(a, a))


def unit(a: Array) -> Array:
    return a / norm(a)[..., None]


def rotate(a: Array, axis: Array, degrees: Any) -> Array:
    """Vectors (..., 3) turned about a unit axis through the origin, by Rodrigues' formula."""
    angle = np.asarray(degrees)[..., None] * RADIAN
    along = dot(a, axis)[..., None] * axis
    return along + (a - along) * np.cos(angle) + cross(axis, a) * np.sin(angle)


def rotate_z(a: Array, degrees: Any) -> Array:
    cosine, sine = np.cos(degrees * RADIAN), np.sin(degrees * RADIAN)
    x, y = a[..., 0], a[..., 1]
    return vector(x * cosine - y * sine, x * sine + y * cosine, a[..., 2])


def frame(axis: Array) -> Array:
    """Three right-handed unit vectors as rows, of which the last is the unit `axis`."""
    side = unit(cross(np.eye(3)[abs(axis).argmin()], axis))
    return np.array([side, cross(axis, side), axis])


def chunks(rows: int, columns: int, cells: int = 300_000) -> list[slice]:
    """Rows of a table that is too large to hold at once."""
    size = max(1, cells // max(columns, 1))
    return [slice(start, start + size) for start in range(0, rows, size)]


@cache
def _legendre_rule(order: int) -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(order)


def gauss_rule(breaks: Array, order: int) -> tuple[Array, Array]:
    """Nodes and weights of NumPy's Gauss–Legendre rule, laid on every span between `breaks`."""
    nodes, weights = _legendre_rule(order)
    half = np.diff(breaks)[:, None] / 2
    return (breaks[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


class Extreme(NamedTuple):
    value: float
    angle: float


def maximum(function: Function, grid: Array, values: Array | None = None) -> Extreme:
    """The true maximum: the best few peaks on the grid, each zoomed in on.

    SciPy's `minimize_scalar` takes 1.6 times as long for one peak.
    """
    values = function(grid) if values is None else values
    # The six highest local maxima, since the grid may rank close peaks wrongly.
    padded = np.pad(values, 1, constant_values=-np.inf)
    peaks = np.flatnonzero((values > padded[:-2]) & (values >= padded[2:]))
    if not len(peaks):
        return Extreme(float(values[0]), float(grid[0]))
    peaks = peaks[np.argsort(-values[peaks], kind="stable")[:6]]
    best = Extreme(float(values[peaks[0]]), float(grid[peaks[0]]))
    # Grid search between each one's neighbours. Each pass narrows the brackets twentyfold.
    low, high = grid[np.maximum(peaks - 1, 0)], grid[np.minimum(peaks + 1, len(grid) - 1)]
    for _ in range(2):
        trial = np.linspace(low, high, 41, axis=1)
        found = function(trial.ravel()).reshape(trial.shape)
        if found.max() > best.value:
            best = Extreme(float(found.max()), float(trial.flat[found.argmax()]))
        centre, step = trial[np.arange(len(trial)), found.argmax(1)], (high - low) / 40
        low, high = np.maximum(centre - step, low), np.minimum(centre + step, high)
    return best


def minimum(function: Function, grid: Array, values: Array | None = None) -> Extreme:
    value, angle = maximum(lambda x: -function(x), grid, None if values is None else -values)
    return Extreme(-value, angle)


def runs(mask: Array) -> list[tuple[int, int]]:
    """First and last index of each run of true values."""
    steps = np.flatnonzero(np.diff(np.pad(mask.astype(int), 1)))
    return list(zip(steps[::2].tolist(), (steps[1::2] - 1).tolist(), strict=True))


def is_a_turn(grid: Array) -> bool:
    """Whether a grid closes on itself. Any other is a stroke's, whose angles do not wrap."""
    return bool(abs(grid[-1] - grid[0] - 360) < 1e-3)


def stretches(grid: Array, margin: Array) -> list[Stretch]:
    """The ranges of cam angle where a margin is negative."""

    def edge(inside: int, outside: int) -> float:
        if not 0 <= outside < len(grid) or not np.isfinite(margin[[inside, outside]]).all():
            return float(grid[inside])
        # Linear interpolation to the margin's zero.
        share = margin[inside] / (margin[inside] - margin[outside])
        return float(grid[inside] + share * (grid[outside] - grid[inside]))

    found = [(edge(first, first - 1), edge(last, last + 1)) for first, last in runs(margin < 0)]
    if not is_a_turn(grid):
        return [(round(low, 6), round(high, 6)) for low, high in found]
    if (margin < 0).all():
        return [(0.0, 360.0)]
    if margin[0] < 0 and margin[-1] < 0:
        # The first and last are one stretch, across the end of the turn.
        found = [(found[-1][0], found[0][1]), *found[1:-1]]
    return sorted((round(low, 6) % 360, round(high, 6) % 360) for low, high in found)


def boundary(works: Callable[[float], bool], bad: float, good: float, steps: int = 22) -> float:
    """The working value nearest to `bad`, by bisection.

    SciPy's `bisect` is no faster, and may end on the side that fails.
    """
    for _ in range(steps):
        middle = (bad + good) / 2
        if works(middle):
            good = middle
        else:
            bad = middle
    return good


def first_working(
    works: Callable[[float], bool], bad: float, trials: Iterable[float], steps: int = 22
) -> float | None:
    """Walk away from a value that fails until one works, then close in on the boundary."""
    for trial in trials:
        if works(trial):
            return boundary(works, bad, trial, steps)
        bad = trial
    return None


def _no_root(reason: str) -> BuildError:
    return BuildError(
        f"a search for a root did not converge: {reason}. "
        "Change a size or an angle slightly, and report the design if that does not help."
    )


def roots(function: Function, low: Array, high: Array) -> Array:
    """One root in each bracket, by the Illinois method, then by bisection if that stalls.

    See Dowell and Jarratt, "A Modified Regula Falsi Method for Computing the Root of an Equation".
    A step through zero counts as a root. SciPy's `find_root` takes twice as long.
    """

    def evaluate(x: Array) -> Array:
        values = function(x)
        if np.isnan(values).any():
            raise _no_root("the function is undefined within the bracket")
        return values

    at_low, at_high = evaluate(low), evaluate(high)
    nearer = np.minimum(abs(at_low), abs(at_high))
    # Rounding can put a root at a bracket's very end just outside it. That end is then the root.
    same_sign = np.sign(at_low) * np.sign(at_high) > 0
    if (same_sign & (nearer > 1e-9)).any():
        raise _no_root("the function has the same sign at both ends of the bracket")
    end = np.where(abs(at_low) == nearer, low, high)
    low, high = np.where(same_sign, end, low), np.where(same_sign, end, high)

    # The residual is relative to the function's range, unless one end dwarfs the other.
    scale = np.minimum(abs(at_high - at_low), 1e6 * nearer)
    residual = 1e-12 * np.where(np.isfinite(scale), scale, 0) + 1e-12
    resolution = 2 * np.spacing(np.maximum(abs(low), abs(high)))
    # From here `high` is the latest estimate, and `low` is on the root's other side.
    for step in range(_FALSE_POSITION_STEPS + _BISECTION_STEPS):
        trial = (low + high) / 2
        if step < _FALSE_POSITION_STEPS:
            rise = at_high - at_low
            with np.errstate(invalid="ignore"):
                secant = high - at_high * (high - low) / np.where(rise == 0, 1, rise)
            trial = np.where(np.isfinite(rise), secant, trial)
        else:
            # Those that have converged stay where they are.
            trial = np.where(abs(at_high) <= residual, high, trial)
        value = evaluate(trial)
        # The Illinois step: halving the value at an end that is kept draws the secant towards it.
        crossed = np.sign(value) * np.sign(at_high) < 0
        low, at_low = np.where(crossed, high, low), np.where(crossed, at_high, at_low / 2)
        high, at_high = trial, value
        if ((abs(value) <= residual) | (abs(high - low) <= resolution)).all():
            return high
    raise _no_root("the bracket would not close")


def least_of_each(groups: Array, values: Array, count: int) -> Array:
    """For each of `count` groups, the least of its values; infinite for one that has none."""
    result = np.full(count, np.inf)
    np.minimum.at(result, groups, values)
    return result
