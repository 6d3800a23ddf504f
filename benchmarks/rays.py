"""Shadow rays: the time to reach an error, beside Mitsuba's; and the time to build trees, beside loading.

The scenes are those of the tests, so this needs the `test` extra too.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from reference.mitsuba_scenes import converted, mitsuba_picture
from stand_ins import STILL_LIFE_CAMERA, generated_sky, still_life

import wgpu_shading as ws

SIZE = (400, 250)
REFERENCE_SAMPLES = 1024
CACHE = Path("out/bench/references")


def lights() -> dict[str, ws.Light]:
    folder = Path(os.environ.get("WGPU_SHADING_ASSETS", "."), "environments")
    images = {"uniform": np.ones((2, 4, 3))} | {path.stem: path for path in sorted(folder.glob("*.exr"))}
    images |= {"generated": generated_sky()} if len(images) == 1 else {}
    area = ws.AreaLight((-1, 4.5, 1), (0.2, -1, -0.2), 4, intensity=4)
    return {name: ws.EnvironmentLight(image, rotation=40) for name, image in images.items()} | {"area": area}


def timed(draw: Callable[[], np.ndarray]) -> tuple[float, np.ndarray]:
    """The better of two, so that compiling is not counted."""
    times = []
    for _ in range(2):
        start, picture = time.perf_counter(), draw()
        times.append(time.perf_counter() - start)
    return min(times), picture


def error(picture: np.ndarray, reference: np.ndarray, among: np.ndarray | slice = slice(None)) -> float:
    return float(np.abs(picture - reference)[among].mean() / reference[among].mean())


def time_to_reach(bound: float, reference: np.ndarray, tries: Iterable[Callable[[], np.ndarray]]) -> float:
    return next((timed(draw)[0] for draw in tries if error(draw(), reference) < bound), np.nan)


def compare(name: str, light: ws.Light, glossy: bool) -> None:
    scene, renderers = (
        still_life(light, glossy),
        {samples: ws.Renderer(samples=samples) for samples in (1, 4)},
    )
    theirs, path = converted(scene, STILL_LIFE_CAMERA, SIZE), CACHE / f"{name}-{glossy}.npy"
    if not path.exists():
        np.save(path, mitsuba_picture(theirs, REFERENCE_SAMPLES, seed=1))
    reference = np.load(path)

    def ours(samples: int, shadow: ws.RayShadow | None) -> np.ndarray:
        light.shadow = shadow  # an assignment, so that no frame keeps the shadows of the last
        return (
            renderers[samples].render(scene, STILL_LIFE_CAMERA, size=SIZE, outputs=["linear"]).linear[..., :3]
        )

    plain, (seconds, default) = ours(4, None), timed(lambda: ours(4, ws.RayShadow()))
    shadowed, bound = reference.sum(axis=2) < 0.7 * plain.sum(axis=2), 0.08 if glossy else 0.025
    settings = [(samples, rays) for samples in (1, 4) for rays in (1, 2, 4, 8, 16)]
    soonest = time_to_reach(
        bound, reference, (lambda s=s, r=r: ours(s, ws.RayShadow(r)) for s, r in settings)
    )
    tries = [
        lambda side=side: mitsuba_picture(theirs, side**2) for side in (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20)
    ]
    mitsubas = time_to_reach(bound, reference, tries)
    errors = error(plain, reference), error(default, reference), error(default, reference, shadowed)
    cells = [name + ", glossy" * glossy, *(f"{100 * each:.1f}%" for each in errors), f"{seconds:.2f}"]
    print("|", " | ".join([*cells, f"{soonest:.2f}", f"{mitsubas:.2f}"]), "|", flush=True)


def build_tree(path: str) -> None:
    """The first frame with rays, less one without, on a renderer whose shaders are compiled."""
    renderer, warm = ws.Renderer(), ws.Scene()
    warm.add(ws.shapes.sphere())
    for warm.lights in ([ws.AmbientLight()], [ws.AmbientLight(shadow=True)]):
        renderer.render(warm, size=(8, 8))
    start, scene = time.perf_counter(), ws.load(path)
    loading, times = time.perf_counter() - start, []
    scene.camera = ws.PerspectiveCamera((0, 0, 9), (0, 0, 10))  # it looks away, so that nothing is drawn
    for scene.lights in ([ws.AmbientLight()], [ws.AmbientLight(shadow=True)]):
        start, _ = time.perf_counter(), renderer.render(scene, size=(8, 8))
        times.append(time.perf_counter() - start)
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) >> 10
    print(
        f"| {len(scene.instances[0].mesh.faces):,} | {loading:.1f} | {times[1]:.1f} | {peak:,} |", flush=True
    )


def main() -> None:
    import trimesh

    print(
        "| Triangles | Seconds to load a PLY | Seconds to build the tree | Peak MiB |\n" + "| --- " * 4 + "|"
    )
    for triangles in (10**6, 10**7):
        mesh = ws.shapes.torus(segments=triangles // 1000, sides=500)
        with tempfile.TemporaryDirectory() as folder:
            trimesh.Trimesh(mesh.positions, mesh.faces, process=False).export(path := f"{folder}/torus.ply")
            subprocess.run([sys.executable, __file__, path], check=True)
    CACHE.mkdir(parents=True, exist_ok=True)
    print("\n| Light | No shadows | Rays | On shadowed pixels | Seconds | To the bound | Mitsuba's |")
    print("| --- " * 7 + "|")
    for glossy in (False, True):
        for name, light in lights().items():
            compare(name, light, glossy)


if __name__ == "__main__":
    build_tree(sys.argv[1]) if sys.argv[1:] else main()
