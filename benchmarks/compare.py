"""Runs the benchmark scenes in wgpu-shading, VTK and pygfx, and prints the ratios of this one run."""

import argparse
import statistics
import time
from pathlib import Path

import scenes
from jobs import first_pictures
from measure import Entry, measure

OURS, PEERS = "wgpu_shading", ("vtk", "pygfx")
# These draw another picture than the one asked for, so they are not the peer to beat.
WRONG = {
    Entry("pygfx", "glass"): "pygfx sorts glass by object",
    Entry("vtk", "glass", 4): "VTK draws no glass with 4 samples",
    **{Entry("vtk", "lights", samples): "VTK's lights have no range" for samples in (1, 4)},
}


def _row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def _heading(*cells: str) -> None:
    print()
    _row(*cells)
    _row(*["---"] * len(cells))


def compare_scenes(folder: Path, names: list[str], frames: int) -> None:
    """pygfx has no multisampling."""
    smooth_columns, plain_columns = (
        ("4 samples: ms", "VTK", "Ratio"),
        ("1 sample: ms", "VTK", "pygfx", "Ratio"),
    )
    _heading("Scene", *smooth_columns, *plain_columns, "MiB at 1 sample", "VTK", "pygfx")
    for name in names:
        groups = [[Entry(r, name, 4) for r in (OURS, "vtk")], [Entry(r, name) for r in (OURS, *PEERS)]]
        results = dict(zip(entries := groups[0] + groups[1], measure(folder, entries, frames), strict=True))
        cells = []
        for ours, *peers in groups:
            right = [results[peer].milliseconds for peer in peers if peer not in WRONG]
            for entry in (ours, *peers):
                cells.append(("({:.1f})" if entry in WRONG else "{:.1f}").format(results[entry].milliseconds))
            cells.append(f"**{min(right) / results[ours].milliseconds:.2f}×**" if right else "")
        _row(name, *cells, *(f"{results[entry].megabytes:.0f}" for entry in groups[1]))
    print("\nIn brackets:", "; ".join(dict.fromkeys(WRONG.values())))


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
    for samples in (4, 1):
        entries = [Entry(OURS, name, samples) for name in ("million-behind-pane", "million", "pane")]
        both, *apart = (each.milliseconds for each in measure(folder, entries, frames))
        _row(
            f"The million behind glass against both apart, samples={samples}",
            f"{both / sum(apart):.2f}× the time",
        )
    _row("Recording an unchanged frame of 5,000 objects", f"{python_share(folder):.2f} ms")
    for what, (ours, theirs) in first_pictures(folder).items():
        _row(
            f"Process start to a PNG of {what}", f"{ours:.2f} s against {theirs:.2f} s: {theirs / ours:.2f}×"
        )
    scenes.write_ten_million(folder / "meshes")
    results = measure(folder, [Entry(renderer, "ten-million", 4) for renderer in (OURS, "vtk")], frames=8)
    _row(
        "Ten million triangles with 4 samples, beside VTK",
        " against ".join("{:,.0f} ms and {:,.0f} MiB".format(*each) for each in results),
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
