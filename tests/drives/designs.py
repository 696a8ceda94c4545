"""Seeded drives with a housing, and whether their solids overlap."""

import random
from itertools import combinations

import numpy as np

from cam_cadquery import CycloidDrive


def seeded(seed):
    """It may be refused."""
    pick = random.Random(f"drive {seed}").choice
    pins, circle = pick([7, 10, 12, 16, 21, 30]), pick([25, 36, 50, 70])
    pin = round(circle * np.sin(np.pi / pins) * pick([0.25, 0.35, 0.45]), 1)
    housing = {"ring_pins": pick(["integral", "loose"])} | pick(
        [{}, {}, {"bolts": 0}, {"bolts": 4, "wall": 3}, {"shaft_diameter": 5, "shaft_flat": 4.5}]
    )
    output = {
        "pins": pick([4, 5, 6]),
        "pin_circle_radius": 0.55 * circle,
        "pin_radius": circle / 20,
    }
    return CycloidDrive(
        pins=pins,
        pin_circle_radius=circle,
        pin_radius=pin,
        eccentricity=round(pick([0.4, 0.6, 0.75]) * circle / pins, 2),
        width=pick([5, 7, 10]),
        bore={25: 15, 36: 21, 50: pick([26, 32]), 70: pick([40, 42])}[circle],
        discs=pick([1, 2, 3]),
        ring=pick(["fixed", "rotating"]),
        rotation=pick(["cw", "ccw"]),
        output=pick([output, output, output, None]),
        housing=housing,
        **pick(
            [
                {"clearance": 0.1},
                {"clearance": 0.01, "pin_circle_shift": 0.03},
                {"clearance": 0.08, "pin_circle_shift": -0.05},
            ]
        ),
    )


def mended(design):
    errors = [one for one in design.check().findings if one.level == "error"]
    return design.replace(**errors[0].remedies[0]) if errors else design


def overlaps(design, count=12):
    """By the kernel's booleans, at angles over a turn of the output."""
    found = []
    for angle in (np.arange(count) + 0.37) * 360 / count / abs(design.check().figures["ratio"]):
        solids = {part.name: part.obj.moved(part.loc) for part in design.assembly(angle).children}
        boxes = {name: solid.BoundingBox() for name, solid in solids.items()}
        for first, second in combinations(solids, 2):
            a, b = boxes[first], boxes[second]
            ends = [(a.xmin, a.xmax, b.xmin, b.xmax), (a.ymin, a.ymax, b.ymin, b.ymax)]
            ends.append((a.zmin, a.zmax, b.zmin, b.zmax))
            near = all(min(one[1], one[3]) - max(one[0], one[2]) > 1e-4 for one in ends)
            if near and solids[first].intersect(solids[second]).Volume() > 1e-4:
                found.append((round(angle), first, second))
    return found
