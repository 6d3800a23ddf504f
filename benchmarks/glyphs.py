"""A million spheres and 100,000 arrows, beside VTK's sphere impostors, point Gaussians and glyph mapper.

Each renderer has a process of its own. They take turns at frames of 1280×720 while the camera orbits.
"""

import multiprocessing
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from scenes import FOV_Y, SIZE, Description

FRAMES, FOLDER, RADIUS = 7, Path("out/bench"), 0.006
VIEW = Description([], [], 4.2)
PEERS = {"spheres": ("impostors", "Gaussians"), "arrows": ("glyphs",)}


def arrays(name: str) -> tuple[np.ndarray, np.ndarray]:
    points = np.random.default_rng(0).uniform(-1, 1, (10**6 if name == "spheres" else 10**5, 3))
    return points, 0.04 * (np.cross(points, (0, 1, 0)) + np.array([0, 0.5, 0]))


def arrow() -> Any:
    import wgpu_shading as ws

    return ws.shapes.arrow(segments=6)


def ours(name: str, samples: int) -> Callable[[int], np.ndarray]:
    import wgpu_shading as ws

    (points, vectors), scene, renderer = arrays(name), ws.Scene("black"), ws.Renderer(samples=samples)
    if name == "spheres":
        scene.add(ws.Points(points, radius=RADIUS))
    else:
        scene.add_many(arrow(), ws.shapes.along(points, vectors), ws.BlinnPhongMaterial(double_sided=False))
    scene.lights = [ws.DirectionalLight((0, 0, -1), attached_to="camera")]
    return lambda frame: (
        renderer.render(scene, ws.PerspectiveCamera(VIEW.eye(frame), (0, 0, 0)), size=SIZE).color
    )


def vtks(name: str, samples: int) -> Callable[[int], np.ndarray]:
    import pyvista as pv
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
    from vtkmodules.vtkRenderingCore import vtkActor, vtkGlyph3DMapper

    points, vectors = arrays("arrows" if name == "glyphs" else "spheres")
    plotter, cloud = pv.Plotter(off_screen=True, window_size=SIZE, lighting="none"), pv.PolyData(points)
    plotter.background_color, window, pixels = "black", plotter.render_window, vtkUnsignedCharArray()
    window.SetMultiSamples(0 if samples == 1 else samples)
    plotter.add_light(pv.Light(light_type="headlight"))
    if name == "glyphs":
        mesh, mapper, actor = arrow(), vtkGlyph3DMapper(), vtkActor()
        source = pv.PolyData.from_regular_faces(mesh.positions[:, [1, 2, 0]], mesh.faces)
        source.point_data.active_normals, cloud["vectors"] = mesh.normals[:, [1, 2, 0]], vectors
        mapper.SetInputData(cloud)
        mapper.SetSourceData(source)
        mapper.SetOrientationArray("vectors")
        mapper.SetScaleArray("vectors")
        mapper.SetScaleModeToScaleByMagnitude()
        actor.SetMapper(mapper)
        actor.GetProperty().SetBackfaceCulling(True)
        plotter.renderer.AddActor(actor)
    elif name == "Gaussians":
        actor = plotter.add_mesh(cloud, style="points_gaussian", render_points_as_spheres=True)
        actor.mapper.scale_factor = RADIUS
    else:  # these have one size on the screen: that of ours in the middle of the cloud
        pixels_across = SIZE[1] * RADIUS / (VIEW.distance * np.tan(np.radians(FOV_Y / 2)))
        plotter.add_mesh(cloud, point_size=pixels_across, render_points_as_spheres=True)
    plotter.camera_position, plotter.camera.view_angle = [VIEW.eye(0), (0, 0, 0), (0, 1, 0)], FOV_Y

    def draw(frame: int) -> np.ndarray:
        plotter.camera.SetPosition(VIEW.eye(frame))
        plotter.camera.SetClippingRange(0.5, 30)
        window.Render()
        window.GetRGBACharPixelData(0, 0, SIZE[0] - 1, SIZE[1] - 1, 0, pixels)
        return vtk_to_numpy(pixels).reshape(SIZE[1], SIZE[0], 4)[::-1]

    return draw


def serve(pipe: Any, name: str, samples: int) -> None:
    draw = (ours if name in PEERS else vtks)(name, samples)
    Image.fromarray(draw(0)[..., :3]).save(FOLDER / f"{name}-{samples}.png")
    pipe.send(None)
    for _ in range(FRAMES):
        frame, started = pipe.recv(), time.perf_counter()
        draw(frame)
        peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) >> 10
        pipe.send((1000 * (time.perf_counter() - started), peak))


def compare(name: str, samples: int) -> None:
    context, pipes = multiprocessing.get_context("spawn"), {}
    for each in (name, *PEERS[name]):
        pipes[each], theirs = context.Pipe()
        context.Process(target=serve, args=(theirs, each, samples)).start()
        theirs.close()
        pipes[each].recv()
    turns = [[pipe.send(frame) or pipe.recv() for pipe in pipes.values()] for frame in range(FRAMES)]
    (own, own_peak), *peers = np.median(turns, axis=0)
    for peer, (other, peak) in zip(PEERS[name], peers, strict=True):
        cells = f"{own:,.0f} ms, {own_peak:,.0f} MiB | {peer}: {other:,.0f} ms, {peak:,.0f} MiB"
        print(f"| {name} | {samples} | {cells} | {other / own:.2f}× |", flush=True)


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    print("| Scene | Samples | Ours | VTK | Ratio |\n" + "| --- " * 5 + "|")
    for scene_name in PEERS:
        for sample_count in (4, 1):
            compare(scene_name, sample_count)
