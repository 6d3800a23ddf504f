"""The waits between frames: compiling, first pictures and the viewer's keys.

Each case runs in processes of its own. "Cold" is one with an empty shader cache, as on a CI runner, and
"warm" the one after it. To run only some, name them: python benchmarks/waiting.py random_lights
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

ASSETS = Path(os.environ.get("WGPU_SHADING_ASSETS", ""))
HELMET = ASSETS / "models/DamagedHelmet/DamagedHelmet.gltf"
# Each goes through all its choices and back to the first.
KEYS = "xr" + "s" * 4 + "m" * 8 + "d" * 7 + "wwtteeooaahhpll"


def _resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def _random_lights(frame: int, sky: Any) -> list[Any]:
    """One to four of any kind, half of them casting."""
    import wgpu_shading as ws

    random, lights = np.random.default_rng(frame), []
    for _ in range(random.integers(1, 5)):
        place = random.uniform((-4, 2, -4), (4, 5, 4))
        shared = {"color": random.uniform(0.3, 1, 3), "shadow": bool(random.integers(2))}
        choices = [
            ws.DirectionalLight(-place, intensity=0.5, **shared),
            ws.PointLight(place, intensity=10, **shared),
            ws.SpotLight(place, -place, intensity=10, **shared),
            ws.AreaLight(place, -place, intensity=20, **shared),
            ws.AmbientLight(intensity=0.2, **shared),
            ws.EnvironmentLight(sky, rotation=random.uniform(0, 360), intensity=0.3, **shared),
        ]
        lights.append(choices[random.integers(len(choices))])
    return lights


def _draw_random_lights(count: str, rounds: str, width: str) -> None:
    """Prints each frame's seconds, pipelines and memory, and at last the memory after closing."""
    import wgpu_shading as ws

    scene = ws.Scene()
    suzanne = ws.load(ASSETS / "models/suzanne.obj").instances[0].mesh
    scene.add(suzanne, position=-suzanne.positions.mean(axis=0))
    scene.add_ground(ws.PBRMaterial(0.6))
    sky = ws.EnvironmentLight(np.random.default_rng(0).random((16, 32, 3)) ** 8 * 8).image
    renderer = ws.Renderer()
    for frame in list(range(int(count))) * int(rounds):
        started = time.perf_counter()
        scene.lights[:] = _random_lights(frame, sky)
        renderer.render(scene, size=(int(width), int(width) * 3 // 4))
        print(f"{time.perf_counter() - started:f}", renderer.stats.pipelines_compiled, _resident_mb())
    renderer.close()
    print(_resident_mb())


def _press_keys() -> None:
    """Prints the longest that a window's events were kept waiting: at the start, and twice after each key."""
    from rendercanvas.glfw import RenderCanvas, loop

    import wgpu_shading as ws

    canvas = RenderCanvas(size=(640, 480))
    viewer, keys = ws.Viewer(canvas, ws.load(HELMET)), list(f" {KEYS}{KEYS}")
    beats, frames = [time.perf_counter()], list[float]()
    canvas.add_event_handler(lambda _: frames.append(time.perf_counter()), "before_draw")

    def beat() -> None:
        beats.append(time.perf_counter())
        if viewer.renderer.ready and frames and beats[-1] - max(frames[-1], beats[0]) > 0.4:
            print(max(np.diff(beats)))
            del beats[:-1], keys[0]
            if not keys:
                return viewer.close()
            canvas.submit_event({"event_type": "key_down", "key": keys[0], "modifiers": ()})
        loop.call_later(0.005, beat)

    os.chdir(os.environ["XDG_CACHE_HOME"])  # for the screenshot
    loop.call_soon(beat)
    loop.run()


def _run(cache: str, *arguments: object) -> tuple[float, list[float]]:
    """Its seconds, and the numbers that it printed."""
    variables, started = os.environ | {"XDG_CACHE_HOME": cache}, time.perf_counter()
    done = subprocess.run(
        [sys.executable, *map(str, arguments)], env=variables, check=True, stdout=subprocess.PIPE
    )
    words = [word for word in done.stdout.split() if word.replace(b".", b"").isdigit()]
    return time.perf_counter() - started, [float(word) for word in words]


def _cold_and_warm(*commands: list[object], runs: int = 5) -> list[tuple[float, float]]:
    """Medians for each command. They take turns, so that a busy moment slows them alike."""
    seconds: list[list[list[float]]] = [[] for _ in commands]
    for _ in range(runs):
        for own, command in zip(seconds, commands, strict=True):
            with tempfile.TemporaryDirectory() as cache:
                own.append([_run(cache, *command, Path(cache, "out.png"))[0] for _ in range(2)])
    return [(statistics.median(c for c, _ in own), statistics.median(w for _, w in own)) for own in seconds]


def random_lights() -> None:
    with tempfile.TemporaryDirectory() as cache:
        cold, again = np.reshape(
            _run(cache, __file__, "_draw_random_lights", 120, 2, 320)[1][:-1], (2, -1, 3)
        )
    for count in (30, 120):
        (first, pipelines, _), (second, *_) = cold[:count].sum(axis=0), again[:count].sum(axis=0)
        print(f"Random lights, {count} frames: {first:.1f} s cold with {pipelines:.0f} pipelines,", end=" ")
        print(f"and {second:.1f} s again: {first / second:.2f}×")


def memory() -> None:
    with tempfile.TemporaryDirectory() as cache:
        *frames, closed = _run(cache, __file__, "_draw_random_lights", 1000, 1, 32)[1]
    peaks = ", ".join(f"{each:.0f}" for each in np.reshape(frames[2::3], (5, -1)).max(axis=1))
    print(f"Memory: at most {peaks} MB in each 200 of 1,000 frames, and {closed:.0f} MB after close()")


def first_picture() -> None:
    f3d = [Path(__file__).with_name("jobs.py"), "picture_with_f3d", HELMET]
    times = _cold_and_warm(["-m", "wgpu_shading", "render", HELMET, "-o"], f3d)
    for cache, ours, peer in zip(("cold", "warm"), *times, strict=True):
        print(f"First picture, {cache}: {ours:.2f} s, and F3D {peer:.2f} s: {peer / ours:.2f}× its rate")


def first_traced_picture() -> None:
    ((cold, warm),) = _cold_and_warm(
        ["-m", "wgpu_shading", "render", HELMET, "--trace", "--size", "400x300", "-o"], runs=3
    )
    print(f"First traced picture: {cold:.1f} s cold, and {warm:.1f} s warm: {cold / warm:.2f}×")


def viewer() -> None:
    """It needs a display, or `xvfb-run`. The second time that a key is pressed, its frames are ordinary."""
    with tempfile.TemporaryDirectory() as cache:
        start, *waits = 1000 * np.array(_run(cache, __file__, "_press_keys")[1])
    cold, ordinary = np.reshape(waits, (2, -1))
    late = [
        f"{key} {c:.0f} against {o:.0f}"
        for key, c, o in zip(KEYS, cold, ordinary, strict=True)
        if c > o + 100
    ]
    print(
        f"Viewer: {start:.0f} ms at the start. {len(KEYS) - len(late)} of {len(KEYS)} keys keep events",
        end=" ",
    )
    print(f"waiting at most 100 ms beyond an ordinary frame. The others, in ms: {', '.join(late)}")


def batch() -> None:
    """Workers share what they compile through the driver's cache, so two should compile no more than one."""
    models = [*sorted(ASSETS.glob("models/khronos/*/*.glb"))[:16], "--size", "128x128", "--force"]
    for workers in (1, 2):
        with tempfile.TemporaryDirectory() as cache:
            seconds = []
            for _ in range(2):
                before = sum(os.times()[2:4])
                _run(
                    cache,
                    "-m",
                    "wgpu_shading",
                    "batch",
                    *models,
                    "--workers",
                    workers,
                    "-o",
                    Path(cache, "out"),
                )
                seconds.append(sum(os.times()[2:4]) - before)
        print(
            f"Thumbnails, workers={workers}: {seconds[0]:.1f} s of CPU time cold, and {seconds[1]:.1f} s warm"
        )


CASES = random_lights, memory, first_picture, first_traced_picture, viewer, batch

if __name__ == "__main__":
    if sys.argv[1:] and sys.argv[1].startswith("_"):
        globals()[sys.argv[1]](*sys.argv[2:])
    else:
        for case in CASES:
            if case.__name__ in (sys.argv[1:] or [case.__name__]):
                case()
