"""A four-cylinder camshaft as one solid, in firing order."""

import cadquery as cq

import cam_cadquery.plugin  # noqa: F401
from cam_cadquery import DiskCam, Polydyne, TranslatingFlat, Valve

firing_order = (1, 3, 4, 2)
bore_spacing, lobe_width = 88, 12
# In crank degrees from top dead centre, and the lobe's place beside its cylinder's middle.
center_lines = {"intake": (108, 20), "exhaust": (-112, -20)}

lobe = DiskCam(
    base_radius=18,
    width=lobe_width,
    motion=Polydyne(lift=8.2, duration=230, ramp_height=0.3, ramp_velocity=0.015),
    follower=TranslatingFlat(),
    valve=Valve(lash=0.2),
)
print(lobe.replace(phase=center_lines["intake"][0] / 2).check())

result = cq.Workplane().circle(13).extrude(4 * bore_spacing + 20)
for journal in range(5):
    result = result.union(
        cq.Workplane(origin=(0, 0, journal * bore_spacing)).circle(16).extrude(20)
    )
for turn, cylinder in enumerate(firing_order):
    for center_line, beside in center_lines.values():
        # The cylinders fire 180 crank degrees apart, and the camshaft turns half as fast.
        phase = (180 * turn + center_line) / 2 % 360
        height = 10 + (cylinder - 0.5) * bore_spacing + beside - lobe_width / 2
        result = result.union(
            cq.Workplane(origin=(0, 0, height)).cam(lobe.replace(phase=phase)), clean=False
        )

if "show_object" in globals():
    show_object(result)
