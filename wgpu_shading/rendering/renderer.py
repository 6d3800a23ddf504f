"""The renderer: its settings, and the two ways to draw a frame. passes.py is the frame itself."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Self

import wgpu

from ..errors import ArgumentError, DeviceError, ShadingError
from ..frame import Frame, output_names
from ..gpu.device import context_of, default_device
from ..gpu.quirks.heap import return_freed_pages
from ..gpu.quirks.wgpu_py import device_of
from ..gpu.readback import TextureDownload
from ..gpu.recorder import Recorder
from ..interrupts import raise_lost_interrupt
from ..limits import MAX_FRAGMENTS_PER_PIXEL
from ..scene import values
from ..scene.cameras import Camera, Size
from ..scene.colors import exposure as checked_exposure
from ..scene.colors import tone_mapping_name
from ..scene.scene import Scene
from ..scene.tracing import Tracing, tracing_setting
from ..scene.tracking import Field, refuse_attribute
from .batching.packed_scene import PackedScene
from .frame_values import FrameSetup
from .last_frame import LastFrame
from .memory import Memory
from .output.picture import Picture
from .output.target import Target, checked_size
from .passes import draw_frame
from .raster.aovs import DATA_FORMATS, draw_data_images
from .rays.queues import MOST_STEPS
from .stats import Stats
from .view.fitting import fit_view, warn_of_fitted_planes
from .view.view import View

_LARGE_UPLOAD = 1 << 24


class Renderer:
    """Draws scenes on `device`, or on one that the package shares. Threads take turns at a device.

    `tone_mapping` is None, "neutral" (Khronos PBR Neutral) or "aces". `exposure` is a number, "auto", or
    None for the scene's own. `transparency_memory` is the most bytes that the pool of transparent
    fragments may take; past it, frames are drawn in tiles. `tracing` is None, True or a `Tracing`.
    """

    samples = Field(values.choice(1, 4))
    tone_mapping = Field(tone_mapping_name)
    transparency_memory = Field(values.integer(1 << 20, 1 << 62))
    tracing = Field(tracing_setting)
    _memory: Memory
    _last: LastFrame

    def __init__(
        self,
        device: wgpu.GPUDevice | None = None,
        *,
        samples: int = 4,
        tone_mapping: str | None = None,
        exposure: float | str | None = None,
        transparency_memory: int = 128 << 20,
        tracing: Tracing | bool | None = None,
    ) -> None:
        self.samples, self.tone_mapping, self.exposure = samples, tone_mapping, exposure
        self.transparency_memory, self.tracing = transparency_memory, tracing
        values.optional(values.instance_of(wgpu.GPUDevice))(device, "device")
        self._context = context_of(device or default_device())
        self._closed = False
        self._draft = False  # the viewer's way to ask for fewer rays
        self._on_progress: Callable[[float], object] = bool  # the command's way to follow a traced picture
        self._forget()

    @property
    def device(self) -> wgpu.GPUDevice:
        return self._context.device

    @property
    def exposure(self) -> Any:
        """What was assigned. If that is None, it reads as the last frame's, so that `*= 2` doubles that."""
        if self._exposure is not None:
            return self._exposure
        with self._context.exclusive():
            return self._last.exposure(self.device)

    @exposure.setter
    def exposure(self, value: float | str | None) -> None:
        self._exposure = checked_exposure(value, "exposure")

    @property
    def stats(self) -> Stats:
        """Figures about the last frame. Reading them waits for the GPU, so after `encode`, submit first."""
        with self._context.exclusive():
            return self._last.stats(self.device)

    def encode(
        self,
        encoder: wgpu.GPUCommandEncoder,
        scene: Scene,
        camera: Camera | None,
        target: wgpu.GPUTexture,
        *,
        depth: wgpu.GPUTexture | None = None,
        clear: bool = True,
    ) -> None:
        """Record a frame into the caller's encoder, without submitting or waiting.

        Uploads are recorded too, so submit every encoder that was passed here, in the same order. With
        `tracing`, each call adds rays to the last picture for as long as nothing changes.
        """
        if device_of(values.instance_of(wgpu.GPUCommandEncoder)(encoder, "encoder")) is not self.device:
            raise ArgumentError("encoder belongs to another device: pass that device to Renderer")
        with self._drawing(scene, camera):
            host = Target.of_host(self.device, target, depth, clear)
            self._checked(host.size, host.samples(self.samples))
            if depth is not None and not clear:
                warn_of_fitted_planes(camera or scene.camera)
            with self._recording(encoder, scene) as (recorder, packed):
                self._draw(recorder, packed, scene, camera, host, for_host=True)
                recorder.finish()
                self._memory.expect(recorder, self._last.drawn.fragments)

    def render(
        self,
        scene: Scene,
        camera: Camera | None = None,
        *,
        size: tuple[int, int] = (1280, 720),
        outputs: Iterable[str] = ("color",),
    ) -> Frame:
        """Draw a frame and read it back. `outputs` names the `Frame`'s further images."""
        size = self._checked(size, self.samples)
        wanted = list(dict.fromkeys(["color", *output_names(outputs)]))
        if self.tracing and "layers" in wanted:
            raise ArgumentError("a traced frame has no layers: render those without tracing")
        with self._drawing(scene, camera):
            if self._memory.awaits_submit():
                self._forget()  # this frame would overtake the uploads that it counts on
            while (frame := self._try_to_render(scene, camera, size, wanted)) is None:
                raise_lost_interrupt()
            if unfinished := self._last.unfinished_rays(self.device):
                problem = f"{unfinished:,} rays graze too many triangles to finish in {MOST_STEPS:,} steps"
                warnings.warn(f"{problem}, so light leaks there", stacklevel=2)
            return frame

    def close(self) -> None:
        """Free this renderer's GPU memory. Work that was already encoded still runs."""
        with self._context.exclusive(even_if_forked=True):
            self._closed = True
            self._forget()

    def __setattr__(self, name: str, value: Any) -> None:
        if name[0] != "_" and name not in dir(Renderer):
            refuse_attribute(self, name)
        super().__setattr__(name, value)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _try_to_render(
        self, scene: Scene, camera: Camera | None, size: Size, wanted: list[str]
    ) -> Frame | None:
        """None if there is more to trace, or if the transparent fragments did not fit."""
        with self._recording(None, scene) as (recorder, packed):
            target, textures = Target.for_readback(recorder, size, wanted)
            view = self._draw(recorder, packed, scene, camera, target, for_host=False)
            if self._last.drawn.progress < 1:
                wanted = []
            if DATA_FORMATS.keys() & wanted:
                textures |= draw_data_images(recorder, packed, view, wanted, self._last.drawn.visibility)
                self._last = self._last.counted(recorder)
            downloads = {name: TextureDownload(recorder, textures[name]) for name in wanted}
            recorder.finish()
            if self.tracing:
                self._last.unfinished_rays(self.device)  # waits, so that an interrupt finds no work piled up
                self._on_progress(self._last.drawn.progress)
            if not (self._fragments_fitted() and wanted):
                return None
            frame = Frame(**{name: download.result() for name, download in downloads.items()})
            frame._matrices = view.view_from_world, view.clip_from_view
            if recorder.uploaded_bytes > _LARGE_UPLOAD:
                return_freed_pages()
            return frame

    def _fragments_fitted(self) -> bool:
        """If not, their pool has been changed for another try."""
        if (report := self._last.drawn.fragments) is None:
            return True
        usage = report.wait(self.device)
        if usage.too_deep:
            limit = f"{MAX_FRAGMENTS_PER_PIXEL:,}"
            raise ArgumentError(f"a pixel has more than {limit} transparent layers, which is the limit")
        self._memory.fragments.adapt(usage)
        return not usage.overflow

    def _draw(
        self,
        recorder: Recorder,
        packed: PackedScene,
        scene: Scene,
        camera: Camera | None,
        target: Target,
        for_host: bool,
    ) -> View:
        view = fit_view(
            scene, camera, packed, target.size, target.samples(self.samples), target.depth is not None
        )
        packed.upload(recorder, view.origin)
        exposure = next(given for given in (self._exposure, scene.exposure, 1.0) if given is not None)
        picture = Picture(
            None if isinstance(exposure, str) else exposure,
            self.tone_mapping,
            scene.background if target.clear else None,
            scene.fog,
        )
        # Glass doubles each fragment. Half of the least memory could not hold the deepest pixel.
        budget = max(self.transparency_memory // 2, 1 << 20) if packed.has_glass else self.transparency_memory
        most_bytes = min(budget, recorder.limits["max-storage-buffer-binding-size"])
        plan = self._memory.fragments.plan(target.size, most_bytes, spills=for_host)
        setup = FrameSetup(packed, scene.lights, view, picture, target, plan)
        if self.tracing:
            from .traced_passes import trace_frame

            drawn = trace_frame(recorder, setup, self.tracing, previews=for_host)
        else:
            drawn = draw_frame(recorder, setup, self._draft)
        self._last = LastFrame(
            drawn, picture.exposure, recorder.timer, view.world_from_camera[:3, :3].T
        ).counted(recorder)
        return view

    def _checked(self, size: Any, samples: int) -> Size:
        return checked_size(size, samples, self.device.limits["max-texture-dimension-2d"])

    @contextmanager
    def _drawing(self, scene: Scene, camera: Camera | None) -> Iterator[None]:
        values.instance_of(Scene)(scene, "scene")
        values.optional(values.instance_of(Camera))(camera, "camera")
        with self._context.exclusive():
            if self._closed:
                raise ShadingError("this renderer is closed")
            if not self._memory.read_receipts():
                self._forget()  # some uploads never happened
            yield

    @contextmanager
    def _recording(
        self, encoder: wgpu.GPUCommandEncoder | None, scene: Scene
    ) -> Iterator[tuple[Recorder, PackedScene]]:
        try:
            yield self._memory.begin_frame(encoder, scene)
        except BaseException as error:
            self._forget()  # uploads that the caches count on may never be submitted
            if isinstance(error, wgpu.GPUError):
                raise DeviceError(f"the device refused the frame: {' '.join(str(error).split())}") from error
            raise

    def _forget(self) -> None:
        self._memory, self._last = Memory(self._context), LastFrame()

    def _changed(self) -> None:
        """Settings are read anew for each frame."""
