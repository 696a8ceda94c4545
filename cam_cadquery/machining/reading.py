"""A program's text as moves. It shares nothing with the writer, whose work it is to check."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np

from ..core.errors import BuildError
from ..core.numerics import Array, norm

AXES = "XYZAB"
_COMMENT = re.compile(r"\([^()]*\)")
_WORD = re.compile(r"([A-Z])(-?\d+\.?\d*) *")
# None of these moves the cutter.
_INERT = {4, 17, 40, 43, 49, 54, 64, 80, 90, 91.1}


@dataclass(frozen=True, eq=False)
class Moves:
    """In millimetres and degrees. Move n runs from pose n to the next."""

    poses: Array
    rapid: Array
    centres: Array
    """Of arcs, as complex numbers."""
    sweeps: Array
    """In radians; zero for a straight move."""
    minutes: Array
    """Zero for a rapid move."""

    def at(self, moves: Array, shares: Array) -> Array:
        start, end = self.poses[moves], self.poses[moves + 1]
        poses, arcs = start + shares[:, None] * (end - start), self.sweeps[moves] != 0
        centres, shares = self.centres[moves[arcs]], shares[arcs]
        first, last = (one[arcs, 0] + 1j * one[arcs, 1] - centres for one in (start, end))
        # Rounding leaves two radii, between which a control runs a spiral.
        spokes = first * (1 + shares * (abs(last / first) - 1))
        places = centres + spokes * np.exp(1j * shares * self.sweeps[moves[arcs]])
        poses[arcs, :2] = np.column_stack([places.real, places.imag])
        return poses

    def sampled(self, counts: Array) -> tuple[Array, Array]:
        """Each move in so many equal steps: the poses, and for each step the move's number."""
        counts = np.ceil(counts).astype(int).clip(1)
        moves = np.arange(len(counts)).repeat(counts)
        steps = np.arange(1, len(moves) + 1) - (counts.cumsum() - counts)[moves]
        return np.vstack([self.poses[:1], self.at(moves, steps / counts[moves])]), moves


def _words(line: str) -> tuple[list[float], dict[str, float]]:
    """The G codes, and the other words."""
    bare = _COMMENT.sub("", line).strip().removeprefix("%")
    if _WORD.sub("", bare):
        raise BuildError(f"the program has a line that cannot be read: {line!r:.60}.")
    found = [(letter, float(value)) for letter, value in _WORD.findall(bare)]
    return [value for letter, value in found if letter == "G"], dict(found)


def read(text: str) -> Moves:
    poses, rows = [[math.nan] * 3 + [0.0, 0.0]], []
    motion, scale, inverse, feed = math.nan, math.nan, False, math.nan
    clockwise, speed = False, 0.0
    for line in text.splitlines():
        codes, words = _words(line)
        clockwise, speed = words["M"] == 3 if "M" in words else clockwise, words.get("S", speed)
        for code in codes:
            if code in (0, 1, 2, 3):
                motion = code
            elif code in (20, 21):
                scale = 25.4 if code == 20 else 1.0
            elif code in (93, 94):
                inverse, feed = code == 93, math.nan
            elif code not in _INERT:
                raise BuildError(f"the program has G{code:g}, which the proof does not know.")
        feed = words.get("F", math.nan if inverse else feed)
        if any(axis in words for axis in AXES):
            if motion > 0 and not (clockwise and speed > 0):
                raise BuildError("the program cuts while the spindle does not turn clockwise.")
            centre = complex(*poses[-1][:2]) + scale * complex(words.get("I", 0), words.get("J", 0))
            poses.append(
                [
                    words[axis] * (scale if axis in "XYZ" else 1) if axis in words else last
                    for axis, last in zip(AXES, poses[-1], strict=True)
                ]
            )
            rows.append((motion, centre, feed if inverse else feed * scale, inverse))
        if words.get("M") in (2, 30):
            break
    return _moves(np.array(poses), *map(np.array, zip(*rows, strict=True)))


def _moves(poses: Array, motions: Array, centres: Array, feeds: Array, inverse: Array) -> Moves:
    # Where the machine stood is not known, so the first move is only a rise to the safe height.
    if not (len(poses) > 3 and motions[0] == 0 and np.isnan(poses[1]).tolist()[:3] == [1, 1, 0]):
        raise BuildError("the program does not start by rising to a safe height.")
    poses[1, [0, 1, 3, 4]] = poses[2, [0, 1, 3, 4]]
    poses, motions, centres, feeds, inverse = (
        one[1:] for one in (poses, motions, centres, feeds, inverse)
    )
    places, arcs, rapid = poses[:, 0] + 1j * poses[:, 1], motions > 1, motions == 0
    first, last = places[:-1] - centres, places[1:] - centres
    ways = np.where(motions == 3, 1, -1)
    turned = (ways * np.angle(last * first.conjugate())) % (2 * np.pi)
    # An arc whose ends coincide is a whole circle.
    sweeps = np.where(arcs, ways * np.where(first == last, 2 * np.pi, turned), 0)
    steps = np.diff(poses[:, :3], axis=0)
    lengths = np.where(arcs, np.hypot(abs(first) * sweeps, steps[:, 2]), norm(steps))
    minutes = np.where(rapid, 0, np.where(inverse, 1, lengths) / np.where(feeds > 0, feeds, np.nan))
    if not (np.isfinite(poses).all() and np.isfinite(minutes + motions).all()):
        raise BuildError("the program moves before its units, its place or a feed are set.")
    return Moves(poses, rapid, centres, sweeps, minutes)
