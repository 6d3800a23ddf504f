"""The textures that a frame is drawn into, checked before anything reaches the GPU."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import wgpu

from ...errors import ArgumentError
from ...gpu.inputs import Features
from ...gpu.pipelines import OVER, RenderState
from ...gpu.recorder import Recorder, Textures
from ...limits import MAX_IMAGE_SAMPLES, MAX_IMAGE_SIDE
from ...outputs import OUTPUTS
from ...scene import values
from ...scene.cameras import Size
from ...scene.colors import srgb_from_linear
from ...scene.values import Array

RADIANCE_FORMAT = "rgba16float"
EXTRAS = ("linear", "layers")
# So small a picture is read from the cache in any order, and a kernel would only add a pass.
MOST_CACHED_PIXELS = 1 << 17


def checked_size(size: Any, samples: int, largest_side: int) -> Size:
    if not values.is_pair(size):
        raise ArgumentError(f"size must be (width, height), not {values.brief(size)}")
    side = values.integer(1, min(largest_side, MAX_IMAGE_SIDE))
    width, height = side(size[0], "size: the width"), side(size[1], "size: the height")
    if width * height * samples > MAX_IMAGE_SAMPLES:
        raise ArgumentError(
            f"size {width}×{height} with {samples} samples is past the limit "
            f"of {MAX_IMAGE_SAMPLES:,} samples in all"
        )
    return width, height


def readable_depth(recorder: Recorder, depth: wgpu.GPUTextureView) -> wgpu.GPUTextureView:
    texture = depth.texture
    if not texture.usage & Textures.TEXTURE_BINDING:
        raise ArgumentError(
            "depth lacks the usage flag TEXTURE_BINDING, "
            "which transparent surfaces, tracing and a viewport with clear=False need"
        )
    format = texture.format.removesuffix("-stencil8")
    return recorder.scratch.get(
        texture, lambda: texture.create_view(format=format, aspect="depth-only", mip_level_count=1)
    )


class TargetFeatures(Features):
    encode_srgb: bool
    float_target: bool
    straight_alpha: bool


@lru_cache(maxsize=8)
def _stored(features: TargetFeatures, *premultiplied: float) -> tuple[float, ...]:
    alpha = premultiplied[3]
    color = np.array(premultiplied[:3]) / (alpha or 1)
    color = srgb_from_linear(color) if features.encode_srgb else color
    return *(color * (1 if features.straight_alpha else alpha)).tolist(), alpha


@dataclass(frozen=True)
class Target:
    color: wgpu.GPUTextureView
    depth: wgpu.GPUTextureView | None = None  # the host's
    clear: bool = True
    outputs: dict[str, wgpu.GPUTextureView] = field(default_factory=dict)
    premultiplied: bool = False  # even where it could be straight
    is_ours: bool = False

    @classmethod
    def for_readback(cls, recorder: Recorder, size: Size, names: list[str]) -> "Target":
        """A target of our own, for these outputs."""
        names = ["color", *names]
        if not set(names).isdisjoint(EXTRAS):
            names = [*names, *EXTRAS]
        usage = Textures.RENDER_ATTACHMENT | Textures.COPY_SRC
        usages = dict.fromkeys(names, usage)
        if recorder.quirks.slow_tiled_reads and size[0] * size[1] > MOST_CACHED_PIXELS:
            usages["color"] |= Textures.STORAGE_BINDING
        views = {n: recorder.target(n, size, OUTPUTS[n].format, usage=usages[n]) for n in usages}
        return cls(views["color"], outputs=views, is_ours=True)

    @property
    def takes_kernels(self) -> bool:
        """Whether a kernel is to write the finished picture."""
        return self.is_ours and bool(self.color.texture.usage & Textures.STORAGE_BINDING) and not self.extras

    @property
    def extras(self) -> list[wgpu.GPUTextureView]:
        """What compositing writes beside the colour."""
        return [self.outputs[name] for name in EXTRAS if name in self.outputs]

    @cached_property
    def size(self) -> Size:
        return self.color.texture.size[0], self.color.texture.size[1]

    def samples(self, preferred: int) -> int:
        """A host's depth or multisampled target decides how many samples the scene is drawn with."""
        if self.depth is not None:
            return self.depth.texture.sample_count
        return max(preferred, self.color.texture.sample_count)

    @cached_property
    def features(self) -> TargetFeatures:
        texture = self.color.texture
        # Blending and the host's own resolve both need premultiplied colour.
        straight = self.clear and texture.sample_count == 1 and not self.premultiplied
        return TargetFeatures(texture.format.endswith("unorm"), texture.format.endswith("float"), straight)

    @property
    def blending(self) -> RenderState:
        """For premultiplied colour over its picture."""
        return RenderState((self.color.texture.format,), self.color.texture.sample_count, blend=OVER)

    def clear_value(self, premultiplied: Array) -> tuple[float, ...] | None:
        """The background as this target stores it, or None if its picture is kept."""
        if not self.clear:
            return None
        return _stored(self.features, *premultiplied.tolist())
