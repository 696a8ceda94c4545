"""The axes of a machine that turns the part about X. A pose is a row of X, Y, Z, A and B."""

from __future__ import annotations

import numpy as np

from ..core.numerics import Array, norm, rotate_z, vector
from .setup import APPROACH, Setup


def poses_of(setup: Setup, tips: Array, tilts: Array, turns: Array) -> Array:
    """For a cutter in the part's XZ plane, which is then taken round Z by `turns`."""
    # B is rounded first, or a long pivot would carry its rounding to the tip.
    tilts, pivot = tilts.round(setup.control.decimals), setup.keys.pivot_length
    (x, y, z), radians = tips.T, np.radians(tilts)
    linear = z + pivot * np.sin(radians), -y, x + pivot * np.cos(radians)
    return np.column_stack([*linear, setup.keys.rotary_sign * turns, tilts])


def cutter_at(setup: Setup, poses: Array) -> tuple[Array, Array]:
    """Its tips, and its axes towards the spindle, in the part's frame."""
    x, y, z, a, b = np.moveaxis(poses, -1, 0)
    axes, turns = (
        vector(np.cos(np.radians(b)), 0, np.sin(np.radians(b))),
        setup.keys.rotary_sign * a,
    )
    tips = vector(z, -y, x) - setup.keys.pivot_length * axes
    return rotate_z(tips, turns), rotate_z(axes, turns)


def _arc_lengths(points: Array) -> Array:
    """From their starts, middles and ends, by Huygens's formula."""
    halves, whole = norm(np.diff(points, axis=0)).sum(axis=0), norm(points[-1] - points[0])
    return halves + (halves - whole) / 3


def tip_travel(setup: Setup, poses: Array) -> Array:
    """Over the part, from each pose to the next."""
    return _arc_lengths(cutter_at(setup, np.linspace(poses[:-1], poses[1:], 3))[0])


def tip_and_rim_travel(setup: Setup, poses: Array, stock_radius: float) -> tuple[Array, Array]:
    """The rim is the point where the cutter comes out of the stock."""
    tips, axes = cutter_at(setup, np.linspace(poses[:-1], poses[1:], 3))
    depths = (stock_radius - np.hypot(tips[..., 0], tips[..., 1]).min(axis=0)).clip(0)
    return _arc_lengths(tips), _arc_lengths(tips + depths[:, None] * axes)


def lowest_z(setup: Setup, poses: Array) -> Array:
    """Of the cutter, whose tip is tilted with B."""
    tilts = np.radians(poses[..., 4])
    return (
        poses[..., 2] - setup.keys.pivot_length * np.cos(tilts) - setup.radius * abs(np.sin(tilts))
    )


def withdrawn(setup: Setup, pose: Array, stock_radius: float) -> Array:
    """Along the cutter's axis, until it is above the stock."""
    tilt = np.radians(pose[4])
    rise = max(stock_radius + APPROACH - float(lowest_z(setup, pose)), 0)
    return pose + rise * np.array([np.tan(tilt), 0, 1, 0, 0])
