"""Records one frame's commands. It submits only encoders of its own, and never waits for a host's."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import wgpu
from numpy.typing import NDArray

from ..errors import DeviceError, ShaderError
from .bindings import Slice
from .caches import LifetimeCache, RecentCache
from .device import DeviceContext
from .inputs import ShaderInputs
from .pipelines import RenderState
from .program import Program
from .structs import round_up
from .tape import Redirect, Tape
from .texels import Item, Mirror, TexelLayout
from .timer import PassTimer

Buffers, Textures = wgpu.BufferUsage, wgpu.TextureUsage
DRAWN_AND_READ = Textures.RENDER_ATTACHMENT | Textures.TEXTURE_BINDING
WRITTEN_AND_READ = Textures.STORAGE_BINDING | Textures.TEXTURE_BINDING
_UPLOADED = Buffers.UNIFORM | Buffers.STORAGE | Buffers.COPY_DST | Buffers.COPY_SRC
_STAGING_BYTES = 1 << 16  # the small writes of one submit share a buffer
PASSES_PER_SUBMIT = 256  # well within `Quirks.most_passes`


def color_attachment(view: wgpu.GPUTextureView, clear: Sequence[float] | None = None) -> dict[str, Any]:
    load = {"load_op": "load"} if clear is None else {"load_op": "clear", "clear_value": tuple(clear)}
    return {"view": view, "store_op": "store", **load}


def depth_attachment(
    view: wgpu.GPUTextureView, clear: float | None = None, stencil: str = "load"
) -> dict[str, Any]:
    load = (
        {"depth_load_op": "load"} if clear is None else {"depth_load_op": "clear", "depth_clear_value": clear}
    )
    if "stencil" in view.texture.format:
        load |= {"stencil_load_op": stencil, "stencil_store_op": "store"}
    return {"view": view, "depth_store_op": "store", **load}


def bind(commands: Tape, pipeline: Future[Any], groups: list[wgpu.GPUBindGroup]) -> None:
    commands.set_pipeline(pipeline)
    for index, group in enumerate(groups):
        commands.set_bind_group(index, group)


# Their number along one axis or two, or a buffer that has the arguments at some offset.
Workgroups: TypeAlias = int | tuple[int, int] | wgpu.GPUBuffer
Readable: TypeAlias = wgpu.GPUBuffer | wgpu.GPUTextureView  # the resource of a `var<table>`
TextureCopy = tuple[dict[str, Any], dict[str, Any], tuple[int, ...]]  # source, destination and size


class Dispatch(NamedTuple):
    """A kernel that is ready to run, as often as need be."""

    pipeline: Future[wgpu.GPUComputePipeline]
    bind_groups: list[wgpu.GPUBindGroup]
    groups: Workgroups
    offset: int


def in_rows(count: int) -> tuple[int, int]:
    """Workgroups of 64 for more items than fit along one axis. wgsl/bits.wgsl has `index_in_rows`."""
    return -(-min(count, 1 << 16) // 64), -(-count >> 16)


def in_tiles(size: Sequence[int]) -> tuple[int, int]:
    """Workgroups of 8×8 over an image."""
    return -(-size[0] // 8), -(-size[1] // 8)


def _bytes(data: NDArray[Any]) -> NDArray[np.uint8]:
    return np.ascontiguousarray(data).reshape(-1).view(np.uint8)


class Workspace:
    """What a recorder's owner keeps between frames."""

    def __init__(self, context: DeviceContext) -> None:
        self.context = context
        self.scratch = RecentCache(frames=4)  # targets and buffers whose contents last one frame
        self.assets = LifetimeCache()  # what is made from one mesh or image


