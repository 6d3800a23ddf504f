"""Coarse copies of shadow maps, by which one read shows that a pixel is wholly lit or wholly shadowed."""

import wgpu

from ....gpu.inputs import Features, shader_inputs
from ....gpu.recorder import DRAWN_AND_READ, Dispatch, Recorder, Textures, in_tiles
from .layers import Layers

_CELL = 16
# Measuring this many texels takes about as long as a pixel saves by it.
TEXELS_PER_PIXEL = 2


class RangeFeatures(Features):
    range_cell: int = _CELL
    range_margin: int = 2


class DepthRanges:
    """A map is measured once it has served enough pixels to repay that. No pixel changes by it."""

    def __init__(self, recorder: Recorder, maps: Layers) -> None:
        side, count = maps.side, len(maps.each)
        usage = DRAWN_AND_READ | Textures.STORAGE_BINDING
        self._maps, self._ranges = maps, Layers(recorder, -(-side // _CELL), count, "rg32uint", usage)
        self._served = [0] * count  # the pixels that have read each map since it was drawn
        self._measured, self._is_compiled = set[int](), False

    @property
    def view(self) -> wgpu.GPUTextureView:
        return self._ranges.whole

    def follow(self, recorder: Recorder, redrawn: list[int], pixels: int) -> None:
        """For a frame in which these layers were `redrawn`, and so many `pixels` will read the ranges."""
        stale, self._measured = self._measured.intersection(redrawn), self._measured.difference(redrawn)
        self._served = [pixels + (0 if n in redrawn else each) for n, each in enumerate(self._served)]
        enough = self._maps.side**2 / TEXELS_PER_PIXEL
        due = [n for n, served in enumerate(self._served) if served >= enough and n not in self._measured]
        if due:
            recorder.compute("shadow maps", [self._measuring(recorder, layer) for layer in due])
            self._measured.update(due)
        elif pixels and not self._is_compiled:
            self._measuring(recorder, 0)  # only compiles it, so that a later frame need not
            self._is_compiled = True
        for layer in sorted(stale - self._measured):
            recorder.clear("shadow maps", self._ranges.each[layer])

    def _measuring(self, recorder: Recorder, layer: int) -> Dispatch:
        inputs = shader_inputs(
            RangeFeatures(),
            map=self._maps.each[layer],
            ranges=self._ranges.each[layer],
            texel_sampler=recorder.sampler(),
        )
        groups = in_tiles(self._ranges.texture.size)
        return recorder.dispatch("shadows/maps/measure_ranges.wgsl", "measure", inputs, groups)
