"""The renderer: its settings, and the two ways to draw a frame. passes.py is the frame itself."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from typing import Any, Self, cast

import wgpu

from ..errors import ArgumentError, DeviceError, ShadingError
from ..frame import Frame
from ..gpu.caches import Kept
from ..gpu.device import context_of, default_device
from ..gpu.quirks.heap import return_freed_pages
from ..gpu.quirks.wgpu_py import device_of
from ..gpu.readback import Downloads
from ..gpu.recorder import Recorder
from ..gpu.rehearsal import Rehearsal, twin_of
from ..interrupts import raise_lost_interrupt
from ..limits import MAX_FRAGMENTS_PER_PIXEL
from ..scene import values
from ..scene.cameras import Camera, PerspectiveCamera, Size
from ..scene.colors import exposure as checked_exposure
from ..scene.colors import tone_mapping_name
from ..scene.scene import Scene
from ..scene.tracing import DEFAULT_BOUNCES, Tracing, tracing_setting
from ..scene.tracking import Field, refuse_attribute
from .batching.packed_scene import PackedScene
from .capture import Request, in_groups
from .frame_values import Drawn, FrameSetup
from .lighting.generality import LightingHistory
from .memory import Memory
from .output.host_target import HostTarget
from .output.picture import Picture
from .output.target import Target, checked_size
from .passes import draw_frame
from .picking import Hit, checked_pixel, find_hit
from .rays.traversal import MOST_STEPS
from .stats import Stats
from .transparency.fragment_pool import Report
from .view.fitting import fit_view, warn_of_fitted_planes
from .view.view import View
from .view_state import ViewState

_LARGE_UPLOAD = 1 << 24
# The views that are read back together have at most these bytes, and this number.
_DOWNLOAD_BYTES, _MOST_VIEWS = 1 << 26, 256
_VIEWS_PER_SUBMIT = 8
_NOTABLE_LOSS = 0.03


_DEFAULT_CAMERA = PerspectiveCamera()


class Renderer:
    """Draws scenes, into arrays or into the textures of your own wgpu app.

    It keeps what it has uploaded, so a later frame of the same scene costs only what has changed. It is a
    context manager that closes itself. Any thread may use it: renderers on one device take turns. Each
    argument but `device` is also an attribute that can be assigned between frames.

    Args:
        device: Your `wgpu.GPUDevice`. The default, None, takes one that the package opens and shares.
        samples: 4 (the default) samples for each pixel, which smooths edges, or 1.
        tone_mapping: How light above 1 is shown: "neutral" (Khronos PBR Neutral), "aces", or None (the
            default) to clip it.
        exposure: What light is multiplied by before that: a number, or "auto" to meter each frame. The
            default, None, takes the scene's own, or else 1.
        transparency_memory: The most bytes that transparent fragments may take. Past it, a frame is drawn
            in tiles. The default is 128 MiB.
        tracing: True or a `Tracing` for path tracing. The default, None, rasterises.
        on_progress: Called as `on_progress(task, share)` while a frame keeps you waiting: with "compiling"
            and 0 before a shader is compiled, and with "tracing" and the share that is done, from 0 to 1,
            while `render` path traces. It must not draw. The default is None.
        pixel_ratio: What multiplies every size that is given in pixels: of points, lines, wireframes,
            outlines and text. Raise it for a dense screen, or for print. The default is 1.
        bloom: The share of the light, from 0 to 1, that is spread around bright things before tone mapping,
            as in an eye or a lens. About 0.05 looks natural. The default is 0.

    Raises:
        DeviceError: There is no usable graphics adapter.

    Examples:
        >>> with ws.Renderer(samples=1, tone_mapping="neutral") as renderer:
        ...     frame = renderer.render(ws.load("model.glb"), size=(64, 48))
    """

    samples = Field(values.choice(1, 4))
    tone_mapping = Field(tone_mapping_name)
    transparency_memory = Field(values.integer(1 << 20, 1 << 62))
    tracing = Field(tracing_setting)
    on_progress = Field(values.optional(values.instance_of(Callable, "callable")))  # type: ignore[arg-type]
    pixel_ratio = Field(values.number(1 / 16, 16))
    bloom = Field(values.number(0, 1))
    _memory: Memory
    _last: Drawn
    _rehearsal: Rehearsal | None = None

    def __init__(
        self,
        device: wgpu.GPUDevice | None = None,
        *,
        samples: int = 4,
        tone_mapping: str | None = None,
        exposure: float | str | None = None,
        transparency_memory: int = 128 << 20,
        tracing: Tracing | bool | None = None,
        on_progress: Callable[[str, float], object] | None = None,
        pixel_ratio: float = 1.0,
        bloom: float = 0.0,
    ) -> None:
        self.pixel_ratio, self.bloom = pixel_ratio, bloom
        self.samples, self.tone_mapping, self.exposure = samples, tone_mapping, exposure
        self.transparency_memory, self.tracing, self.on_progress = transparency_memory, tracing, on_progress
        values.optional(values.instance_of(wgpu.GPUDevice))(device, "device")
        self._context = context_of(device or default_device())
        self._context.users.add(self)
        self._closed, self._history = False, LightingHistory()
        self._forget()

    @property
    def device(self) -> wgpu.GPUDevice:
        """The `wgpu.GPUDevice` that it draws with."""
        return self._context.device

    @property
    def exposure(self) -> Any:
        """What was assigned, or if that is None, the last frame's, so that `*= 2` doubles that."""
        if self._exposure is not None:
            return self._exposure
        with self._context.exclusive():
            return self._last.read_exposure(self.device)

    @exposure.setter
    def exposure(self, value: float | str | None) -> None:
        self._exposure = checked_exposure(value, "exposure")

    @property
    def stats(self) -> Stats:
        """Figures about the last frame, which wait for the GPU: after `encode`, submit first."""
        with self._context.exclusive():
            self._catch_up()
            return self._last.read_stats(self.device)

    @property
    def ready(self) -> bool:
        """False while shaders compile in the background, after `prepare` or `encode` with `wait=False`."""
        return self._rehearsal is None or self._rehearsal.is_over

    def prepare(
        self,
        scene: Scene,
        camera: Camera | None = None,
        *,
        size: tuple[int, int] = (1280, 720),
        outputs: Iterable[str] = ("color",),
        wait: bool = True,
    ) -> None:
        """Compile and upload all that `render` needs for these arguments, so that it need not wait later.

        Drivers compile a shader when they first draw with it, so this draws one frame that is not kept. Of a
        path-traced picture it draws only the first rays.

        Args:
            scene: What will be drawn. You may change it as soon as this returns.
            camera: From where. The default, None, takes the scene's own, or frames the whole scene.
            size: The width and height in pixels. The default is (1280, 720).
            outputs: The names of the images that will be asked for.
            wait: True (the default) to return when it is done, or False to go on in the background until
                `ready`. A mistake in a shader is then raised by the next call that draws.

        Examples:
            >>> renderer, scene = ws.Renderer(), ws.load("model.glb")
            >>> renderer.prepare(scene, size=(64, 48))
            >>> frame = renderer.render(scene, size=(64, 48))
            >>> renderer.stats.pipelines_compiled
            0
        """
        request = self._request(size, outputs)
        values.flag(wait, "wait")
        with self._drawing(scene, camera, overtakes=True) as camera, self._recording():
            recorder = self._hold(
                None,
                scene,
                camera,
                lambda r: nullcontext(Target.for_readback(r, request.size, request.drawn)),
            )
            self._rehearsal = Rehearsal(recorder)
            if wait:
                self._rehearsal.wait()
                self._catch_up()

    def encode(
        self,
        encoder: wgpu.GPUCommandEncoder,
        scene: Scene,
        camera: Camera | None,
        target: wgpu.GPUTexture | wgpu.GPUTextureView,
        *,
        depth: wgpu.GPUTexture | None = None,
        clear: bool = True,
        draft: bool = False,
        wait: bool = True,
        viewport: tuple[int, int, int, int] | None = None,
        outputs: Mapping[str, wgpu.GPUTexture | wgpu.GPUTextureView] | None = None,
    ) -> bool:
        """Record a frame into your own encoder, without submitting it or waiting for the GPU.

        Uploads are recorded too, so submit every encoder that was passed here, in the same order. With
        `tracing`, each call adds rays to that camera's last picture for as long as nothing changes. Draw
        again while `stats.progress` is below 1.

        Args:
            encoder: A `wgpu.GPUCommandEncoder` of the renderer's device.
            scene: What to draw.
            camera: From where. None takes the scene's own, or frames the whole scene.
            target: A 2D `wgpu.GPUTexture` with the usage RENDER_ATTACHMENT, and 1 or 4 samples. It can
                also be a `wgpu.GPUTextureView` of one layer or one face of a cube.
            depth: Your depth texture, to test against and to write into. The default is None.
            clear: True (the default) to replace the target's picture, or False to draw over it, without
                the scene's background.
            draft: True for a quick frame, as while the camera moves. It is not path traced, and takes two
                rays for a shadow. The default is False.
            wait: True (the default) to compile any new shader first. With False, a frame that needs one is
                not recorded: it is compiled in the background, and you can try again when `ready`.
            viewport: The (x, y, width, height) to draw in, from the top left. The rest of the target, the
                depth and the outputs is left alone. The default, None, is all of it.
            outputs: A dict from names of outputs to your textures for them, of the target's size. Their
                formats are in the manual. The default is None.

        Returns:
            Whether the frame was recorded, which is always so unless `wait` is False.

        Raises:
            ArgumentError: A texture is unfit, or the scene is past a limit. The encoder stays usable.

        Examples:
            >>> renderer = ws.Renderer()
            >>> device = renderer.device
            >>> usage = "RENDER_ATTACHMENT"
            >>> target = device.create_texture(size=(64, 48, 1), format="rgba8unorm", usage=usage)
            >>> encoder = device.create_command_encoder()
            >>> renderer.encode(encoder, ws.load("model.glb"), None, target)
            True
            >>> device.queue.submit([encoder.finish()])
        """
        if device_of(values.instance_of(wgpu.GPUCommandEncoder)(encoder, "encoder")) is not self.device:
            raise ArgumentError("encoder belongs to another device: pass that device to Renderer")
        values.flag(draft, "draft")
        if not (values.flag(wait, "wait") or self.ready):
            return False
        with self._drawing(scene, camera) as camera:
            host = HostTarget.of(self.device, target, depth, clear, viewport, outputs)
            self._checked(host.size, host.whole.samples(self.samples))
            if self.tracing and "layers" in host.whole.outputs:
                raise ArgumentError("a traced frame has no layers: render those without tracing")
            if depth is not None and not clear:
                warn_of_fitted_planes(camera)
            with self._recording():
                awaited = self._context.pipelines.awaited
                recorder = self._hold(encoder, scene, camera, host.drawn_into, draft)
                if wait or self._context.pipelines.awaited == awaited:
                    self._memory.expect(recorder, self._last.fragments or self._last.fragments_on_top)
                    recorder.hand_over()
                    return True
                if depth is not None or self._memory.awaits_submit():
                    # That recording reads the host's depth, or writes to buffers that a waiting frame reads.
                    self._forget()
                    spare = replace(
                        host.whole, depth=host.whole.depth and twin_of(self.device, host.whole.depth)
                    )
                    recorder = self._hold(
                        encoder, scene, camera, host._replace(whole=spare).drawn_into, draft
                    )
                self._memory.forget_host_data(scene)
                self._rehearsal = Rehearsal(recorder, host.textures)
                return False

    def render(
        self,
        scene: Scene,
        camera: Camera | None = None,
        *,
        size: tuple[int, int] = (1280, 720),
        outputs: Iterable[str] = ("color",),
        color: bool = True,
        previous: Frame | None = None,
    ) -> Frame:
        """Draw a frame and read it back.

        Args:
            scene: What to draw.
            camera: From where. The default, None, takes the scene's own, or frames the whole scene.
            size: The width and height in pixels. The default is (1280, 720).
            outputs: The names of the images that the `Frame` is to have.
            color: False to leave out the picture and all shading, when you need only such outputs as "depth".
                The default is True, with which the frame has "color" whether or not that is named.
            previous: An earlier `Frame` of this size, which the output "flow" leads back to. It must have had
                that output too. With the default, None, the flow is 0.

        Returns:
            The images, as NumPy arrays.

        Raises:
            ArgumentError: An output is unknown, or the size or the scene is past a limit.

        Examples:
            >>> frame = ws.Renderer().render(ws.load("model.glb"), size=(64, 48), outputs=("depth",))
            >>> frame.depth.shape
            (48, 64)
        """
        request = self._request(size, outputs, color)
        with self._drawing(scene, camera, overtakes=True) as camera:
            return self._render(scene, [camera], request.following(previous, scene))[0]

    def render_many(
        self,
        scene: Scene,
        cameras: Iterable[Camera],
        *,
        size: tuple[int, int] = (1280, 720),
        outputs: Iterable[str] = ("color",),
        color: bool = True,
    ) -> list[Frame]:
        """Draw a scene from many cameras, with the same pixels as `render` gives but in less time.

        The scene is prepared once, and up to 256 views are read back together, so the memory on the GPU does
        not grow with their number. `stats` are then those of the last group.

        Args:
            scene: What to draw.
            cameras: From where.
            size: The width and height in pixels. The default is (1280, 720).
            outputs: The names of the images that each `Frame` is to have.
            color: False to leave out the picture and all shading. The default is True.

        Returns:
            A frame for each camera.

        Raises:
            ArgumentError: There is no camera, an output is unknown, or the size or the scene is past a limit.

        Examples:
            >>> cameras = [ws.PerspectiveCamera((x, 1, 5), (0, 0, 0)) for x in range(3)]
            >>> scene = ws.load("model.glb")
            >>> frames = ws.Renderer().render_many(scene, cameras, size=(64, 64), outputs=("depth",))
            >>> len(frames)
            3
        """
        request, is_camera = self._request(size, outputs, color), values.instance_of(Camera)
        listed = values.instance_of(Iterable, "a list of cameras")(cameras, "cameras")  # type: ignore[type-abstract]
        if not (cameras := [is_camera(camera, "each of cameras") for camera in listed]):
            raise ArgumentError("cameras is empty: give at least one")
        step = min(max(_DOWNLOAD_BYTES // max(request.download_bytes, 1), 1), _MOST_VIEWS)
        step, frames = 1 if self.tracing and request.shades else step, list[Frame]()
        with self._drawing(scene, None, overtakes=True):
            request = request.following(None, scene)
            for group in in_groups(cameras, step):
                frames += self._render(scene, group, request)
                raise_lost_interrupt()
        return frames

    def pick(
        self,
        scene: Scene,
        camera: Camera | None,
        pixel: tuple[float, float],
        *,
        size: tuple[int, int] = (1280, 720),
    ) -> Hit | None:
        """Find what a frame shows at one pixel, without drawing that frame.

        It sees meshes, points and lines as the outputs do: posed, clipped and cut out, and whether they are
        transparent or not. An instance that is `on_top` comes first. This submits and waits, so with
        `encode`, call it when your encoders have been submitted.

        Args:
            scene: What is shown.
            camera: From where. None takes the scene's own, or frames the whole scene.
            pixel: The column and the row in the frame's arrays, as (x, y). Fractions are dropped.
            size: The frame's width and height in pixels. The default is (1280, 720).

        Returns:
            The `Hit`, or None for the background.

        Raises:
            ArgumentError: The pixel is outside the picture.

        Examples:
            >>> scene = ws.load("model.glb")
            >>> ws.Renderer().pick(scene, None, (32, 24), size=(64, 48)).instance is scene.instances[0]
            True
        """
        size = self._checked(size, 1)
        place = checked_pixel(pixel, size)
        with self._drawing(scene, camera, overtakes=True) as camera, self._recording():
            recorder, packed, _ = self._memory.begin_frame(None, scene, count=False)
            for layer in (each for each in (packed.on_top, packed) if each and each.batches):
                kept = layer.cache.get("picked view", Kept[View])
                view = fit_view(kept, scene, camera, layer, size, 1, pixel_ratio=self.pixel_ratio)
                if hit := find_hit(recorder, scene, layer, view, place):
                    return hit
            return None

    def close(self) -> None:
        """Free this renderer's memory and compiled shaders. Work that was already encoded still runs.

        Examples:
            >>> ws.Renderer().close()
        """
        self._closed = True
        # The garbage collector may call this in a compiler's thread, for which the lock's holder is waiting.
        self._context.when_free(self._release)

    def __setattr__(self, name: str, value: Any) -> None:
        if name[0] != "_" and name not in dir(Renderer):
            refuse_attribute(self, name)
        super().__setattr__(name, value)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _render(self, scene: Scene, cameras: list[Camera], request: Request) -> list[Frame]:
        """Those that one submit could not finish are drawn again, each by itself."""
        frames = self._try_to_render(scene, cameras, request)
        for index, camera in enumerate(cameras):
            while frames[index] is None:
                raise_lost_interrupt()
                (frames[index],) = self._try_to_render(scene, [camera], request)
        return cast(list[Frame], frames)

    def _try_to_render(self, scene: Scene, cameras: list[Camera], request: Request) -> list[Frame | None]:
        """None where there is more to trace, or where the transparent fragments did not fit."""
        with self._recording():
            recorder, packed, states = self._memory.begin_frame(None, scene)
            target, state = Target.for_readback(recorder, request.size, request.drawn), states.of(None)
            downloads, views = Downloads(recorder, len(cameras) * request.download_bytes), []
            for camera in cameras:
                setup = self._draw(recorder, scene, packed, state, camera, target, shades=request.shades)
                pixels = None
                if (progress := self._last.stats.progress) == 1:
                    pixels = {name: downloads.add(target.outputs[name].texture) for name in request.drawn}
                views.append((self._last, pixels, setup))
                if len(views) % _VIEWS_PER_SUBMIT == 0:
                    recorder.finish()  # so that the device draws these while the next are recorded
            recorder.finish()
            if self.tracing and request.shades:
                self._last.read_unfinished_rays(self.device)  # waits, so an interrupt finds no work piled up
                self._report("tracing", progress)
            downloads.wait()
            frames: list[Frame | None] = []
            for drawn, pixels, setup in views:
                fitted = [self._fragments_fitted(each) for each in (drawn.fragments, drawn.fragments_on_top)]
                is_whole = all(fitted) and pixels is not None
                frames.append(request.frame(pixels or {}, setup) if is_whole else None)
                if is_whole:
                    self._warn_of_lost_light(drawn)
            if recorder.uploaded_bytes > _LARGE_UPLOAD:
                return_freed_pages()
            return frames

    def _warn_of_lost_light(self, drawn: Drawn) -> None:
        if unfinished := drawn.read_unfinished_rays(self.device):
            problem = f"{unfinished:,} rays graze too many triangles to finish in {MOST_STEPS:,} steps"
            warnings.warn(f"{problem}, so light leaks there", stacklevel=5)
        is_default = self.tracing and self.tracing.bounces == DEFAULT_BOUNCES
        if is_default and (share := drawn.read_tally(self.device).get("cut_short", 0)) > _NOTABLE_LOSS:
            problem = f"the picture may be {share:.0%} too dark, as {DEFAULT_BOUNCES} bounces are too few"
            warnings.warn(f"{problem}: raise Tracing.bounces", stacklevel=5)

    def _report(self, task: str, share: float = 0.0) -> None:
        if self.on_progress is not None:
            self.on_progress(task, share)

    def _fragments_fitted(self, report: Report | None) -> bool:
        """If not, their pool has been changed for another try."""
        if report is None:
            return True
        usage = report.wait(self.device)
        if usage.too_deep:
            limit = f"{MAX_FRAGMENTS_PER_PIXEL:,}"
            raise ArgumentError(f"a pixel has more than {limit} transparent layers, which is the limit")
        self._memory.fragments.adapt(usage)
        return not usage.overflow

    def _hold(
        self,
        encoder: wgpu.GPUCommandEncoder | None,
        scene: Scene,
        camera: Camera,
        drawn_into: Callable[[Recorder], AbstractContextManager[Target]],
        draft: bool = False,
    ) -> Recorder:
        """Record a frame for a host's encoder, or else for a rehearsal."""
        recorder, packed, states = self._memory.begin_frame(encoder, scene, held=True)
        state = states.of(camera) if encoder else ViewState()
        with drawn_into(recorder) as target:
            self._draw(recorder, scene, packed, state, camera, target, draft=draft)
        return recorder

    def _draw(
        self,
        recorder: Recorder,
        scene: Scene,
        packed: PackedScene,
        state: ViewState,
        camera: Camera,
        target: Target,
        *,
        draft: bool = False,
        shades: bool = True,
    ) -> FrameSetup:
        samples = target.samples(self.samples)
        shares_depth = target.depth is not None
        view = fit_view(
            state.view, scene, camera, packed, target.size, samples, shares_depth, self.pixel_ratio
        )
        if view.lens is not None:
            self._check_lens(view, target)
        # Glass doubles each fragment. Half of the least memory could not hold the deepest pixel.
        budget = max(self.transparency_memory // 2, 1 << 20) if packed.has_glass else self.transparency_memory
        most_bytes = min(budget, recorder.limits["max-storage-buffer-binding-size"])
        plan = self._memory.fragments.plan(view.size, most_bytes, spills=recorder.for_host)
        is_defocused = view.aperture > 0 and (self.tracing is None or draft)
        picture = self._picture(scene, target, has_effects=bool(view.lens or self.bloom or is_defocused))
        setup = FrameSetup(
            scene,
            camera,
            packed,
            view,
            state,
            self._history,
            picture,
            target,
            plan,
            self.tracing,
            draft,
            shades,
        )
        self._last = draw_frame(recorder, setup)
        return setup

    def _check_lens(self, view: View, target: Target) -> None:
        if target.depth is not None:
            raise ArgumentError("a camera with distortion cannot be drawn with your depth texture")
        try:
            self._checked(view.size, view.samples)
        except ArgumentError as error:
            raise ArgumentError(
                f"the camera's distortion needs too large a pinhole picture: {error}"
            ) from None

    def _picture(self, scene: Scene, target: Target, has_effects: bool) -> Picture:
        exposure = next(given for given in (self._exposure, scene.exposure, 1.0) if given is not None)
        fixed = None if isinstance(exposure, str) else exposure
        background = scene.background if target.clear else None
        return Picture(fixed, self.tone_mapping, background, scene.fog, self.bloom, has_effects, target.size)

    def _request(self, size: Any, outputs: Iterable[str], color: bool = True) -> Request:
        return Request.of(self._checked(size, self.samples), outputs, color, self.tracing is not None)

    def _catch_up(self) -> None:
        """Submit a rehearsal that is still waiting for its shaders."""
        rehearsal, self._rehearsal = self._rehearsal, None
        if rehearsal is not None:
            with self._recording():
                rehearsal.submit()

    def _checked(self, size: Any, samples: int) -> Size:
        return checked_size(size, samples, self.device.limits["max-texture-dimension-2d"])

    @contextmanager
    def _drawing(self, scene: Scene, camera: Camera | None, overtakes: bool = False) -> Iterator[Camera]:
        """A frame that we submit ourselves `overtakes` any that the host still holds, with their uploads."""
        values.instance_of(Scene)(scene, "scene")
        values.optional(values.instance_of(Camera))(camera, "camera")
        with self._context.exclusive():
            if self._closed:
                raise ShadingError("this renderer is closed")
            self._catch_up()
            if not self._memory.read_receipts() or (overtakes and self._memory.awaits_submit()):
                self._forget()
            before = self._context.pipelines.compiled
            yield camera or scene.camera or _DEFAULT_CAMERA
            stats = replace(self._last.stats, pipelines_compiled=self._context.pipelines.compiled - before)
            self._last = self._last._replace(stats=stats)

    @contextmanager
    def _recording(self) -> Iterator[None]:
        try:
            with self._context.pipelines.announcing(lambda: self._report("compiling")):
                yield
        except BaseException as error:
            self._forget()  # uploads that the caches count on may never be submitted
            if isinstance(error, wgpu.GPUError):
                raise DeviceError(f"the device refused the frame: {' '.join(str(error).split())}") from error
            raise

    def _release(self) -> None:
        self._rehearsal = None
        self._forget()
        self._context.release(self)

    def _forget(self) -> None:
        self._memory, self._last = Memory(self._context), Drawn()

    def _changed(self) -> None:
        """Settings are read anew for each frame."""