class Recorder:
    """Records onto tapes, which are played into a `host`'s encoder, or else submitted piece by piece.

    `cache` holds bind groups and whatever else should go when the thing being drawn does. One that is `held`
    submits nothing until it is told to.
    """

    def __init__(
        self,
        workspace: Workspace,
        cache: RecentCache,
        host: wgpu.GPUCommandEncoder | None = None,
        held: bool = False,
    ) -> None:
        context = workspace.context
        self.device, self.quirks, self.limits = context.device, context.quirks, context.device.limits
        self.pipelines, self.pacer = context.pipelines, context.pacer
        self.scratch, self.assets = workspace.scratch, workspace.assets
        self.encoder, self.cache, self.host = Tape(), cache, host
        self.for_host, self.held = host is not None, held or host is not None
        self._tapes: list[Tape] = []  # finished, and yet to be played
        self.timer = PassTimer(context.device, context.timestamps)
        self.draw_calls = self.triangles = self.uploaded_bytes = self._passes = 0
        self._in_pass = False
        self._compiled_before = self.pipelines.compiled
        self._postponed_kernels: list[Dispatch] = []
        self._postponed_copies: list[TextureCopy] = []

    def constant_buffer(self, data: NDArray[Any], usage: int) -> wgpu.GPUBuffer:
        buffer = self.device.create_buffer(
            size=max(round_up(data.nbytes, 4), 16), usage=usage, mapped_at_creation=True
        )
        if data.size:
            buffer.write_mapped(_bytes(data))
        buffer.unmap()
        self.uploaded_bytes += data.nbytes
        return buffer

    def write(self, buffer: wgpu.GPUBuffer, offset: int, data: NDArray[Any]) -> None:
        """Write at this point among the commands. `queue.write_buffer` would reach earlier frames too."""
        if len(self.encoder.staged) + data.nbytes <= _STAGING_BYTES:
            self.encoder.write(buffer, offset, data.tobytes())
        else:
            source = self.constant_buffer(data, Buffers.COPY_SRC)
            self.encoder.copy_buffer_to_buffer(source, 0, buffer, offset, data.nbytes)

    def write_texture(
        self, texture: wgpu.GPUTexture, pixels: NDArray[Any], corner: tuple[int, int] = (0, 0)
    ) -> None:
        """At once, so nothing that is recorded but not yet submitted may read those texels."""
        place, size = {"texture": texture, "origin": (*corner, 0)}, (pixels.shape[1], len(pixels), 1)
        self.device.queue.write_texture(place, pixels, {"bytes_per_row": pixels[0].nbytes}, size)

    def buffer(self, name: Hashable, size: int, usage: int) -> wgpu.GPUBuffer:
        return self.scratch.get(
            (name, size), lambda: self.device.create_buffer(label=str(name), size=size, usage=usage)
        )

    def upload(self, name: Hashable, data: NDArray[Any]) -> wgpu.GPUBuffer:
        """A uniform or storage buffer that holds `data` for the commands that follow."""
        buffer = self.buffer(name, data.nbytes, _UPLOADED)
        # The last argument is the version: the write is made only if the buffer holds something else.
        self.scratch.get((buffer, "contents"), lambda: self.write(buffer, 0, data), data.tobytes())
        return buffer

    def constant(self, data: NDArray[Any]) -> wgpu.GPUBuffer:
        """A small uniform or storage buffer that always holds `data`, for draws that are recorded once."""
        usage = Buffers.UNIFORM | Buffers.STORAGE
        return self.cache.get(("constant", data.tobytes()), lambda: self.constant_buffer(data, usage))

    def number(self, value: int) -> wgpu.GPUBuffer:
        """A constant `vec4u` with this in each place: a level, say, or a choice between true and false."""
        return self.constant(np.full(4, value, np.uint32))

    def mirror(self, buffer: wgpu.GPUBuffer, item: Item) -> Mirror:
        """Call it outside a pass."""
        assert not self._in_pass
        mirror = Mirror(self.device, buffer, item)
        mirror.copy(self.encoder)
        return mirror

    def table(self, item: Item, records: NDArray[Any]) -> Readable:
        """A new `var<table>` that holds these."""
        buffer = self.constant_buffer(records, Buffers.STORAGE | Buffers.COPY_SRC)
        return self.mirror(buffer, item).view if self.quirks.tables_in_textures else buffer

    def snapshot(
        self, buffer: wgpu.GPUBuffer, item: Item, start: int = 0, end: int | None = None
    ) -> Readable:
        """A `var<table>` with these bytes as the commands so far leave them, until the next call."""
        if not self.quirks.tables_in_textures:
            return buffer
        assert not self._in_pass
        mirror = self.scratch.get((buffer, item), lambda: Mirror(self.device, buffer, item))
        mirror.copy(self.encoder, start, end)
        return mirror.view

    def texels(self, name: Hashable, item: Item, count: int) -> wgpu.GPUTextureView:
        """A `var<texels>`, whose contents last one frame."""
        layout = TexelLayout.of(item)
        return self.scratch.get((name, layout, count), lambda: layout.create(self.device, count, str(name)))

    def target(
        self, name: str, size: tuple[int, int], format: str, samples: int = 1, usage: int = DRAWN_AND_READ
    ) -> wgpu.GPUTextureView:
        """The same for the same name and size, in every view's frames."""
        key = name, size, format, samples
        return self.scratch.get(key, lambda: self.texture(size, format, samples, usage, name).create_view())

    def texture(
        self,
        size: tuple[int, int],
        format: str,
        samples: int = 1,
        usage: int = DRAWN_AND_READ,
        label: str = "",
    ) -> wgpu.GPUTexture:
        return self.device.create_texture(
            label=label, size=(*size, 1), format=format, sample_count=samples, usage=usage
        )

    def sampler(self, **options: Any) -> wgpu.GPUSampler:
        key = ("sampler", *options.items())
        return self.assets.get(self.device, key, lambda: self.device.create_sampler(**options))

    def bind_groups(self, program: Program, inputs: ShaderInputs) -> list[wgpu.GPUBindGroup]:
        """The program's bind groups, from the resources that have the names of its bindings."""
        resources = dict(inputs.resources)
        if len(resources) < len(set(inputs.resources)):
            raise ShaderError(f"{program.label} is given two resources of one name")
        try:
            return [self._bind_group(layout, bindings, resources) for layout, bindings in program.groups]
        except KeyError as name:
            raise ShaderError(f"{program.label} is given no resource for its binding {name}") from None

    def _bind_group(
        self, layout: wgpu.GPUBindGroupLayout, bindings: dict[int, str], resources: dict[str, Any]
    ) -> wgpu.GPUBindGroup:
        bound = [resources[name] for name in bindings.values()]

        def make() -> wgpu.GPUBindGroup:
            described = (r._asdict() if isinstance(r, Slice) else r for r in bound)
            entries = [{"binding": b, "resource": r} for b, r in zip(bindings, described, strict=True)]
            return self.device.create_bind_group(layout=layout, entries=entries)

        return self.cache.get((layout, *bound), make)

    def use(self, commands: Tape, shader: str, inputs: ShaderInputs, state: RenderState) -> None:
        """Set the pipeline and bind groups for the draws that follow."""
        program = self.pipelines.program(shader, inputs.features)
        bind(commands, self.pipelines.render(program, state), self.bind_groups(program, inputs))

    def dispatch(
        self, shader: str, entry: str, inputs: ShaderInputs, groups: Workgroups, offset: int = 0
    ) -> Dispatch:
        program = self.pipelines.program(shader, inputs.features)
        return Dispatch(
            self.pipelines.compute(program, entry), self.bind_groups(program, inputs), groups, offset
        )

    @contextmanager
    def render_pass(
        self, name: str, colors: Sequence[dict[str, Any]], depth: dict[str, Any] | None = None
    ) -> Iterator[Tape]:
        self._make_room_for_pass()
        stamps = self.timer.stamps(self.encoder, name)
        self._in_pass = True
        yield self.encoder.begin(
            "render",
            label=name,
            color_attachments=colors,
            depth_stencil_attachment=depth,
            timestamp_writes=stamps,
        )
        self._in_pass = False

    def clear(self, name: str, view: wgpu.GPUTextureView, color: Sequence[float] = (0, 0, 0, 0)) -> None:
        with self.render_pass(name, [color_attachment(view, color)]):
            pass

    def compute(self, name: str, dispatches: Iterable[Dispatch]) -> None:
        """One compute pass, in which each dispatch sees what those before it wrote."""
        dispatches = list(dispatches)  # which may record what must come first
        self._make_room_for_pass()
        stamps = self.timer.stamps(self.encoder, name)
        commands = self.encoder.begin("compute", label=name, timestamp_writes=stamps)
        for pipeline, bind_groups, groups, offset in dispatches:
            bind(commands, pipeline, bind_groups)
            if isinstance(groups, wgpu.GPUBuffer):
                commands.dispatch_workgroups_indirect(groups, offset)
            else:
                commands.dispatch_workgroups(*(groups if isinstance(groups, tuple) else (groups,)))

    def compute_in_pieces(self, name: str, pieces: Sequence[Sequence[Dispatch]]) -> None:
        """For long work. Windows resets a GPU that spends two seconds on one submit."""
        if self.for_host:
            self.compute(name, (dispatch for piece in pieces for dispatch in piece))
            return
        for piece in pieces:
            self.compute(name, piece)
            self._cut()

    def before_next_pass(self, kernels: Iterable[Dispatch] = (), copies: Iterable[TextureCopy] = ()) -> None:
        """Fill textures in one pass for all of them. The copies follow the kernels."""
        self._postponed_kernels += kernels
        self._postponed_copies += copies

    def finish(self) -> None:
        """Complete what was recorded, and submit it unless it is held."""
        self._record_postponed()
        self._cut()
        if not self.held:
            self.submit()

    def submit(self, redirect: Redirect | None = None, wait: bool = True) -> None:
        """The finished tapes, or without `wait`, those that are compiled already. None is tried twice."""
        while self._tapes and (wait or self._tapes[0].is_compiled()):
            tapes, self._tapes = self._tapes, []
            staging = self.buffer("staging", _STAGING_BYTES, Buffers.COPY_SRC | Buffers.COPY_DST)
            tapes[0].play(encoder := self.device.create_command_encoder(), redirect, staging)
            if tapes[0].staged:
                self.device.queue.write_buffer(staging, 0, tapes[0].staged)
            self.device.queue.submit([encoder.finish()])
            self._tapes = tapes[1:]

    def hand_over(self) -> None:
        """Finish, and play all into the host's encoder."""
        self.finish()
        for tape in self._tapes:
            tape.wait()
        for tape in self._tapes:
            staged = np.frombuffer(tape.staged, np.uint8)
            tape.play(
                self.host, staging=self.constant_buffer(staged, Buffers.COPY_SRC) if len(staged) else None
            )

    def _cut(self) -> None:
        """Start the next submit's tape."""
        self.timer.resolve(self.encoder)
        self._tapes += [self.encoder] * bool(self.encoder)
        self.encoder, self._passes = Tape(), self._passes if self.for_host else 0
        if not self.held:
            self.submit(wait=False)

    def _record_postponed(self) -> None:
        kernels, copies = self._postponed_kernels, self._postponed_copies
        self._postponed_kernels, self._postponed_copies = [], []
        if kernels:
            self.compute("mipmaps", kernels)
        for copy in copies:
            self.encoder.copy_texture_to_texture(*copy)

    def _is_cold(self) -> bool:
        return self._passes > 0 and self.pipelines.compiled > self._compiled_before

    def _make_room_for_pass(self) -> None:
        self._record_postponed()
        # The driver can compile one pass's shaders while those of the next are being made.
        if (self._passes >= PASSES_PER_SUBMIT and not self.for_host) or self._is_cold():
            self._cut()
        self._passes += 1
        if self._passes > (most := self.quirks.most_passes or self._passes):
            raise DeviceError(
                f"this frame needs more than the {most:,} passes that the device takes in one encoder: "
                "raise transparency_memory, let fewer lights cast shadows, or draw it with render"
            )
