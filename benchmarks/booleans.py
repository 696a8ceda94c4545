"""A yardstick: a spatial cam made the usual way, by cutting lofted grooves from its blank.

Its flanks are ruled and its floors flat, so it misses the tolerance that the package holds.
"""

import cadquery as cq
import numpy as np

from cam_cadquery import Design
from cam_cadquery.designs.base import mechanism_of
from cam_cadquery.solids.stock import turned_stock

# In cam degrees: between sections, and past each end of a passage.
_STEP, _OVERRUN = 1.5, 2


def by_booleans(design: Design) -> cq.Shape:
    mechanism = mechanism_of(design)
    channel = mechanism.tracks[0].channel()
    grooves, cutters = channel.grooves, []
    stations = np.array([-0.5, grooves.roller.length + 3])
    for roller, start, end, _ in channel.passages:
        angles = np.linspace(start - _OVERRUN, end + _OVERRUN, int((end - start) / _STEP) + 4)
        pose = grooves.pose(angles[:, None], roller)
        left, right = (
            pose.in_cam_frame(grooves.touch(pose, side, stations).point) for side in (-1, 1)
        )
        sections = np.concatenate([left, right[:, ::-1]], axis=1).tolist()
        cutters.append(
            cq.Solid.makeLoft([cq.Wire.makePolygon(one, close=True) for one in sections])
        )
    return turned_stock(mechanism.blank_section(), mechanism.settings.bore).cut(*cutters)
