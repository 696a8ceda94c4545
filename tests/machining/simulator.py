"""What a program would cut, by LinuxCNC's own interpreter and with none of the package's proof."""

import cmath
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation

from cam_cadquery.designs.base import mechanism_of

# A cutter of radius 2 that stops every 0.08 mm misses its own envelope by 0.4 µm.
SPACING = 0.08


class Move(NamedTuple):
    poses: np.ndarray
    """X, Y, Z, A and B along it, from its start."""
    feed: float
    """Along X, Y and Z, or else in degrees; zero for a rapid move."""


def canonical_calls(text):
    if not (program := shutil.which("rs274")):
        pytest.skip("LinuxCNC's rs274 is not on the PATH; .ci/rs274 unpacks it")
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "in.ngc").write_text(text)
        (Path(folder) / "tools").write_text("T1 P1 Z0\nT7 P7 Z0\n")
        done = subprocess.run(
            [program, "-g", "-t", "tools", "in.ngc"],
            cwd=folder,
            env=os.environ | {"HOME": folder},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
    assert done.returncode == 0, done.stderr
    return re.findall(r"N\.* *\d* (\w+)\((.*)\)", done.stdout)


def moves(text):
    """In millimetres, from the first feed on."""
    found, at, unit, feed = [], np.zeros(5), 1, 0
    for call, arguments in canonical_calls(text):
        if call == "USE_LENGTH_UNITS":
            unit = 25.4 if "INCHES" in arguments else 1
        elif call == "SET_FEED_RATE":
            feed = float(arguments)
        elif call in ("STRAIGHT_FEED", "STRAIGHT_TRAVERSE", "ARC_FEED"):
            numbers = [float(word) for word in arguments.split(",")]
            if call == "ARC_FEED":
                end = unit * np.array([*numbers[:2], numbers[5], 0, 0])
                poses, centre = np.linspace(at, end, 400), unit * complex(*numbers[2:4])
                ends = [complex(*one[:2]) - centre for one in (at, end)]
                turn = numbers[4] * (numbers[4] * cmath.phase(ends[1] / ends[0]) % (2 * np.pi))
                spokes = np.linspace(*np.abs(ends), 400) * np.exp(
                    1j * np.linspace(0, turn or 2 * np.pi, 400)
                )
                spokes = centre + spokes * ends[0] / abs(ends[0])
                poses[:, 0], poses[:, 1] = spokes.real, spokes.imag
            else:
                poses = np.array([at, np.array(numbers[:5]) * [unit, unit, unit, 1, 1]])
            linear = (poses[0, :3] != poses[-1, :3]).any()
            if found or call != "STRAIGHT_TRAVERSE":
                rate = feed * (unit if linear else 1) * (call != "STRAIGHT_TRAVERSE")
                found.append(Move(poses, rate))
            at = poses[-1]
    return found


def cutter(design, poses):
    """Tips and axes in the part's frame, as the manual defines the machine."""
    mechanism, keys = mechanism_of(design), mechanism_of(design).settings.machining
    if mechanism.flat:
        width = mechanism.plates[0].width
        return poses[:, :3] + [0, 0, width], np.tile([0, 0, 1.0], (len(poses), 1))
    axes = Rotation.from_rotvec(poses[:, 4:] * [0, 1, 0], degrees=True).apply([0, 0, 1.0])
    about_x = Rotation.from_rotvec(keys.rotary_sign * poses[:, 3:4] * [1, 0, 0], degrees=True)
    tips = poses[:, :3] - keys.pivot_length * axes
    return tuple(about_x.apply(one)[:, ::-1] * [1, -1, 1] for one in (tips, axes))


def tip_length(design, move):
    poses = np.linspace(*move.poses, 20) if len(move.poses) == 2 else move.poses
    return np.linalg.norm(np.diff(cutter(design, poses)[0], axis=0), axis=1).sum()


def swept(design, found):
    corners = np.concatenate([move.poses[:-1] for move in found])
    steps = np.linalg.norm(np.diff(cutter(design, corners)[0], axis=0), axis=1)
    # A chord is shorter than the way round the cam.
    steps *= 1 + abs(np.diff(corners[:, 3])) / 90
    ends = (
        np.searchsorted(np.append(0, steps.cumsum()), np.arange(0, steps.sum(), SPACING), "right")
        - 1
    )
    shares = (np.arange(len(ends)) * SPACING - np.append(0, steps.cumsum())[ends]) / steps[ends]
    # A straight move may end in a corner of the path, which no step must miss.
    firsts = np.cumsum([0, *(len(move.poses) - 1 for move in found[:-1])])
    places = np.union1d(ends + shares, firsts)
    poses = [np.interp(places, np.arange(len(corners)), column) for column in corners.T]
    return cutter(design, np.column_stack(poses))


def clearance(design, points, tips, axes):
    """From each point to the nearest place of the cutter; negative if it is cut away."""
    keys = mechanism_of(design).settings.machining
    radius, half = keys.cutter_diameter / 2, np.radians(keys.cutter_angle)
    tree, found = KDTree(points), np.full(len(points), 1.0)
    for first in range(0, len(tips), 100):
        tip, axis = tips[first : first + 100], axes[first : first + 100]
        near = tree.query_ball_point(tip[len(tip) // 2] + 15 * axis[len(tip) // 2], 26 + radius)
        heights = points[near] @ axis.T - (tip * axis).sum(axis=1)
        across = np.sqrt((cdist(points[near], tip, "sqeuclidean") - heights**2).clip(0))
        beside = (across - radius) * np.cos(half) - heights * np.sin(half)
        found[near] = np.minimum(found[near], np.maximum(beside, -heights).min(axis=1))
    return found


def gouge_and_left(design, text, part=0, count=500):
    """At the nodes of the kernel's mesh, which lie on the faces; and at the exact contacts."""
    random, mechanism = np.random.default_rng(0), mechanism_of(design)
    nodes = np.array([node.toTuple() for node in design.solids()[part].tessellate(0.05, 0.2)[0]])
    nodes = random.permutation(nodes)[: 2 * count]
    if mechanism.flat:
        # The faces are upright, so half way up the deepest wall stands for them all.
        plate = mechanism.plates[part]
        low = plate.width - (plate.groove.depth if plate.groove else plate.width)
        flanks = (
            nodes[nodes[:, 2] < plate.width - 1e-6]
            if not plate.groove
            else nodes[abs(nodes[:, 2] - low) < 1e-6]
        )
        flanks = flanks[
            np.hypot(*flanks.T[:2]) > (mechanism.settings.bore.reach + 0.01 if design.bore else 0)
        ]
        flanks[:, 2] += 0.02
    else:
        flanks = random.permutation(design.contact_points().points)[:count]
    found = clearance(design, np.vstack([nodes, flanks]), *swept(design, moves(text)))
    return -found.min(), found[len(nodes) :].max()
