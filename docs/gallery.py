"""Renders the README's gallery from the real solids: xvfb-run python docs/gallery.py

With design files as arguments, the last being a PNG's name, it renders those instead.
"""

import math
import sys
from pathlib import Path

import cadquery as cq
import vtkmodules.all as vtk
from cadquery.occ_impl.assembly import toVTKAssy

from cam_cadquery import load

HERE = Path(__file__).parent
SHOWN = {
    "disk_oscillating_roller": "Disk cam",
    "disk_face_groove": "Face groove",
    "valve_rocker": "Valve cam",
    "cycloid_printed_drive": "Cycloid reducer",
    "parallel_indexer": "Parallel indexer",
    "barrel_shift_drum": "Shift drum",
    "barrel_swinging_arm": "Barrel cam",
    "globoidal_indexer": "Globoidal indexer",
}
TILE = (330, 270)


def mechanism(path: Path, title: str = "") -> vtk.vtkRenderer:
    design = load(path)
    scene = design.assembly(40)
    if "output" in scene.objects:
        # Its flange would hide the discs.
        scene.remove("output")
    return tile(scene, design.tag[1] in ("disk", "cycloid", "parallel"), title)


def tile(scene: cq.Assembly, flat: bool, title: str = "") -> vtk.vtkRenderer:
    size = scene.toCompound().BoundingBox().DiagonalLength
    renderer = vtk.vtkRenderer()
    renderer.SetBackground(1, 1, 1)
    for actor in toVTKAssy(scene, linewidth=1.5, tolerance=size / 2e5, angularTolerance=0.1):
        renderer.AddActor(actor)
    camera = renderer.GetActiveCamera()
    camera.SetPosition(*((0.3, -0.75, 1) if flat else (0.45, -1, 0.35)))
    camera.SetViewUp(0, 0, 1)
    lights = vtk.vtkLightKit()
    lights.SetKeyLightIntensity(1.0)
    lights.AddLightsToRenderer(renderer)
    label = vtk.vtkTextActor()
    label.SetInput(title)
    label.SetPosition(TILE[0], 12)
    style = label.GetTextProperty()
    style.SetColor(0.2, 0.2, 0.2)
    style.SetFontSize(28)
    style.SetJustificationToCentered()
    renderer.AddViewProp(label)
    return renderer


def render(tiles: list[vtk.vtkRenderer], picture: Path) -> None:
    columns = min(4, len(tiles))
    rows = math.ceil(len(tiles) / columns)
    window = vtk.vtkRenderWindow()
    window.SetOffScreenRendering(True)
    window.SetSize(2 * TILE[0] * columns, 2 * TILE[1] * rows)
    for index, renderer in enumerate(tiles):
        row, column = divmod(index, columns)
        renderer.SetViewport(
            column / columns, 1 - (row + 1) / rows, (column + 1) / columns, 1 - row / rows
        )
        window.AddRenderer(renderer)
        renderer.ResetCameraScreenSpace(0.9)
        renderer.GetActiveCamera().Zoom(1.08)
    window.Render()
    # Drawn at twice the size and shrunk, which smooths the edges on any driver.
    image, shrunk, writer = vtk.vtkWindowToImageFilter(), vtk.vtkImageShrink3D(), vtk.vtkPNGWriter()
    image.SetInput(window)
    shrunk.SetInputConnection(image.GetOutputPort())
    shrunk.SetShrinkFactors(2, 2, 1)
    shrunk.AveragingOn()
    writer.SetInputConnection(shrunk.GetOutputPort())
    writer.SetFileName(str(picture))
    writer.Write()


if __name__ == "__main__":
    if paths := list(map(Path, sys.argv[1:])):
        render([mechanism(path, path.stem) for path in paths[:-1]], paths[-1])
    else:
        render(
            [mechanism(HERE.parent / "examples" / f"{one}.toml", SHOWN[one]) for one in SHOWN],
            HERE / "images/gallery.png",
        )
