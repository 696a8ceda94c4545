"""Our numerics beside the libraries' own, on the arguments that real designs give them.

python -m benchmarks.libraries

Times are of the CPU. Each library is called as fits it best, and its answer is compared with ours.
"""

import time
from collections.abc import Callable
from typing import Any
from unittest.mock import patch

import numpy as np
import trimesh
from scipy import interpolate, optimize, spatial
from scipy.optimize import elementwise

from benchmarks.timing import python
from cam_cadquery import Polydyne
from cam_cadquery.core import numerics, splines
from cam_cadquery.designs.base import mechanism_of
from cam_cadquery.inspection import gauge
from cam_cadquery.meshes import surface
from cam_cadquery.motion.tables import fit
from cam_cadquery.solids import mesh
from tests.samples import example, example_path

Work = Callable[[], Any]


def timed(work: Work, repeats: int = 3) -> tuple[float, Any]:
    """The least of some runs in milliseconds, and the result."""
    times = []
    for _ in range(repeats):
        began = time.process_time()
        result = work()
        times.append(1000 * (time.process_time() - began))
    return min(times), result


def compare(name: str, ours: Work, theirs: Work, repeats: int = 3) -> None:
    our_time, our_result = timed(ours)
    their_time, their_result = timed(theirs, repeats)
    apart = np.abs(np.subtract(our_result, their_result)).max()
    print(
        f"{name:44} {our_time:8.2f} ms {their_time:8.2f} ms {their_time / our_time:7.1f} ×"
        f"   differ by {apart:.1g}"
    )


def arguments_of(module: Any, name: str, work: Work) -> list[tuple[Any, ...]]:
    with patch.object(module, name, wraps=getattr(module, name)) as spy:
        work()
    return [call.args for call in spy.call_args_list]


def start_up() -> None:
    def cost(before: str, code: str) -> float:
        script = f"import time; {before}; t = time.process_time(); {code}; "
        script += "print(time.process_time() - t)"
        return 1000 * min(float(python("-c", script)) for _ in range(3))

    path = str(example_path("disk_translating_roller"))
    check = f"import cam_cadquery; cam_cadquery.load({path!r}).check()"
    print(f"import the package and check a disk cam: {cost('pass', check):.0f} ms")
    for library in ("scipy.optimize", "scipy.interpolate", "scipy.spatial", "trimesh"):
        print(f"then import {library}: {cost(check, f'import {library}'):.0f} ms")


def searches() -> None:
    motion = mechanism_of(example("valve_drrd")).tracks[0].motion
    grid = motion.grid

    lifts = np.linspace(0.1, 0.9, 50) * motion.range[1]
    low, high = np.full(50, -90.0), np.zeros(50)
    compare(
        "50 roots: elementwise.find_root",
        lambda: numerics.roots(lambda x: motion(x) - lifts, low, high),
        lambda: elementwise.find_root(lambda x, y: motion(x) - y, (low, high), args=(lifts,)).x,
    )

    def brent() -> float:
        peak = motion(grid, 1).argmax()
        bounds = grid[peak - 1], grid[peak + 1]
        return -optimize.minimize_scalar(lambda x: -motion(x, 1), bounds=bounds).fun

    compare(
        "maximum: minimize_scalar, of one peak only",
        lambda: numerics.maximum(lambda x: motion(x, 1), grid).value,
        brent,
    )
    compare(
        "boundary: bisect",
        lambda: numerics.boundary(lambda x: bool(motion(x) > 1), -90, 0),
        lambda: optimize.bisect(lambda x: 0.5 - (motion(x) > 1), -90, 0, xtol=90 / 2**22),
    )


def polynomials() -> None:
    breaks = np.linspace(0, 1, 61)
    nodes, probes = splines.nodes(breaks), splines.probes(breaks)
    values = numerics.vector(np.cos(6 * nodes), np.sin(6 * nodes))

    def ours() -> numerics.Array:
        return splines.interpolate(breaks, values)(probes)

    compare(
        "spline of 60 spans: make_interp_spline",
        ours,
        lambda: interpolate.make_interp_spline(nodes, values, 5, splines.clamped(breaks))(probes),
    )
    lobe = Polydyne(lift=8, span=64, exponents=[2, 12, 14, 16, 26])
    compare(
        "Lagrange weights: BarycentricInterpolator",
        lambda: lobe._lagrange(0),
        lambda: interpolate.BarycentricInterpolator(lobe.exponents, np.eye(5))(0),
    )


def quadratic_program() -> None:
    problem = arguments_of(fit, "least", example("valve_from_table").check)[0]
    quadratic, linear, matrix, bounds, start = problem

    def trust_region() -> numerics.Array:
        return optimize.minimize(
            lambda x: x @ quadratic @ x / 2 + linear @ x,
            start,
            jac=lambda x: quadratic @ x + linear,
            hess=lambda _: quadratic,
            constraints=optimize.LinearConstraint(matrix, ub=bounds),
            method="trust-constr",
            options={"maxiter": 200},
        ).x

    compare("table's fit: trust-constr, 200 steps", lambda: fit.least(*problem), trust_region, 1)


def triangulation() -> None:
    solid = example("globoidal_tool_changer").solid()
    faces = arguments_of(mesh, "add_grid", lambda: mesh.tessellate(solid, 0.01))

    def sides(triangles: numerics.Array) -> list[tuple[int, int]]:
        pairs = np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=-1)
        return list(map(tuple, np.sort(pairs).reshape(-1, 2).tolist()))

    spoilt = 0
    for face in faces:
        places, triangles = mesh.add_grid(*face)
        pairs, uses = np.unique(sides(triangles), axis=0, return_counts=True)
        border = set(map(tuple, pairs[uses == 1].tolist()))
        theirs = spatial.Delaunay(np.c_[places.real, places.imag]).simplices
        spoilt += not border <= set(sides(theirs))
    print(f"Delaunay loses sides of the border on {spoilt} of a globoidal cam's {len(faces)} faces")


def inspection() -> None:
    cam = example("disk_translating_roller")
    planar, part = mechanism_of(cam).tracks[0].gauge, mesh.tessellate(cam.solid(), 0.01)
    points, centres = cam.contact_points().points.repeat(20, 0), planar._placed(planar.angles)[0]

    def distance(angle: numerics.Array, x: numerics.Array, y: numerics.Array) -> numerics.Array:
        centre = planar._placed(angle)[0]
        return np.hypot(centre[:, 0] - x, centre[:, 1] - y)

    xy, near = tuple(points.T[:2]), planar.angles[spatial.KDTree(centres).query(points)[1]]
    bracket = near - 0.75, near, near + 0.75
    compare(
        "closest approach: elementwise.find_minimum",
        lambda: distance(gauge.closest(lambda at: distance(at, *xy), near, 0.75, 32), *xy),
        lambda: elementwise.find_minimum(distance, bracket, args=xy).f_x,
    )
    ours, theirs = surface.Surface(part), trimesh.Trimesh(part.points, part.triangles)
    compare(
        "mean of samples: trimesh's sample_surface",
        lambda: ours.at(*surface.scatter(ours.areas, 30_000))[0].mean(axis=0),
        lambda: trimesh.sample.sample_surface(theirs, 30_000, seed=0)[0].mean(axis=0),
    )


if __name__ == "__main__":
    print(f"{'':44} {'ours':>11} {'library':>11}")
    searches()
    polynomials()
    quadratic_program()
    inspection()
    triangulation()
    start_up()
