"""Three different cams on one shaft, with their timing chart in stl_out/timing.html."""

import cadquery as cq

from cam_cadquery import BarrelCam, DiskCam, ParallelCam, timing

shaft = {"bore": 25, "rpm": 60}
# The table indexes, a carton is pushed in while it rests, and a jaw then seals it.
cams = {
    "table": ParallelCam(
        radius=83,
        width=12,
        motion=[{"span": 120, "move": 90}, {"span": 240}],
        follower={
            "type": "turret",
            "rollers": 8,
            "center_distance": 100,
            "pitch_radius": 42,
            "start_angle": 22.5,
            "radius": 16,
        },
        **shaft,
    ),
    "pusher": BarrelCam(
        radius=55,
        length=70,
        phase=120,
        motion=[{"span": 90, "move": 30}, {"span": 10}, {"span": 90, "move": -30}, {"span": 170}],
        follower={
            "type": "translating_roller",
            "start": -15,
            "tip_distance": 46,
            "radius": 8,
            "length": 11,
        },
        **shaft,
    ),
    "jaw": DiskCam(
        base_radius=45,
        width=14,
        phase=220,
        motion=[{"span": 55, "move": 6}, {"span": 30}, {"span": 55, "move": -6}, {"span": 220}],
        follower={
            "type": "oscillating_roller",
            "radius": 11,
            "arm_length": 80,
            "pivot_distance": 100,
        },
        **shaft,
    ),
}
timing(cams)

result = cq.Assembly(cq.Workplane().circle(12.5).extrude(260), name="shaft")
for (name, cam), height in zip(cams.items(), (20, 125, 215), strict=True):
    print(name, cam.check(), sep="\n")
    result.add(cam.assembly(angle=165), name=name, loc=cq.Location(0, 0, height))

if "show_object" in globals():
    show_object(result)
