"""Tracing beside Mitsuba's path tracer: the errors, and the time that each takes to come within 3%.

The scenes are those of the tests, so this needs the `test` extra too.
"""

import itertools

import numpy as np
from rays import CACHE, error, time_to_reach

# isort: split (rays puts the tests' folder on the path)
from reference.mitsuba_scenes import converted, mitsuba_picture
from traced_scenes import TRACED_SCENES, traced

import wgpu_shading as ws

SIZE = (256, 192)
REFERENCE_SAMPLES, MANY_RAYS = 3136, 1024
BOUND = 0.03


def compare(name: str) -> None:
    scene, renderer, seeds = TRACED_SCENES[name](), ws.Renderer(), itertools.count()
    theirs, path = converted(scene, scene.camera, SIZE, bounces=8), CACHE / f"{name}.npy"
    if not path.exists():
        np.save(path, mitsuba_picture(theirs, REFERENCE_SAMPLES, seed=1))
    reference = np.load(path)

    def ours(rays: int | None = None, denoise: bool = True) -> np.ndarray:
        return traced(renderer, scene, None, SIZE, rays, denoise=denoise, seed=next(seeds))

    plain = ws.render(scene, size=SIZE, outputs=["linear"]).linear[..., :3]
    errors = [error(picture, reference) for picture in (plain, ours(), ours(MANY_RAYS, denoise=False))]
    soonest = time_to_reach(BOUND, reference, (lambda n=n: ours(n) for n in (4, 8, 12, 16, 24, 32, 64)))
    sides = (4, 6, 8, 9, 10, 11, 12, 14, 16, 18, 20, 24)
    mitsubas = time_to_reach(BOUND, reference, (lambda n=n: mitsuba_picture(theirs, n * n) for n in sides))
    cells = [name, *(f"{100 * each:.1f}%" for each in errors), f"{soonest:.2f}", f"{mitsubas:.2f}"]
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    CACHE.mkdir(parents=True, exist_ok=True)
    print(f"| Scene | Rasterised | Default | {MANY_RAYS} rays, not denoised | Seconds to 3% | Mitsuba's |")
    print("| --- " * 6 + "|")
    for name in TRACED_SCENES:
        compare(name)


if __name__ == "__main__":
    main()
