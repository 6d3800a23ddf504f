"""Threads, forks and a host's objects. What could abort or hang runs in a process of its own."""

import os
import sys
import textwrap
import time

import numpy as np
import pytest
import wgpu
from helpers import FRONT, matte, python, read, scene_of, sheet, texture

import wgpu_shading as ws
from wgpu_shading.gpu import timer
from wgpu_shading.gpu.quirks.wgpu_py import quick_type_lookups

PRELUDE = """
import os, sys, threading
import numpy as np
import wgpu_shading as ws

def ball(color, opacity=1):
    scene = ws.Scene("black")
    scene.add(ws.shapes.sphere(segments=12), ws.UnlitMaterial(color, opacity=opacity, double_sided=False))
    return scene

def at_once(function, count):
    from concurrent.futures import ThreadPoolExecutor
    with ThreadPoolExecutor(count) as threads:
        return list(threads.map(function, range(count)))
"""


def run(program, **options):
    result = python("-W", "ignore::DeprecationWarning", "-c", PRELUDE + textwrap.dedent(program), **options)
    assert result.returncode == 0, result.stderr
    return result


def test_a_hosts_encoder_is_left_as_it_was(device):
    renderer, target = ws.Renderer(device), texture(device, (4, 4), "rgba16float")
    scene = scene_of(sheet(), ws.UnlitMaterial(1, opacity=0.5), background="black")

    def record():
        encoder = device.create_command_encoder()
        before = type(encoder), dict(vars(encoder))
        renderer.encode(encoder, scene, FRONT, target)
        assert (type(encoder), vars(encoder)) == before
        return encoder

    for level in (0.25, 0.5, 1):
        scene.instances[0].material.color = level
        device.queue.submit([record().finish()])
        assert read(device, target)[2, 2, 0] == level / 2


@pytest.mark.slow
@pytest.mark.parametrize("held", [0, 1, 3])
def test_the_fragment_pool_grows_for_a_host_that_holds_its_last_command_buffers(device, held):
    renderer, target = ws.Renderer(device, samples=1), texture(device, (256, 256), "rgba16float")
    scene, kept, overflow = ws.Scene(), [], []
    for layer in range(40):
        scene.add(sheet(-layer / 100, 9), ws.UnlitMaterial(1, opacity=0.1))
    for _ in range(held + 4):
        encoder = device.create_command_encoder()
        renderer.encode(encoder, scene, FRONT, target)
        kept.append(encoder.finish())
        device.queue.submit(kept[-1:])
        kept = kept[max(len(kept) - held, 0) :]
        overflow.append(renderer.stats.overflow)
    assert overflow[0] > 0 and overflow[-1] == 0


def test_a_command_buffer_can_be_submitted_after_a_later_one_was_thrown_away():
    run("""
        renderer, scene = ws.Renderer(), ball(1, 0.5)
        device = renderer.device
        target = device.create_texture(size=(8, 8, 1), format="rgba8unorm", usage="RENDER_ATTACHMENT")

        def recorded():
            encoder = device.create_command_encoder()
            renderer.encode(encoder, scene, None, target)
            return encoder.finish()

        first = recorded()
        recorded()
        last = recorded()
        device.queue.submit([first, last])
        for _ in range(20):  # with frames still running
            device.queue.submit([recorded()])
    """)


@pytest.mark.parametrize(
    "ending",
    [
        "renderer.encode(encoder, scene, None, target); device.queue.submit([encoder.finish()])",
        "renderer.encode(encoder, scene, None, target, depth=depth, wait=False); depth.destroy()",
        "interrupt_soon(); renderer.prepare(scene, size=(8, 8))",
    ],
    ids=["submitted", "destroyed", "interrupted"],
)
@pytest.mark.slow
def test_a_process_may_end_while_shaders_compile(ending):
    program = f"""
        import signal
        renderer, scene = ws.Renderer(), ball(1, 0.5)
        scene.add(ws.shapes.torus())
        device, usage = renderer.device, "RENDER_ATTACHMENT|TEXTURE_BINDING"
        formats = "rgba8unorm", "depth32float"
        target, depth = (device.create_texture(size=(8, 8, 1), format=f, usage=usage) for f in formats)
        encoder = device.create_command_encoder()
        interrupt_soon = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start
        try:
            {ending}
        except KeyboardInterrupt:
            pass
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    """
    run(program, env=os.environ | {"MESA_SHADER_CACHE_DISABLE": "true"})


def test_a_finaliser_may_close_a_renderer_in_the_compilers_thread():
    run("""
        import faulthandler
        from wgpu_shading.gpu.program import Program
        faulthandler.dump_traceback_later(60, exit=True)
        other, parse = ws.Renderer(), Program.module
        Program.module = lambda self: other.close() or parse(self)
        assert ws.Renderer().render(ball(1), size=(8, 8)).color[4, 4, 0] == 255
    """)


def test_threads_can_share_a_renderer():
    run("""
        renderer = ws.Renderer()
        def draw(n):
            scene = ball((n + 1) / 4, 0.5)
            for _ in range(15):
                for each in (renderer, ws):
                    frame = each.render(scene, size=(16, 16), outputs=["linear"])
                    assert frame.linear[8, 8, 0] == (n + 1) / 8
                assert renderer.stats.fragments > 0
        at_once(draw, 4)
    """)


