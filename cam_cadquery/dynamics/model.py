"""The multibody model, on Exudyn. It is given a mesh, spheres and loads, and never the motion.

It runs in the part's own frame, where the triangles stand still and are sorted into cells only
once. A massless chain carries the spheres round the part, and the inertias sit on the cam angle
and the travel themselves, so the equations are those of the mechanism on a fixed frame.

Units are millimetres, radians, and the time in which the cam turns one radian. The follower's
mass, seen at its contact, is 1. So one set of solver settings serves a watch and a press.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..bodies.spheres import Spheres, crossing_level
from ..core.errors import BuildError, InputError
from ..core.numerics import RADIAN, Array, frame, norm
from ..meshes.mesh import Mesh

# The cam is brought up to speed in the first half of this many degrees before angle 0.
LEAD_IN = 60.0
SAMPLE_STEP = 0.25
_STEPS_PER_SAMPLE = 8
# Contact rings at no less than this many cycles a turn, and yields by no more than this share of
# the part's size under the steady load.
_RINGING, _YIELD = 250, 2e-5
# The steps cannot follow faster ringing than this. A slow cam's follower is made heavier instead,
# by so little that its inertia stays near a hundredth of the steady load.
_FASTEST_RINGING, _MOST_YIELD = 1000, 1e-4
_DAMPING_RATIO = 0.7
# The flywheel, and the slides that weigh the contact force, over the contact's stiffness.
_HEAVY = 1e6


@dataclass(frozen=True)
class Loading:
    """In SI units, per metre or radian of travel. The efforts act against rising travel."""

    rpm: float
    mass: float
    effort: float
    """At zero travel."""
    spring_rate: float


class Course(NamedTuple):
    """The cam angles of a run, and the follower's travel and rate per degree as it begins."""

    first: float
    last: float
    travel: float
    rate: float | None = None
    """None where there is room for a lead-in, which starts from rest."""


@dataclass(frozen=True)
class Trace:
    """Every `SAMPLE_STEP` degrees."""

    angles: Array
    travel: Array
    force: Array
    """The resultant of the contacts on the follower, in newtons, as a mean about each angle."""


def load_exudyn() -> Any:
    try:
        import exudyn.itemInterface
    except ImportError:
        raise InputError(
            "simulate needs Exudyn, which comes with the extra cam-cadquery[simulate]. In the "
            'project\'s folder run: pip install ".[simulate]". Or run: pip install "exudyn>=1.13.6"'
        ) from None
    return exudyn


@contextmanager
def _quiet(exudyn: Any) -> Iterator[list[int]]:
    """Keep the solver off the console, and hold back Ctrl-C, which it would make an error of."""
    stops: list[int] = []
    printing, handler = exudyn.config.printToConsole, signal.getsignal(signal.SIGINT)
    # Only the main thread may set a handler, and one that a host set from C cannot be put back.
    held = threading.current_thread() is threading.main_thread() and handler is not None
    if held:
        signal.signal(signal.SIGINT, lambda *_: stops.append(1))
    exudyn.config.printToConsole = False
    try:
        yield stops
    finally:
        exudyn.config.printToConsole = printing
        if held:
            signal.signal(signal.SIGINT, handler)
    if stops:
        raise KeyboardInterrupt


def _add_chain(exudyn: Any, system: Any, node: Any, spheres: Spheres) -> list[Any]:
    """The turning frame, the follower's joint and three slides. Returns the spheres' markers."""
    joint, kinds, items = spheres.joint, exudyn.JointType, exudyn.itemInterface
    turned = frame(joint.axis).T
    own = kinds.RevoluteZ if joint.turns else kinds.PrismaticZ
    chain = items.ObjectKinematicTree(
        nodeNumber=node,
        jointTypes=[kinds.RevoluteZ, own, kinds.PrismaticX, kinds.PrismaticY, kinds.PrismaticZ],
        linkParents=list(range(-1, 4)),
        jointTransformations=exudyn.Matrix3DList([np.eye(3), turned, *[np.eye(3)] * 3]),
        jointOffsets=exudyn.Vector3DList([np.zeros(3), joint.origin, *np.zeros((3, 3))]),
        linkInertiasCOM=exudyn.Matrix3DList(list(np.zeros((5, 3, 3)))),
        linkCOMs=exudyn.Vector3DList(list(np.zeros((5, 3)))),
        # With no mass at all, Exudyn divides by zero.
        linkMasses=[1e-12] * 5,
    )
    tree = system.AddObject(chain)
    return [
        system.AddMarker(
            items.MarkerKinematicTreeRigid(objectNumber=tree, linkNumber=4, localPosition=place)
        )
        for place in (spheres.centres - joint.origin) @ turned
    ]


