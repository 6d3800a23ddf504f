"""The renderer. `Renderer._record` is the frame, from top to bottom."""

import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Self

import numpy as np
import wgpu

from ..errors import ArgumentError, DeviceError, ShadingError
from ..frame import Frame, output_names
from ..gpu.device import check_backend, default_device
from ..gpu.heap import return_freed_pages
from ..gpu.readback import TextureDownload
from ..gpu.recorder import Recorder, Textures, Workspace
from ..gpu.submission import Submission
from ..gpu.timer import PassTimer
from ..limits import MAX_FRAGMENTS_PER_PIXEL
from ..packing.packed_scene import PackedScene
from ..packing.view import FRAME, as_stored, fog_settings, resolve_view, warn_of_fitted_planes
from ..passes.background import prepare_background
from ..passes.fragment_pool import FragmentPool, Report
from ..passes.geometry import GEOMETRY_FORMATS, draw_geometry
from ..passes.job import Job
from ..passes.lighting import prepare_lighting
from ..passes.opaque import draw_opaque
from ..passes.resolve import resolve
from ..passes.transparency import draw_transparent, has_transparency
from ..scene import values
from ..scene.cameras import Camera
from ..scene.colors import tone_mapping_name
from ..scene.scene import Scene
from ..scene.tracking import Field
from .stats import Stats
from .target import Target, checked_size

_KEPT_SCENES = 8
_LARGE_UPLOAD = 1 << 24
_COLOR_FORMATS = {"color": "rgba8unorm", "linear": "rgba32float", "layers": "r32uint"}


