"""Runs the benchmark scenes in wgpu-shading, VTK and pygfx, and prints the ratios of this one run."""

import argparse
import statistics
import time
from pathlib import Path

import scenes
from measure import Entry, measure
from startup import startup_seconds

OURS, PEERS = "wgpu_shading", ("vtk", "pygfx")
# These draw another picture than the one asked for, so they are not the peer to beat.
WRONG = {("glass", "pygfx"): "sorts by object", ("lights", "vtk"): "has no light range"}


def _row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def _heading(*cells: str) -> None:
    print()
    _row(*cells)
    _row(*["---"] * len(cells))


def compare_scenes(folder: Path, names: list[str], frames: int) -> None:
    _heading(
        "Scene", "ms", "VTK", "pygfx", "Ratio to the fastest", "to pygfx", "ms at 4×", "MiB", "VTK", "pygfx"
    )
    for name in names:
        entries = [Entry(OURS, name, samples=4), *(Entry(renderer, name) for renderer in (OURS, *PEERS))]
        smooth, *plain = measure(folder, entries, frames)
        results = dict(zip((OURS, *PEERS), plain, strict=True))
        ours = results[OURS].milliseconds
        right = {peer: results[peer].milliseconds for peer in PEERS if (name, peer) not in WRONG}
        _row(
            name,
            f"{ours:.1f}",
            *(
                ("{:.1f}" if peer in right else "({:.1f})").format(results[peer].milliseconds)
                for peer in PEERS
            ),
            f"**{min(right.values()) / ours:.2f}×**",
            f"{right['pygfx'] / ours:.1f}×" if "pygfx" in right else "",
            f"{smooth.milliseconds:.1f}",
            *(f"{result.megabytes:.0f}" for result in results.values()),
        )
    print("\nIn brackets:", "; ".join(f"{peer} {why}" for (_, peer), why in WRONG.items()))


def python_share(folder: Path) -> float:
    """Milliseconds to record and submit a frame of the crowd when nothing has changed."""
    import wgpu
    from draw_wgpu_shading import build

    import wgpu_shading as ws

    description = scenes.describe("crowd")
    scene = build(description, scenes.read_meshes(folder / "meshes", description))
    renderer, seconds = ws.Renderer(samples=1), []
    device = renderer.device
    target = device.create_texture(
        size=(*scenes.SIZE, 1), format="rgba8unorm", usage=wgpu.TextureUsage.RENDER_ATTACHMENT
    )
    for _ in range(21):
        start = time.perf_counter()
        encoder = device.create_command_encoder()
        renderer.encode(encoder, scene, None, target)
        commands = encoder.finish()
        seconds.append(time.perf_counter() - start)
        device.queue.submit([commands])
        assert renderer.stats.triangles  # waits, so that the driver's threads do not compete
    return 1000 * statistics.median(seconds)


def compare_the_rest(folder: Path, frames: int) -> None:
    _heading("Measure", "Result")
    for name, what in (("crowd", "50,000 objects against 5,000"), ("lights", "640 lights against 64")):
        few, many = measure(folder, [Entry(OURS, name), Entry(OURS, name, times=10)], frames)
        _row(what, f"{many.milliseconds / few.milliseconds:.1f}× the time")
    _row("Recording an unchanged frame of 5,000 objects", f"{python_share(folder):.2f} ms")
    ours, theirs = startup_seconds(folder).values()
    _row(
        "Process start to a saved PNG of the bunny",
        f"{ours:.2f} s, {ours / theirs:.2f} of pygfx's {theirs:.2f} s",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenes", nargs="+", choices=scenes.NAMES, help="only these, and nothing else")
    parser.add_argument("--frames", type=int, default=58)
    parser.add_argument("--output", type=Path, default=Path("out/bench"), help="the folder for the pictures")
    options = parser.parse_args()
    (options.output / "meshes").mkdir(parents=True, exist_ok=True)
    scenes.write_meshes(options.output / "meshes")
    compare_scenes(options.output, options.scenes or list(scenes.NAMES), options.frames)
    if not options.scenes:
        compare_the_rest(options.output, options.frames)
    print(f"\nEach renderer's pictures are in {options.output}")


if __name__ == "__main__":
    main()