def _add_contact(
    exudyn: Any, system: Any, markers: list[Any], spheres: Spheres, mesh: Mesh, stiffness: float
) -> None:
    items, contact = exudyn.itemInterface, system.AddGeneralContact()
    contact.sphereSphereContact = False
    contact.SetFrictionPairings(np.zeros((1, 1)))
    low, high = mesh.corners.min(axis=(0, 1)), mesh.corners.max(axis=(0, 1))
    contact.SetSearchTreeBox(low, high)
    cells = np.ceil((high - low) / max(spheres.radii.min() / 2, (high - low).max() / 40))
    if spheres.flat:
        contact.computeExactStaticTriangleBins, cells[2] = False, 1
    contact.SetSearchTreeCellSize(cells.astype(int).tolist())
    # Exudyn puts the two bodies' springs in series, and their dampers side by side.
    spring, damper = 2 * stiffness, _DAMPING_RATIO * np.sqrt(stiffness)
    ground = items.MarkerBodyRigid(bodyNumber=system.AddObject(items.ObjectGround()))
    contact.AddTrianglesRigidBodyBased(
        system.AddMarker(ground), spring, damper, 0, mesh.points, mesh.triangles, True
    )
    for marker, radius in zip(markers, spheres.radii, strict=True):
        contact.AddSphereWithMarker(marker, radius, spring, damper, 0)


def _solve(exudyn: Any, system: Any, duration: float, progress: Callable[[int], object]) -> bool:
    settings = exudyn.SimulationSettings()
    settings.solution.file.write = False
    settings.solution.sensors.writePeriod = SAMPLE_STEP * RADIAN / 2
    integration = settings.timeIntegration
    integration.endTime = duration
    integration.numberOfSteps = round(duration / RADIAN / SAMPLE_STEP) * _STEPS_PER_SAMPLE
    integration.minimumStepSize = duration / integration.numberOfSteps / 100
    # Generalized-alpha loses the flywheel's momentum whenever it shortens a step. Newmark does not.
    method = integration.generalizedAlpha
    method.useNewmark, method.newmarkGamma, method.newmarkBeta = True, 0.6, 0.3025
    integration.newton.useModifiedNewton = integration.newton.modifiedNewtonJacUpdatePerStep = True
    integration.newton.residualMode = 1
    integration.newton.absoluteTolerance = integration.newton.relativeTolerance = 1e-7
    tenths = list(range(10))
    with _quiet(exudyn) as stops:

        def before_step(_: Any, time: float) -> bool:
            if tenths and time >= tenths[0] * duration / 10:
                progress(10 * tenths.pop(0))
            return not stops

        system.SetPreStepUserFunction(before_step)
        return bool(exudyn.MainSolverImplicitSecondOrder().SolveSystem(system, settings))


@dataclass(frozen=True)
class _Scaled:
    """A loading in the model's units."""

    size: float
    arm: float
    newtons: float
    """In the unit of force."""
    effort: float
    spring_rate: float
    stiffness: float

    @classmethod
    def of(cls, loading: Loading, spheres: Spheres, size: float) -> _Scaled:
        arm, millimetres = spheres.arm(size), 1000 if spheres.joint.turns else 1
        mass = loading.mass * (millimetres / arm) ** 2
        newtons = mass * 1e-3 * (loading.rpm * np.pi / 30) ** 2
        rate = loading.spring_rate * millimetres**2 * 1e-3
        effort = loading.effort * millimetres
        steady = abs(effort) / arm + rate / arm**2 * size / 4
        newtons = max(newtons, steady / (_FASTEST_RINGING**2 * _MOST_YIELD * size))
        stiffness = np.clip(steady / newtons / (_YIELD * size), _RINGING**2, _FASTEST_RINGING**2)
        return cls(size, arm, newtons, effort / newtons, rate / newtons, float(stiffness))


