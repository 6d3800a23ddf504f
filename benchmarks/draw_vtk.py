"""The benchmark scenes in VTK, set up through PyVista."""

from collections.abc import Callable

import numpy as np
import pyvista as pv
from scenes import BACKGROUND, FOV_Y, SHADOW_MAP_SIZE, SIZE, SPOT_CUTOFF, Description, Lamp, waved
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkFiltersCore import vtkTriangleMeshPointNormals
from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper


def _light(lamp: Lamp, pbr: bool) -> pv.Light:
    light = pv.Light(
        position=lamp.position, focal_point=(0, 0, 0), color=lamp.color, light_type="scene light"
    )
    light.intensity = lamp.intensity * (np.pi if pbr else 1)
    if lamp.kind != "sun":
        light.positional, light.attenuation_values = True, (0, 0, 1)
        light.cone_angle = SPOT_CUTOFF if lamp.kind == "spot" else 180
    return light


def _mapper(positions: np.ndarray, faces: np.ndarray, normals: np.ndarray) -> vtkPolyDataMapper:
    data = pv.PolyData.from_regular_faces(positions, faces)
    data.point_data.active_normals = normals
    mapper = vtkPolyDataMapper()
    mapper.SetInputData(data)
    mapper.ScalarVisibilityOff()
    return mapper


def _add_shadows(plotter: pv.Plotter) -> None:
    plotter.enable_shadows()
    plotter.renderer._render_passes._shadow_map_pass.GetShadowMapBakerPass().SetResolution(SHADOW_MAP_SIZE)


def prepare(description: Description, arrays: dict, samples: int) -> Callable[[int], np.ndarray]:
    plotter = pv.Plotter(off_screen=True, window_size=SIZE, lighting="none")
    plotter.background_color = BACKGROUND
    window, mappers, actors = (
        plotter.render_window,
        {name: _mapper(*mesh) for name, mesh in arrays.items()},
        [],
    )
    window.SetMultiSamples(0 if samples == 1 else samples)
    for item in description.items:
        actors.append(actor := vtkActor())
        actor.SetMapper(mappers[item.mesh])
        actor.SetPosition(item.position)
        look = actor.GetProperty()
        look.SetColor(item.color)
        look.SetOpacity(item.opacity)
        look.SetBackfaceCulling(item.opacity == 1)
        if description.pbr:
            look.SetInterpolationToPBR()
        else:
            look.SetInterpolationToPhong()
            look.SetSpecularColor(1, 1, 1)
            look.SetSpecular(0.25)
            look.SetSpecularPower(12)
        plotter.renderer.AddActor(actor)
    for lamp in description.lamps:
        plotter.add_light(_light(lamp, description.pbr))
    if description.shadows:
        _add_shadows(plotter)
    if description.items[0].opacity < 1:  # with fewer peels it is faster, and wrong
        plotter.enable_depth_peeling(number_of_peels=100, occlusion_ratio=0)
    plotter.camera_position = [description.eye(0), (0, 0, 0), (0, 1, 0)]
    plotter.camera.view_angle = FOV_Y
    pixels = vtkUnsignedCharArray()
    if description.waving:
        bunny, normals = pv.PolyData.from_regular_faces(*arrays["bunny"][:2]), vtkTriangleMeshPointNormals()
        normals.SetInputData(bunny)
        mappers["bunny"].SetInputConnection(normals.GetOutputPort())

    def draw(frame: int) -> np.ndarray:
        plotter.camera.SetPosition(description.eye(frame))
        plotter.camera.SetClippingRange(0.5, 30)
        for index, position in description.moves(frame):
            actors[index].SetPosition(position)
        if description.waving:
            bunny.points = waved(arrays["bunny"][0], frame)
        window.Render()
        window.GetRGBACharPixelData(0, 0, SIZE[0] - 1, SIZE[1] - 1, 0, pixels)
        return vtk_to_numpy(pixels).reshape(SIZE[1], SIZE[0], 4)[::-1]

    return draw