def test_threads_open_one_device_and_lose_no_output():
    result = run("""
        import subprocess
        def first(n):
            if n:
                return ws.Renderer().device
            for line in range(40):
                subprocess.run(["sh", "-c", f"echo child {line} >&2"])
                os.write(2, b"host\\n")
        assert len(set(at_once(first, 5)[1:])) == 1
        print("after", file=sys.stderr)
    """)
    assert result.stderr == "".join(f"child {line}\nhost\n" for line in range(40)) + "after\n"


@pytest.mark.slow
@pytest.mark.parametrize(("runtime", "temp"), [(None, "nowhere"), ("/nowhere", "")])
def test_a_missing_runtime_or_temp_folder_does_not_matter(tmp_path, runtime, temp):
    """Without a runtime folder, Debian's lavapipe prints errors and conda-forge's crashes."""
    environment = {**os.environ, "XDG_RUNTIME_DIR": runtime}
    program = f"""
        import tempfile
        tempfile.tempdir = {str(tmp_path / temp)!r}
        assert ws.render(ball(1), size=(8, 8)).color[4, 4, 0] == 255
        assert os.environ.get("XDG_RUNTIME_DIR") == {runtime!r}
    """
    assert run(program, env={name: value for name, value in environment.items() if value}).stderr == ""
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_a_forked_child_gets_an_error_and_can_exit():
    result = run("""
        renderer, scene = ws.Renderer(), ball(1, 0.5)
        before = renderer.render(scene, size=(8, 8)).color
        refused = lambda: renderer.render(scene), lambda: renderer.stats, ws.Renderer
        for work in (*refused, renderer.close, int):
            if (child := os.fork()) == 0:
                try:
                    work()
                except ws.DeviceError as error:
                    print(error)
                sys.exit(0)
            assert os.waitpid(child, 0)[1] == 0
        assert np.array_equal(renderer.render(scene, size=(8, 8)).color, before)
    """)
    assert result.stdout.count("start it with 'spawn'") == 3


@pytest.mark.skipif(sys.platform != "linux", reason="the workaround is for glibc")
def test_without_skipping_native_exit_handlers_a_forked_child_does_not_exit():
    """If this fails on every supported Mesa, gpu/quirks/fork.py can go."""
    result = run("""
        import signal
        from wgpu_shading.gpu import device
        device.skip_native_exit_handlers = lambda: None
        ws.render(ball(1), size=(8, 8))
        if (child := os.fork()) == 0:
            signal.alarm(3)
            sys.exit(0)
        print(os.waitpid(child, 0)[1], ws.Renderer().device.adapter.info["description"])
    """)
    assert not result.stdout.startswith("0 Mesa 22.")


def test_narrowed_type_lookups_parse_far_less_and_give_the_same_types(monkeypatch):
    """If the plain lookup becomes as short, `quick_type_lookups` can go."""
    from pycparser import CParser
    from wgpu.backends.wgpu_native._ffi import ffi

    parse, lengths = CParser.parse, []
    monkeypatch.setattr(
        CParser, "parse", lambda p, text, **k: lengths.append(len(text)) or parse(p, text, **k)
    )
    names = "WGPUColor *", "WGPUColor", "WGPUColor[]", "WGPUBuffer[3]", "WGPUBuffer *[2]", "uint8_t *"
    names += ("void(WGPUDevice const *, WGPUErrorType, WGPUStringView, void *)", "struct WGPUColor *")
    plain_lookup = ffi._parser.parse_type
    plain = [ffi._parser.parse_type(name) for name in names]
    with quick_type_lookups():
        assert [ffi._parser.parse_type(name) for name in names] == plain
    assert lengths[0] > 50 * max(lengths[len(names) :]) and ffi._parser.parse_type == plain_lookup


def test_one_query_set_serves_any_number_of_passes_and_renderers():
    renderers = [ws.Renderer(samples=1) for _ in range(34)]
    lights = [ws.PointLight((n, 1, 3), shadow=ws.ShadowVolume()) for n in range(4)]
    scene = scene_of(sheet(), matte(), lights)
    for index in range(130):
        scene.add(sheet(0.5, 0.01), position=(index / 130, 0, 0))
    before = wgpu.diagnostics.object_counts.get_dict().get("QuerySet", {"count": 0})["count"]
    for index, renderer in enumerate(renderers):
        renderer.render(scene_of(sheet()) if index else scene, size=(8, 8))
    assert wgpu.diagnostics.object_counts.get_dict()["QuerySet"]["count"] == before <= 2
    assert renderers[0].stats.pass_ms["opaque"] > 0


def test_pass_times_count_in_the_queues_ticks(monkeypatch):
    renderer, start = ws.Renderer(), time.perf_counter()
    renderer.render(scene_of(sheet()), size=(64, 64))
    true = sum(renderer.stats.pass_ms.values())
    assert 0 < true < 1e3 * (time.perf_counter() - start)
    period = timer.timestamp_period(renderer.device)
    monkeypatch.setattr(timer, "timestamp_period", lambda device: 40 * period)
    assert np.isclose(sum(renderer.stats.pass_ms.values()), 40 * true)