def _add_inertia(
    exudyn: Any, system: Any, place: Array, scaled: _Scaled, course: Course, per_unit: float
) -> Any:
    """The node of the chain's coordinates, which `place` makes of cam angle, travel and slides."""
    items, read, heavy = exudyn.itemInterface, np.linalg.inv(place), _HEAVY * scaled.stiffness
    spin_up, flywheel = LEAD_IN * RADIAN, heavy * scaled.size**2
    flying = course.rate is not None
    start = course.first * RADIAN - (0 if flying else spin_up), course.travel * per_unit
    speeds = flying, (course.rate or 0) * per_unit / RADIAN
    coordinates = items.NodeGenericODE2(
        referenceCoordinates=[0.0] * 5,
        initialCoordinates=(place[:, :2] @ start).tolist(),
        initialCoordinates_t=(place[:, :2] @ speeds).tolist(),
        numberOfODE2Coordinates=5,
    )
    node = system.AddNode(coordinates)
    inertia = items.ObjectGenericODE2(
        nodeNumbers=[node],
        massMatrix=read.T @ np.diag([flywheel, scaled.arm**2, heavy, heavy, heavy]) @ read,
        stiffnessMatrix=scaled.spring_rate * np.outer(read[1], read[1]),
        forceVector=-scaled.effort * read[1],
    )
    system.AddObject(inertia)
    if flying:
        return node

    def motor(_: Any, time: float, load: float) -> float:
        return load * (1 - np.cos(2 * np.pi * time / spin_up)) / spin_up if time < spin_up else 0

    for index in np.flatnonzero(read[0]).tolist():
        shaft = system.AddMarker(items.MarkerNodeCoordinate(nodeNumber=node, coordinate=index))
        torque = flywheel * read[0, index]
        system.AddLoad(
            items.LoadCoordinate(markerNumber=shaft, load=torque, loadUserFunction=motor)
        )
    return node


def _no_flank() -> InputError:
    return InputError("the part has no flank where the follower runs. Place it as build does.")


def run(
    spheres: Spheres,
    mesh: Mesh,
    loading: Loading,
    course: Course,
    progress: Callable[[int], object],
) -> Trace:
    """Drive the cam at a steady speed."""
    exudyn = load_exudyn()
    mesh = Mesh(mesh.points, mesh.triangles[spheres.working(mesh)])
    if not len(mesh.triangles):
        raise _no_flank()
    container, scaled = exudyn.SystemContainer(), _Scaled.of(loading, spheres, mesh.reach)
    system, place, per_unit = container.AddSystem(), np.eye(5), RADIAN if spheres.joint.turns else 1
    place[:2, :2] = spheres.gearing
    node = _add_inertia(exudyn, system, place, scaled, course, per_unit)
    markers = _add_chain(exudyn, system, node, spheres)
    # A sphere may be far taller than its plate, so each plate of a pair has a contact of its own.
    levels = spheres.centres[:, 2] * spheres.flat
    for level in np.unique(levels):
        own = np.flatnonzero(levels == level)
        deck = replace(spheres, centres=spheres.centres[own], radii=spheres.radii[own])
        met = (
            Mesh(mesh.points, mesh.triangles[crossing_level(level)(mesh)]) if spheres.flat else mesh
        )
        if not len(met.triangles):
            raise _no_flank()
        _add_contact(exudyn, system, [markers[one] for one in own], deck, met, scaled.stiffness)
    sensor = partial(exudyn.itemInterface.SensorNode, nodeNumber=node, storeInternal=True)
    kinds = exudyn.OutputVariableType.Coordinates, exudyn.OutputVariableType.Coordinates_t
    sensors = [system.AddSensor(sensor(outputVariableType=kind)) for kind in kinds]
    system.Assemble()
    beyond = 1.5 * LEAD_IN + 2 if course.rate is None else 2 * SAMPLE_STEP
    solved = _solve(exudyn, system, (course.last - course.first + beyond) * RADIAN, progress)

    places, speeds = (
        np.linalg.solve(place, system.GetSensorStoredData(one).T[1:]) for one in sensors
    )
    reached = places[0] / RADIAN
    at_speed = abs(speeds[0, -1] - 1) < 1e-3
    if not (solved and at_speed and reached[-1] >= course.last + SAMPLE_STEP):
        raise BuildError(
            f"the solver failed at cam angle {reached[-1] % 360:.1f}°. The follower may be jammed: "
            "run verify on the part, or try a lower rpm."
        )
    angles = np.arange(course.first, course.last + SAMPLE_STEP / 2, SAMPLE_STEP)
    # The momentum that the heavy slides gain is the contact's impulse.
    before, after = (
        np.stack([np.interp(angles + way * SAMPLE_STEP / 2, reached, one) for one in speeds[2:]], 1)
        for way in (-1, 1)
    )
    force = norm(after - before) * _HEAVY * scaled.stiffness / (SAMPLE_STEP * RADIAN)
    return Trace(angles, np.interp(angles, reached, places[1]) / per_unit, force * scaled.newtons)
