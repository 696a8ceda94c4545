"""The bore's size and place, and its keyway's or flat's."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from ..checks.findings import Notes
from ..core.numerics import RADIAN, Array, norm, rotate_z, vector
from ..profiles.bore import Bore
from .neighbours import Neighbours
from .parts import Part, some_rows
from .reference import Located, Reference, Role
from .sizes import note_size

_FEWEST = 20
# A dimension is seen if so many points that lie on the fitted bore depend on it.
_WITNESSES = 4


class Datum(NamedTuple):
    """Where the shaft holds the part."""

    centre: Array = vector(0, 0)
    turn: float = 0.0
    """Of the keyway from its place, in degrees about Z."""


def _fitted(bore: Bore, points: Array, far: float, tolerance: float) -> tuple[Array, Array]:
    """The centre's x and y with the bore's dimensions, and which of them the points show."""

    def residuals(values: Array) -> Array:
        return bore.measuring(*values[2:]).distance(points - vector(*values[:2]))

    def improved(values: Array, scale: float, free: int) -> Array:
        def own(some: Array) -> Array:
            return residuals(np.append(some, values[free:]))

        found = least_squares(own, values[:free], loss="cauchy", f_scale=scale, max_nfev=40)
        return np.append(found.x, values[free:])

    values = improved(np.array([0, 0, *bore.dimensions.values()], float), far, 3)
    if len(values) > 3:
        # The last is an angle, at which the keyway may stand anywhere. Of equals, the nearest wins.
        turns = np.array(sorted(np.arange(-180, 180, 2), key=abs))
        trials = values + np.outer(turns, np.eye(len(values))[-1])
        costs = np.array([np.minimum(abs(residuals(one)), far).mean() for one in trials])
        values = trials[(costs <= costs.min() + far / 1000).argmax()]
    for scale in np.geomspace(far, tolerance / 2, 5):
        values = improved(values, scale, len(values))
    on = abs(base := residuals(values)) < max(3 * tolerance, far / 10)
    slopes = [(residuals(values + 1e-6 * step) - base) / 1e-6 for step in np.eye(len(values))]
    least = np.append(np.full(len(values) - 1, 0.3), 0.1 * RADIAN * bore.radius)
    return values, (on & (abs(np.array(slopes)) > least[:, None])).sum(axis=1) >= _WITNESSES


def _intrusion(reference: Reference, part: Part, points: Array, depths: Array) -> int | None:
    """The row of the point that stands farthest into the bore, with its neighbours in a cloud."""
    if not len(points):
        return None
    if not part.continuous:
        near = Neighbours(points, reference.size)
        depths[:] = np.where(near.crowded(points), near.medians(depths, 9), 0)
    return int(depths.argmax())


def _less_floor(bore: Bore, points: Array, size: float, tolerance: float) -> Array:
    """Without the fullest level, if that is the floor of a recess round the bore.

    A measuring machine's single line round the bore is level too, but has no breadth.
    """
    levels = np.sort(points[:, 2])
    held = np.searchsorted(levels, levels + 2 * tolerance) - np.arange(len(levels))
    own = abs(points[:, 2] - levels[held.argmax()] - tolerance) < 2 * tolerance
    if own.sum() < max(_FEWEST / 2, len(points) / 10):
        return points
    around = Neighbours(points[own], size).rows(points[own], 5)
    breadths = bore.distance(points[own])[around].std(axis=1)
    is_floor = np.median(breadths) > np.median(norm(points[own][around].std(axis=1))) / 6
    return points[~own] if is_floor else points


def _wider_bore(at: Located, far: float) -> float | None:
    """The diameter of a round wall that runs through where the design has material."""
    x, y, z = at.points.T
    radii, sunk = np.hypot(x, y), at.heights < -far
    if sunk.sum() < _FEWEST:
        return None
    # The innermost, as there may be holes and pockets farther out.
    wall = sunk & (abs(radii - np.quantile(radii[sunk], 0.15)) < far)
    # A recess does not go right through, and a ring of holes does not go all round.
    span = (-np.pi, np.pi), (z.min(), z.max())
    cells = np.histogram2d(np.arctan2(y, x)[wall], z[wall], (24, 5), span)[0]
    if (cells > 0).mean() < 0.85 or wall.sum() < sunk.sum() / 5:
        return None
    radius = float(np.median(radii[wall]))
    return 2 * radius if radius < np.quantile(radii, 0.95) - far else None


def _note_dimensions(
    notes: Notes, bore: Bore, found: dict[str, float], part: Part, tolerance: float
) -> None:
    for name, value in found.items():
        designed, code = bore.dimensions[name], "keyway" if "keyway" in name else "bore"
        if name.endswith("angle"):
            notes.figure(name, value, "°")
            if abs(value - designed) * RADIAN * bore.reach > tolerance:
                notes.error(
                    code,
                    f"the {name.split('_')[0]} is turned by {value - designed:.4g}° about Z from "
                    f"its place at {designed:g}°.",
                )
            continue
        # Chords make a round hole smaller, by up to the tolerance on each side.
        chords = not part.exact and (value < designed if name == "bore" else "depth" in name)
        name = "bore_diameter" if name == "bore" else name
        note_size(notes, code, name, value, designed, tolerance * (2 if chords else 1))


def _note_deep_keyway(
    notes: Notes, bore: Bore, points: Array, turn: float, tolerance: float
) -> None:
    """The fit may miss a floor that is far off, but its `points` show how far the sides run."""
    assert bore.keyway
    along = np.sort(rotate_z(points, -bore.keyway.angle - turn)[:, 0])
    excess = along[-_WITNESSES] - bore.radius - bore.keyway.depth
    if excess > 2 * tolerance:
        notes.error("keyway", f"the keyway is too deep, by {notes.units.length(excess)} or more.")


def note_bore(
    notes: Notes, reference: Reference, part: Part, at: Located, tolerance: float
) -> tuple[Datum, list[str]]:
    """Returns the part's datum, and what a scan does not show."""
    bore, far, length = reference.bore, reference.far, notes.units.length
    if not bore or not reference.area(Role.BORE):
        return Datum(), []
    levels = reference.surface.mesh.corners[reference.roles == Role.BORE, :, 2]
    shares = abs((at.points[:, 2] - levels.min()) / np.ptp(levels) - 0.5)
    inner = np.hypot(*at.points.T[:2]) < 1.3 * bore.reach + far
    elsewhere = (at.roles != Role.BORE) & (at.distances < far)
    # Not at the mouths, which may have chamfers.
    walls = at.points[inner & (shares < 0.35) & ~elsewhere]
    datum, unseen, errors = Datum(), ["the bore"], len(notes.check.findings)
    walls = walls[some_rows(len(walls), 2000)]
    for _ in range(2):
        # Each end may have a recess.
        if len(walls) >= _FEWEST and not part.whole:
            walls = _less_floor(bore, walls, reference.size, tolerance)
    if len(walls) >= _FEWEST:
        values, seen = _fitted(bore, walls, far, tolerance)
        residuals = abs(bore.measuring(*values[2:]).distance(walls - vector(*values[:2])))
        near = abs(values[:3] - [0, 0, 2 * bore.radius]).max() < 2 * bore.radius
        if near and seen[:3].all() and (residuals < far / 2).sum() >= max(_FEWEST, len(walls) / 3):
            named = zip(bore.dimensions, values[2:].tolist(), seen[2:], strict=True)
            found = {name: value for name, value, shown in named if shown}
            unseen = [
                f"the {name.replace('_', ' ')}" for name in bore.dimensions if name not in found
            ]
            turn = values[-1] - list(bore.dimensions.values())[-1] if len(values) > 3 else 0
            datum = Datum(vector(*values[:2]), float(turn * seen[-1]))
            _note_dimensions(notes, bore, found, part, tolerance)
            if bore.keyway and "keyway_depth" not in found:
                fitting = walls[residuals < far / 2] - datum.centre
                _note_deep_keyway(notes, bore, fitting, datum.turn, tolerance)
            notes.figure("bore_offset", offset := np.hypot(*values[:2]), "mm")
            if offset > tolerance:
                way = np.degrees(np.arctan2(values[1], values[0])) % 360
                notes.error(
                    "bore", f"the bore is {length(offset)} off centre, towards {way:.0f}° from +X."
                )
            if (form := float(np.quantile(residuals[residuals < far / 2], 0.8))) > tolerance:
                notes.error("bore", f"the bore is out of shape, by {length(form)} or more.")
    if unseen == ["the bore"] and (wider := _wider_bore(at[shares < 0.45], far)):
        unseen = []
        note_size(notes, "bore", "bore_diameter", wider, 2 * bore.radius, tolerance)
    if len(notes.check.findings) > errors:
        return datum, unseen
    points = at.points[inner & (shares < 0.5 + tolerance / np.ptp(levels)) & ~elsewhere]
    depths = -bore.distance(points)
    if (row := _intrusion(reference, part, points, depths)) is not None and depths[row] > tolerance:
        place = notes.units.place(points[row])
        notes.error("bore", f"material stands {length(depths[row])} into the bore, near {place}.")
    elif part.whole and unseen:
        notes.error("bore", f"{unseen[0]} is missing, or far from the design's.")
    return datum, [] if part.whole else unseen
