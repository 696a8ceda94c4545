"""Designs with a cutter."""

import random
from functools import cache

from cam_cadquery.designs.base import mechanism_of
from tests import round_designs
from tests.barrels import designs as barrels
from tests.forms import designs as flats
from tests.samples import example

USUAL = {"feed": 300, "spindle_rpm": 4000}
FORMS = [*round_designs.KINDS, *flats.FORMS, *(f"barrel {form}" for form in barrels.FORMS)]


def with_cutter(design, diameter, **keys):
    return design.replace(machining=USUAL | {"cutter_diameter": diameter} | keys)


@cache
def machined(name, diameter, **keys):
    """An example, which remembers its programs."""
    return with_cutter(example(name), diameter, **keys)


def programs(design, name="cam"):
    job = mechanism_of(design).job
    return job.programs([name] * len(job.works))


def seeded(number):
    """A cam that can work, with a cutter that may not suit it."""
    form, pick = FORMS[number % len(FORMS)], random.Random(number).choice
    for seed in range(1000 * number, 1000 * number + 1000):
        if form in round_designs.KINDS:
            design = round_designs.round_design(form, seed)
        elif form in flats.FORMS:
            design = flats.seeded(form, seed)
        else:
            design = barrels.seeded(form.split()[1], seed)
        cones = {track.follower.cone_angle for track in getattr(design, "tracks", None) or ()}
        if len(cones) < 2 and mechanism_of(design).faults.ok:
            break
    keys = {
        "controller": pick(["linuxcnc", "linuxcnc", "fanuc", "fanuc", "grbl"]),
        "direction": pick(["climb", "climb", "conventional"]),
        "tolerance": pick([0.005, 0.005, 0.002, 0.02]),
    }
    if mechanism_of(design).flat:
        return with_cutter(design, pick([3, 4, 6, 8, 10, 16]), tabs=pick([0, 0, 3]), **keys)
    follower = mechanism_of(design).tracks[0].profile.follower
    keys |= {"rotary_sign": pick([1, -1]), "pivot_length": pick([0, 0, 180])}
    keys["cutter_angle"] = pick([follower.cone_angle] * 5 + [3])
    return with_cutter(design, follower.radius * pick([0.7, 1, 1.25, 1.6, 2, 2, 2.5]), **keys)
