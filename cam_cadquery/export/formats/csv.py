"""NAME.csv and NAME_motion.csv, in millimetres and degrees like the solid."""

from __future__ import annotations

import io

import numpy as np

from ...checks.findings import track_prefix
from ...core.numerics import Array
from ...mechanisms.base import Mechanism

_PLAIN_UNITS = str.maketrans({"°": "deg", "/": "_per_"})


def column_name(name: str, unit: str) -> str:
    return f"{name}_{unit.translate(_PLAIN_UNITS)}"


def table(columns: dict[str, Array]) -> bytes:
    stream, rows = io.BytesIO(), np.column_stack(list(columns.values())).round(12) + 0.0
    np.savetxt(stream, rows, "%.10g", ",", header=",".join(columns), comments="")
    return stream.getvalue()


def files(mechanism: Mechanism, name: str) -> dict[str, bytes]:
    contacts = mechanism.contact_points()
    points = {
        "angle_deg": contacts.angles,
        **dict(zip(("x_mm", "y_mm", "z_mm"), contacts.points.T, strict=True)),
        **dict(zip(("normal_x", "normal_y", "normal_z"), contacts.normals.T, strict=True)),
        "flank": contacts.flanks,
        "roller": contacts.rollers,
    }
    angles, motion = mechanism.tracks[0].motion.evenly(0.25), {}
    headings = ("travel_{}", "velocity_{}_per_deg", "acceleration_{}_per_deg2", "jerk_{}_per_deg3")
    for number, track in enumerate(mechanism.tracks):
        unit, values = "deg" if track.turns else "mm", track.motion.derivatives(angles, range(4))
        for heading, row in zip(headings, values, strict=True):
            motion[track_prefix(number, len(mechanism.tracks)) + heading.format(unit)] = row
        if (train := track.motion.train) and train.valve:
            motion["valve_lift_mm"] = (train.wanted(angles) - train.lash).clip(0)
    return {
        f"{name}.csv": table(points),
        f"{name}_motion.csv": table({"angle_deg": angles, **motion}),
    }
