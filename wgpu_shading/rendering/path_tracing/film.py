"""A traced picture in the making: each pixel's sums, and the waves that are still to come."""

from typing import Any

import wgpu

from ...errors import ArgumentError
from ...gpu.caches import Kept
from ...gpu.recorder import WRITTEN_AND_READ, Buffers, Recorder
from ...limits import MAX_TRACED_PIXELS
from ...scene.cameras import Size
from ..rays.queues import unfinished_counter
from .wavefront import PATHS_PER_WAVEFRONT, SUMS_BYTES, Wave, WavefrontTracer

# A small picture has fewer pixels for the denoiser to average, and can afford more rays.
_USUAL_PATHS = 1 << 22
_USUAL_RAYS = (16, 128)
# `collect` loops over a wave's samples.
_MOST_SAMPLES_PER_WAVE = 4096


def _power_of_two_within(limit: int) -> int:
    return 1 << max(limit.bit_length() - 1, 0)


def usual_rays(size: Size) -> int:
    return min(max(_power_of_two_within(_USUAL_PATHS // (size[0] * size[1])), _USUAL_RAYS[0]), _USUAL_RAYS[1])


class Film:
    """The pixels are cut into bands that each fit a wave. A round gives every band the same samples."""

    def __init__(self, recorder: Recorder, size: Size, rays: int) -> None:
        pixels = size[0] * size[1]
        if pixels > MAX_TRACED_PIXELS:
            raise ArgumentError(
                f"a traced picture of {size[0]}×{size[1]} is past the limit of {MAX_TRACED_PIXELS:,} pixels"
            )
        self.size, self.rays, self.waves_done = size, rays, 0
        self.developed: Kept[Any] = Kept()
        self._images: dict[str, wgpu.GPUTextureView] = {}
        self.given_up = unfinished_counter(recorder)
        self._band_pixels = -(-pixels // -(-pixels // PATHS_PER_WAVEFRONT))
        self._round_rays = min(_power_of_two_within(PATHS_PER_WAVEFRONT // pixels), _MOST_SAMPLES_PER_WAVE)
        self.bands: dict[int, wgpu.GPUBuffer] = {
            first: recorder.device.create_buffer(
                size=SUMS_BYTES * min(self._band_pixels, pixels - first), usage=Buffers.STORAGE
            )
            for first in range(0, pixels, self._band_pixels)
        }
        self.waves = len(self.bands) * -(-rays // self._round_rays)

    def image(self, recorder: Recorder, name: str, format: str) -> wgpu.GPUTextureView:
        """One that no other view's frame overwrites."""
        if name not in self._images:
            self._images[name] = recorder.texture(self.size, format, usage=WRITTEN_AND_READ).create_view()
        return self._images[name]

    @property
    def rays_done(self) -> int:
        """In whole rounds."""
        return min(self.waves_done // len(self.bands) * self._round_rays, self.rays)

    @property
    def waves_left_in_round(self) -> int:
        return 0 if self.waves_done == self.waves else len(self.bands) - self.waves_done % len(self.bands)

    def expose(self, tracer: WavefrontTracer, waves: int) -> None:
        for _ in range(waves):
            first = self.waves_done % len(self.bands) * self._band_pixels
            sums, samples = self.bands[first], min(self._round_rays, self.rays - self.rays_done)
            tracer.trace(Wave(first, sums.size // SUMS_BYTES, self.rays_done, samples), sums)
            self.waves_done += 1
