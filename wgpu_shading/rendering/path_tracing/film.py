"""A traced picture in the making: each pixel's sums, and the waves that are still to come."""

from collections.abc import Iterator
from typing import Any

import wgpu

from ...errors import ArgumentError
from ...gpu.caches import Kept
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.readback import read_words
from ...gpu.recorder import WRITTEN_AND_READ, Buffers, Dispatch, Recorder, Textures, in_tiles
from ...gpu.structs import Struct
from ...limits import MAX_TRACED_PIXELS
from ...scene.cameras import Size
from ..rays.traversal import unfinished_counter
from .path_scene import PATHS_PER_WAVEFRONT
from .queues import SUMS
from .settings import Wave
from .wavefront import WavefrontTracer

# A small picture has fewer pixels for the denoiser to average, and can afford more rays.
_USUAL_PATHS = 1 << 22
_USUAL_RAYS = (16, 128)
# `collect` loops over a wave's samples.
_MOST_SAMPLES_PER_WAVE = 4096
# Lanes that run in step are quicker on one pixel's paths. A host gets a first picture sooner with fewer.
_COHERENT_SAMPLES = 8
_BAND_PIXELS = 1 << 19
# Tiles are judged when the pixels have had this many rays, and each time that has doubled.
_FIRST_JUDGED = 16
_CUT_SHORT_STEPS = 256

_BAND = Struct("Band", {"first_pixel": "u32", "width": "u32", "part": "i32"})


class _FilmFeatures(Features):
    tile_side: int = 8
    cut_short_steps: int = _CUT_SHORT_STEPS
    band_struct: Struct = _BAND
    sums_struct: Struct = SUMS


def _power_of_two_within(limit: int) -> int:
    return 1 << max(limit.bit_length() - 1, 0)


def usual_rays(size: Size) -> int:
    return min(max(_power_of_two_within(_USUAL_PATHS // (size[0] * size[1])), _USUAL_RAYS[0]), _USUAL_RAYS[1])


class Film:
    """A round gives every pixel the same samples, a wave at a time. If `adaptive`, clean tiles stop."""

    def __init__(self, recorder: Recorder, size: Size, rays: int, adaptive: bool) -> None:
        self._pixels = pixels = size[0] * size[1]
        if pixels > MAX_TRACED_PIXELS:
            raise ArgumentError(
                f"a traced picture of {size[0]}×{size[1]} is past the limit of {MAX_TRACED_PIXELS:,} pixels"
            )
        self.size, self.rays, self._adaptive = size, rays, adaptive
        self.rays_done = self._pixels_done = 0  # in whole rounds, and in the present one
        self.settings: Kept[dict[str, Any]] = Kept()
        self.developed: Kept[Any] = Kept()
        self._images: dict[str, wgpu.GPUTextureView] = {}
        self.given_up = unfinished_counter(recorder)
        self._tally = recorder.device.create_buffer(size=4 * 17, usage=Buffers.STORAGE | Buffers.COPY_SRC)
        self._tiles = in_tiles(size)
        self._finished = recorder.texture(self._tiles, "r32uint", usage=WRITTEN_AND_READ).create_view()
        fitting = min(_power_of_two_within(PATHS_PER_WAVEFRONT // pixels), _MOST_SAMPLES_PER_WAVE)
        self._round_rays = fitting if recorder.for_host else max(fitting, _COHERENT_SAMPLES)
        self._bands = {
            first: recorder.device.create_buffer(
                size=SUMS.dtype.itemsize * min(_BAND_PIXELS, pixels - first), usage=Buffers.STORAGE
            )
            for first in range(0, pixels, _BAND_PIXELS)
        }

    @property
    def inputs(self) -> ShaderInputs:
        return shader_inputs(_FilmFeatures(), finished_tiles=self._finished, tally=self._tally)

    @property
    def progress(self) -> float:
        return (self.rays_done + self._samples() * self._pixels_done / self._pixels) / self.rays

    def read_tally(self, device: wgpu.GPUDevice) -> dict[str, Any]:
        """As members of `Stats`."""
        cut_short, *finished = read_words(device, self._tally).tolist()
        spared = sum(count * min(max(self.rays_done - 2**n, 0), 2**n) for n, count in enumerate(finished))
        return {
            "cut_short": cut_short / (_CUT_SHORT_STEPS * self._pixels),
            "traced_paths": self.rays_done * self._pixels - spared,
        }

    def image(self, recorder: Recorder, name: str, format: str) -> wgpu.GPUTextureView:
        """One that no other view's frame overwrites."""
        if name not in self._images:
            usage = WRITTEN_AND_READ | Textures.COPY_SRC | Textures.COPY_DST
            self._images[name] = recorder.texture(self.size, format, usage=usage, label=name).create_view()
        return self._images[name]

    def over_bands(
        self, recorder: Recorder, shader: str, entry: str, inputs: ShaderInputs, part: int = 0
    ) -> Iterator[Dispatch]:
        """For a kernel that includes wgsl/path_tracing/band.wgsl."""
        for first, sums in self._bands.items():
            band = recorder.constant(_BAND.pack(first_pixel=first, width=self.size[0], part=part))
            own = inputs | shader_inputs(_FilmFeatures(), band=band, pixels=sums)
            yield recorder.dispatch(shader, entry, own, -(-sums.size // SUMS.dtype.itemsize // 64))

    def expose(self, recorder: Recorder, tracer: WavefrontTracer) -> None:
        """For a host, the rest of a round. Otherwise one wave."""
        while True:
            first, samples = self._pixels_done, self._samples()
            in_band = first % _BAND_PIXELS
            left = min(self._pixels - first, _BAND_PIXELS - in_band)
            pixels = -(-left // -(-left // (tracer.capacity // samples)))
            tracer.trace(Wave(first, in_band, pixels, self.rays_done, samples), self._bands[first - in_band])
            self._pixels_done = (first + pixels) % self._pixels
            if not self._pixels_done:
                self.rays_done += samples
                self._judge(recorder)
            if not (self._pixels_done and recorder.for_host):
                return

    def _next_judged(self) -> int:
        return max(2 * _power_of_two_within(self.rays_done), _FIRST_JUDGED) if self._adaptive else self.rays

    def _samples(self) -> int:
        return min(self._round_rays, min(self.rays, self._next_judged()) - self.rays_done)

    def _judge(self, recorder: Recorder) -> None:
        done = self.rays_done
        if self._adaptive and _FIRST_JUDGED <= done < self.rays and done.bit_count() == 1:
            noise = recorder.target("noise", self.size, "r32float", usage=WRITTEN_AND_READ)
            number = recorder.number(done.bit_length() - 1)
            inputs = self.inputs | shader_inputs(judgement=number, noise=noise, finished_out=self._finished)
            kernels = [
                *self.over_bands(recorder, "path_tracing/adaptive/measure.wgsl", "measure", inputs),
                recorder.dispatch("path_tracing/adaptive/judge.wgsl", "judge", inputs, in_tiles(self._tiles)),
            ]
            recorder.compute("paths", kernels)
