"""Tracing beside Mitsuba's path tracer: the errors, and the time to reach that of our default picture.

Mitsuba gets Open Image Denoise, with albedo and normals.
The scenes are those of the tests, so this needs the `test` extra too.
"""

import itertools
from functools import partial

import numpy as np
import pyoidn
from rays import CACHE, error, time_to_reach, timed

# isort: split (rays puts the tests' folder on the path)
from reference.mitsuba_scenes import converted, mitsuba, mitsuba_picture
from traced_scenes import TRACED_SCENES, traced

import wgpu_shading as ws

SIZE = (256, 192)
REFERENCE_SAMPLES, MANY_RAYS = 3136, 1024
SAMPLES = [side * side for side in (2, 3, 4, 5, 6, 8, 10, 12, 16, 20)]


def compare(name: str) -> None:
    scene, renderer, seeds = TRACED_SCENES[name](), ws.Renderer(), itertools.count()
    theirs, path = converted(scene, scene.camera, SIZE, bounces=8), CACHE / f"{name}.npy"
    if not path.exists():
        np.save(path, mitsuba_picture(theirs, REFERENCE_SAMPLES, seed=1))
    reference = np.load(path)

    def ours(rays: int | None = None, denoise: bool | str = True) -> np.ndarray:
        return traced(renderer, scene, None, SIZE, rays, denoise=denoise, seed=next(seeds))

    plain = ws.render(scene, size=SIZE, outputs=["linear"]).linear[..., :3]
    errors = [error(picture, reference) for picture in (plain, ours(), ours(MANY_RAYS, denoise=False))]
    default_seconds, _ = timed(ours)

    features = {"type": "aov", "aovs": "albedo:albedo,normal:sh_normal", "paths": theirs.integrator()}

    def mitsubas(samples: int) -> np.ndarray:
        images = np.array(mitsuba().render(theirs, integrator=mitsuba().load_dict(features), spp=samples))
        return pyoidn.denoise(images[..., :3], images[..., -6:-3], images[..., -3:], hdr=True)

    tries = (partial(ours, n, "oidn") for n in SAMPLES), (partial(mitsubas, n) for n in SAMPLES)
    seconds = [default_seconds, *(time_to_reach(errors[1], reference, each) for each in tries)]
    cells = [name, *(f"{100 * each:.1f}%" for each in errors), *(f"{each:.1f}" for each in seconds)]
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    CACHE.mkdir(parents=True, exist_ok=True)
    print(
        f"| Scene | Rasterised | Default | {MANY_RAYS} rays, not denoised | Seconds | With OIDN | Mitsuba's |"
    )
    print("| --- " * 7 + "|")
    for name in TRACED_SCENES:
        compare(name)


if __name__ == "__main__":
    main()
