"""A part's exact pose, from one that is nearly right.

This is the point-to-plane iterative closest point method (Chen and Medioni, "Object Modelling by
Registration of Multiple Range Images"). Tukey's biweight gives a worn patch or a fixture no say.
"""

from __future__ import annotations

import numpy as np

from ..core.numerics import Array, cross
from .parts import moved
from .reference import Located, Reference, Role

# The flanks place the part. The other faces only settle what those leave free, so that a bore that
# is off centre is found so, and does not pull the flanks after it.
_SAY = {Role.FLANK: 1, Role.END: 0.02, Role.FLOOR: 0.02, Role.OUTSIDE: 0.02, Role.BORE: 0.001}
_TUKEY = 4.685
_TRIALS = 400
# The 35 % quantile of a normal distribution's size. More than half of a face may then be spoilt.
_QUANTILE, _IN_SIGMAS = 0.35, 0.454


def biweight(residuals: Array, reach: Array | float) -> Array:
    return (1 - (residuals / reach) ** 2).clip(0) ** 2


def spread_of(residuals: Array) -> float:
    """The standard deviation of those that are sound."""
    return float(np.quantile(abs(residuals), _QUANTILE)) / _IN_SIGMAS


def robust_fit(terms: Array, values: Array, least: float) -> Array:
    """Iteratively reweighted least squares. Residuals below about `least` all count."""
    solution = np.linalg.lstsq(terms, values)[0]
    for _ in range(12):
        residuals = values - terms @ solution
        roots = np.sqrt(biweight(residuals, max(_TUKEY * spread_of(residuals), least)))
        solution = np.linalg.lstsq(terms * roots[:, None], values * roots)[0]
    return solution


def small_moves(steps: Array) -> Array:
    """Matrices (..., 4, 4) from rotation vectors and shifts (..., 6)."""
    from scipy.spatial.transform import Rotation

    moves = np.zeros((*steps.shape[:-1], 4, 4))
    moves[..., :3, :3] = Rotation.from_rotvec(steps[..., :3]).as_matrix()
    moves[..., :3, 3], moves[..., 3, 3] = steps[..., 3:], 1
    return moves


def _terms(reference: Reference, at: Located) -> Array:
    """How each height changes with a small turn, a shift, and an offset of its kind of face.

    The offsets let a face stand out evenly, as an oversize one does, without moving the part.
    """
    turning = cross(at.feet, at.normals) / reference.size
    return np.column_stack([turning, at.normals, -np.eye(len(Role))[at.roles]])


def _step(terms: Array, weights: Array, residuals: Array) -> Array:
    matrix = (terms.T * weights) @ terms
    # Levenberg's damping holds what nothing fixes: a face's offset sooner than the pose.
    damping = np.append(np.full(6, 1e-10 * weights.sum()), 1e-3 * matrix.diagonal()[6:])
    return np.linalg.solve(matrix + np.diag(damping + 1e-12), -terms.T @ (weights * residuals))


def _step_off_wear(terms: Array, weights: Array, residuals: Array, flank: Array) -> Array:
    """A step that suits most of the flanks far better, if some few of their points give one.

    Reweighting alone stays wherever wide wear has drawn it. See Rousseeuw, "Least Median of Squares
    Regression".
    """
    random, rows = np.random.default_rng(0), np.flatnonzero(flank)[:2000]
    others, best = np.flatnonzero(~flank)[:200], np.zeros(terms.shape[1])
    least = np.median(abs(residuals[rows])) / 2
    for _ in range(_TRIALS):
        some = np.append(random.choice(rows, 9), others)
        step = _step(terms[some], np.where(flank[some], 1, weights[some] / 20), residuals[some])
        if (median := np.median(abs(residuals[rows] + terms[rows] @ step))) < least:
            best, least = step, median
    return best


def settle(reference: Reference, points: Array, pose: Array, probe: float, reaches: Array) -> Array:
    """One round for each of the falling `reaches`: how far from its face a point still counts."""
    offsets = np.zeros(len(Role))
    for left, reach in zip(range(len(reaches), 0, -1), reaches, strict=True):
        at = reference.locate(moved(points, pose), probe)
        at = at[(at.roles != Role.NONE) & (at.distances < max(reach, 4 * reference.far))]
        if len(at) < 12:
            break
        residuals, weights = at.heights - offsets[at.roles], np.zeros(len(at))
        for role, say in _SAY.items():
            if (own := at.roles == role).any():
                scale = max(reach, _TUKEY * spread_of(residuals[own]))
                weights[own] = say * biweight(residuals[own], scale)
        terms, flank = _terms(reference, at), at.roles == Role.FLANK
        step = _step(terms, weights, residuals)
        residuals += terms @ step
        if left == 3 and flank.sum() > 50 and np.median(abs(residuals[flank])) > reaches[-1] / 6:
            step += _step_off_wear(terms, weights, residuals, flank)
        pose = small_moves(np.append(step[:3] / reference.size, step[3:6])) @ pose
        offsets += step[6:]
    return pose


def misfit(reference: Reference, points: Array, probe: float, tolerance: float) -> float:
    """Cauchy's loss, which tells small differences apart and is not swayed by large ones."""
    distances = reference.locate(points, probe).distances.clip(0, reference.far)
    return float(np.log1p((distances / tolerance) ** 2).mean())
