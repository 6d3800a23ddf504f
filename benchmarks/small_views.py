"""Many small views of the teapot, beside pyrender on llvmpipe. They take turns within one process."""

import os
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import wgpu_shading as ws

VIEWS, ROUNDS, FOV_Y = 120, 9, 40
SUN = np.array([-1.0, -2.0, -1.0])
EYES = [(9 * np.sin(a), 3 + 2 * np.sin(3 * a), 9 * np.cos(a)) for a in np.arange(VIEWS) * 2 * np.pi / VIEWS]

_KEPT: list[object] = []  # one of pyrender's renderers that is collected takes the others' display with it
Job = Callable[[], list[np.ndarray]]  # draws all the views, and gives their depths


def our_jobs(mesh: ws.Mesh, side: int, color: bool) -> list[Job]:
    scene, renderer = ws.Scene("black"), ws.Renderer(samples=1)
    scene.add(mesh, ws.PBRMaterial(0.7, 0, 0.5, double_sided=False))  # as pyrender's is
    scene.lights.append(ws.DirectionalLight(SUN))
    cameras = [ws.PerspectiveCamera(eye, (0, 0, 0), fov_y=FOV_Y) for eye in EYES]
    options = {"size": (side, side), "outputs": ("depth",), "color": color}
    return [
        lambda: [frame.depth for frame in renderer.render_many(scene, cameras, **options)],
        lambda: [renderer.render(scene, camera, **options).depth for camera in cameras],
    ]


def pose_at(eye: np.ndarray) -> np.ndarray:
    back, pose = eye / np.linalg.norm(eye), np.eye(4)
    right = np.array([eye[2], 0, -eye[0]]) / np.hypot(eye[0], eye[2])
    pose[:3] = np.column_stack([right, np.cross(back, right), back, eye])
    return pose


def pyrender_job(mesh: ws.Mesh, side: int, color: bool) -> Job:
    os.environ["PYOPENGL_PLATFORM"] = "egl"
    np.infty = np.inf  # pyrender predates NumPy 2
    import pyrender
    from OpenGL import GL

    # It has no setting for one sample.
    pyrender.renderer.glRenderbufferStorageMultisample = lambda target, _, *rest: (
        GL.glRenderbufferStorageMultisample(target, 0, *rest)
    )
    scene, renderer = pyrender.Scene(), pyrender.OffscreenRenderer(side, side)
    _KEPT.append(renderer)
    material = pyrender.MetallicRoughnessMaterial(metallicFactor=0, roughnessFactor=0.5)
    part = pyrender.Primitive(mesh.positions, mesh.normals, indices=mesh.faces, material=material)
    scene.add(pyrender.Mesh([part]))
    scene.add(pyrender.DirectionalLight(intensity=3), pose=pose_at(-SUN))
    camera, poses = (
        scene.add(pyrender.PerspectiveCamera(np.radians(FOV_Y))),
        [pose_at(np.array(e)) for e in EYES],
    )

    def depth_from(pose: np.ndarray) -> np.ndarray:
        scene.set_pose(camera, pose)
        return renderer.render(scene)[1] if color else renderer.render(scene, pyrender.RenderFlags.DEPTH_ONLY)

    return lambda: [depth_from(pose) for pose in poses]


def milliseconds(job: Job) -> float:
    started = time.perf_counter()
    job()
    return 1000 * (time.perf_counter() - started) / VIEWS


def teapot() -> ws.Mesh:
    mesh = ws.load(Path(os.environ["WGPU_SHADING_ASSETS"], "models/teapot.obj")).instances[0].mesh
    return ws.Mesh(mesh.positions - mesh.bounds.mean(axis=0), mesh.faces, normals=mesh.normals)


def main() -> None:
    print("| View | pyrender: ms | `render_many` | Ratio | `render` | Ratio |\n" + "| --- " * 6 + "|")
    for side, color in ((64, True), (256, True), (64, False), (256, False)):
        jobs = [pyrender_job(teapot(), side, color), *our_jobs(teapot(), side, color)]
        theirs, *ours = (np.array(job()) for job in jobs)
        assert all(np.isclose(theirs, each, rtol=0.01).mean() > 0.99 for each in ours), "the pictures differ"
        peer, *own = np.median([[milliseconds(job) for job in jobs] for _ in range(ROUNDS)], axis=0)
        cells = " | ".join(f"{each:.2f} | **{peer / each:.2f}×**" for each in own)
        print(f"| {side}², {'colour and ' * color}depth | {peer:.2f} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
