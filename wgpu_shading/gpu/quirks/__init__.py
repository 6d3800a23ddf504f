"""Every workaround for a driver or a library. Other code asks `Quirks`, never an adapter's name."""

import re
from dataclasses import dataclass

import wgpu


@dataclass(frozen=True)
class Quirks:
    """The defaults are those of a GPU."""

    # Lavapipe corrupts its heap on a branch that depends on certain uniform buffers: see uniform_slots.py.
    # Seen in Mesa 22.3 and assumed of 23. It can go with Debian 12 and Ubuntu 22.04.
    unsafe_uniform_slots: bool = False
    # The same releases read a uniform lane by lane, except at the top of a kernel: see hoisting.py.
    slow_masked_uniforms: bool = False
    # Lavapipe sets up all of a pass's triangles before it rasterises any: see pacing.py. It can go when
    # the `million` benchmark is as fast without it.
    serial_triangle_setup: bool = False
    # Lavapipe frees its bins after every frame: see heap.py. It can go on the same terms.
    frees_memory_each_frame: bool = False
    # Wgpu's Metal back end loses the device at about 2,048 passes in one encoder. This is read from its
    # source, and can go when it no longer opens a command buffer for each pass.
    most_passes: int | None = None
    # On a CPU, filtering all five of a usual material's textures anisotropically nearly doubles the frame. So
    # only those that show as a picture are. It can go when that no longer holds.
    slow_texture_reads: bool = False
    # Lavapipe sets up triangles on one thread, and shades 16 pixels for each however small it is. So small
    # ones are rasterised in compute. It can go when the `million` benchmark is as fast without it.
    slow_small_triangles: bool = False
    # Lavapipe reads a storage buffer lane by lane, and a texture for all lanes at once. So hot loops read
    # copies in textures: see accessors.py. It can go when benchmarks/tracing.py is as fast without it.
    tables_in_textures: bool = False
    # Lavapipe draws in tiles, but keeps textures in rows, so a pass that only reads them waits for memory. A
    # kernel goes along the rows. It can go when the `shadows` benchmark is as fast without it.
    slow_tiled_reads: bool = False
    # Lavapipe shades a pixel's fragments one after another, so they can join its list without an atomic,
    # which would wait for all earlier stores. It can go when the `glass` benchmark is as fast without it.
    serial_pixels: bool = False
    # Lavapipe compiles a shader anew when an array of one layer takes the place of a longer one. It can go
    # when the random lights of benchmarks/waiting.py are as fast without it.
    least_array_layers: int = 1
    # Lavapipe finds a triangle's samples from snapped vertices, but their depths from exact ones. So a
    # sample can lie beyond a silhouette, where the back face is the nearer. It can go when
    # tests/test_silhouettes.py passes without it.
    interpolates_unsnapped: bool = False
    # The steps per pixel that the rasteriser snaps vertices to. SwiftShader has WebGPU's least, 16.
    subpixel_steps: int = 256
    # With 4 samples, SwiftShader takes a fragment's depth 1/8 pixel off centre, and stored depths likewise.
    # It can go when the coplanar tests pass there without it.
    depth_offset_pixels: float = 0.0
    # For tests: snap every vertex in the shader, so that lavapipe interpolates as a GPU does.
    imitates_snapping: bool = False

    @property
    def depth_slack_pixels(self) -> float:
        """How far snapping can move the depths of two surfaces apart, in pixels' worth of their slope."""
        return 4 / self.subpixel_steps + self.depth_offset_pixels


def quirks_of(adapter: wgpu.GPUAdapter) -> Quirks:
    info = adapter.info
    lavapipe, swiftshader = "llvmpipe" in info["device"], "SwiftShader" in info["device"]
    mesa = re.search(r"Mesa (\d+)", info["description"])
    release = int(mesa[1]) if mesa else 0
    return Quirks(
        unsafe_uniform_slots=lavapipe and release < 24,
        slow_masked_uniforms=lavapipe and release < 24,
        serial_triangle_setup=lavapipe,
        frees_memory_each_frame=lavapipe,
        most_passes=2000 if info["backend_type"] == "Metal" else None,
        slow_texture_reads=info["adapter_type"] == "CPU",
        slow_small_triangles=lavapipe,
        tables_in_textures=lavapipe,
        slow_tiled_reads=lavapipe,
        serial_pixels=lavapipe,
        least_array_layers=2 if lavapipe else 1,
        interpolates_unsnapped=lavapipe,
        subpixel_steps=16 if swiftshader else 256,
        depth_offset_pixels=0.25 if swiftshader else 0.0,
    )