class Renderer:
    """Draws scenes on `device`, or on one that the package shares. Use it from one thread at a time.

    `tone_mapping` is None, "neutral" (Khronos PBR Neutral) or "aces". `transparency_memory` is the
    most bytes that the pool of transparent fragments may take; past it, frames are drawn in tiles.
    """

    samples = Field(values.choice(1, 4))
    tone_mapping = Field(tone_mapping_name)
    exposure = Field(values.non_negative)
    transparency_memory = Field(values.integer(1 << 20, 1 << 62))
    _submissions: set[Submission]  # of the host's encoders that may still be waiting
    _last: tuple[Stats, Report | None, PassTimer | None]

    def __init__(
        self,
        device: wgpu.GPUDevice | None = None,
        *,
        samples: int = 4,
        tone_mapping: str | None = None,
        exposure: float = 1.0,
        transparency_memory: int = 128 << 20,
    ) -> None:
        self.samples, self.tone_mapping, self.exposure = samples, tone_mapping, exposure
        self.transparency_memory = transparency_memory
        if device is not None:
            check_backend(values.instance_of(wgpu.GPUDevice)(device, "device").adapter)
        self._device = device or default_device()
        self._closed = False
        self._forget()

    @property
    def device(self) -> wgpu.GPUDevice:
        return self._device

    @property
    def stats(self) -> Stats:
        """Figures about the last frame. Reading them waits for the GPU, so after `encode`, submit first."""
        stats, report, timer = self._last
        if report is not None:
            usage = report.wait()
            stats = replace(
                stats,
                fragments=usage.fragments,
                fragment_capacity=usage.capacity,
                tiles=len(usage.tiles),
                overflow=usage.overflow,
                too_deep=usage.too_deep,
            )
        return stats if timer is None else replace(stats, pass_ms=timer.milliseconds())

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

        Uploads are recorded too, so submit every encoder that was passed here, in the same order.
        """
        values.instance_of(wgpu.GPUCommandEncoder)(encoder, "encoder")
        if encoder._device is not self._device:
            raise ArgumentError("encoder belongs to another device: pass that device to Renderer")
        host = Target.of_host(self._device, target, depth, clear)
        checked_size(host.size, host.samples(self.samples), self._device.limits["max-texture-dimension-2d"])
        with self._recording(encoder, scene, camera) as (recorder, packed):
            if depth is not None and not clear:
                warn_of_fitted_planes(camera or scene.camera)
            self._submissions.add(Submission.of(encoder))
            if (report := self._record(recorder, packed, scene, camera, host, spills=True)[0]) is not None:
                report.counters.allow_polling(encoder)
                self._pool.expect(report)

    def render(
        self,
        scene: Scene,
        camera: Camera | None = None,
        *,
        size: tuple[int, int] = (1280, 720),
        outputs: Iterable[str] = ("color",),
    ) -> Frame:
        """Draw a frame and read it back. `outputs` names the `Frame`'s further images."""
        size = checked_size(size, self.samples, self._device.limits["max-texture-dimension-2d"])
        wanted = ["color", *output_names(outputs)]
        drawn = list(_COLOR_FORMATS) if {"linear", "layers"} & set(wanted) else ["color"]
        if not all(submission.is_past() for submission in self._submissions):
            self._forget()  # this frame would overtake the uploads that it counts on
        while True:
            encoder = self._device.create_command_encoder()
            with self._recording(encoder, scene, camera) as (recorder, packed):
                usage = Textures.RENDER_ATTACHMENT | Textures.COPY_SRC
                views = [recorder.target(name, size, _COLOR_FORMATS[name], usage=usage) for name in drawn]
                target = Target(views[0], extras=tuple(views[1:]))
                geometry = any(name in GEOMETRY_FORMATS for name in wanted)
                report, textures = self._record(recorder, packed, scene, camera, target, geometry=geometry)
                textures |= {name: view.texture for name, view in zip(drawn, views, strict=True)}
                downloads = {
                    name: TextureDownload(recorder, textures[name]) for name in dict.fromkeys(wanted)
                }
                self._device.queue.submit([encoder.finish()])
                if report is None or self._was_exact(report):
                    frame = Frame(**{name: download.result() for name, download in downloads.items()})
                    if recorder.uploaded_bytes > _LARGE_UPLOAD:
                        return_freed_pages()
                    return frame

    def close(self) -> None:
        """Free this renderer's GPU memory. Work that was already encoded still runs."""
        self._closed = True
        self._forget()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _record(
        self,
        recorder: Recorder,
        packed: PackedScene,
        scene: Scene,
        camera: Camera | None,
        target: Target,
        *,
        spills: bool = False,
        geometry: bool = False,
    ) -> tuple[Report | None, dict[str, wgpu.GPUTexture]]:
        view = resolve_view(scene, camera, packed, target.size, standard_depth=target.depth is not None)
        packed.upload(recorder, view.origin)
        job = Job(recorder, packed, view, target, target.samples(self.samples), spills)
        self._apply_settings(job, scene)

        lights = prepare_lighting(job, scene.lights)  # and their shadows
        background = prepare_background(job, lights.environments)
        job.resources["frame"] = job.upload_frame()

        transparent, report = has_transparency(job), None
        develops_background = scene.fog is not None and (self.tone_mapping is not None or self.exposure != 1)
        direct = not (
            transparent
            or target.extras
            or develops_background
            or job.samples != target.color.texture.sample_count
        )
        opaque = draw_opaque(job, background, direct)
        if transparent:
            most_bytes = min(
                self.transparency_memory, recorder.limits["max-storage-buffer-binding-size"], 1 << 28
            )
            report = draw_transparent(job, opaque, *self._pool.plan(target.size, most_bytes))
        elif not direct:
            resolve(job, opaque)
        textures = draw_geometry(job) if geometry else {}

        if recorder.timer is not None:
            recorder.timer.finish(recorder.encoder)
        self._last = (
            Stats(recorder.draw_calls, recorder.triangles, job.shadow_maps_drawn),
            report,
            recorder.timer,
        )
        return report, textures

    def _apply_settings(self, job: Job, scene: Scene) -> None:
        fog_switches, fog_uniforms = fog_settings(scene.fog)
        background = scene.background if scene.background is not None and job.target.clear else np.zeros(4)
        if scene.fog is not None:  # fully fogged surfaces must meet it without a seam
            background = as_stored(background)
        job.uniforms = job.view.uniforms() | fog_uniforms
        job.uniforms |= {
            "exposure": self.exposure,
            "background": np.append(background[:3], 1) * background[3],
        }
        job.switches = job.target.switches() | fog_switches
        job.switches |= {
            "FRAME_STRUCT": FRAME,
            "PERSPECTIVE": job.view.perspective,
            "EXPOSED": self.exposure != 1,
            "MULTISAMPLED": job.samples > 1,
            "REVERSED_DEPTH": job.view.reversed_depth,
        }
        if self.tone_mapping is not None:
            job.switches |= {"TONE_MAPPED": True, f"TONE_MAP_{self.tone_mapping.upper()}": True}

    def _was_exact(self, report: Report) -> bool:
        """Whether every fragment fitted. If not, the pool has been changed for another try."""
        usage = report.wait()
        if usage.too_deep:
            raise ArgumentError(
                f"a pixel has more than {MAX_FRAGMENTS_PER_PIXEL:,} transparent layers, which is the limit"
            )
        self._pool.adapt(usage)
        return not usage.overflow

    @contextmanager
    def _recording(
        self, encoder: wgpu.GPUCommandEncoder, scene: Scene, camera: Camera | None
    ) -> Iterator[tuple[Recorder, PackedScene]]:
        if self._closed:
            raise ShadingError("this renderer is closed")
        values.instance_of(Scene)(scene, "scene")
        values.optional(values.instance_of(Camera))(camera, "camera")
        if any(submission.was_dropped() for submission in self._submissions):
            self._forget()  # its uploads never happened
        self._submissions = {submission for submission in self._submissions if not submission.is_past()}
        self._workspace.scratch.next_frame()
        packed = self._scenes.pop(scene) if scene in self._scenes else PackedScene(scene)
        self._scenes[scene] = packed  # the most recent comes last
        if len(self._scenes) > _KEPT_SCENES:
            del self._scenes[next(iter(self._scenes))]
        timer = PassTimer(self._device) if "timestamp-query" in self._device.features else None
        try:
            packed.update(scene)
            yield Recorder(self._workspace, encoder, packed.cache, timer), packed
        except BaseException as error:
            self._forget()  # uploads that the caches count on may never be submitted
            if isinstance(error, wgpu.GPUError):
                raise DeviceError(f"the device refused the frame: {' '.join(str(error).split())}") from error
            raise

    def _forget(self) -> None:
        self._workspace = Workspace(self._device)
        self._scenes: weakref.WeakKeyDictionary[Scene, PackedScene] = weakref.WeakKeyDictionary()
        self._pool = FragmentPool()
        self._submissions = set()
        self._last = (Stats(), None, None)

    def _changed(self) -> None:
        """Settings are read anew for each frame."""
