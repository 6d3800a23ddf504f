"""The settings that turn radiance into a picture: exposure, tone mapping and the background."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...scene.cameras import Size
from ...scene.fog import Fog
from ...scene.host_data import is_host_texture
from ...scene.textures import Texture
from ...scene.values import Array
from ..materials.images import ImageUse, image_view
from ..view.view import as_stored

PICTURE = Struct("Picture", {"exposure": "f32", "background": "vec4f"})
_CLEAR = np.zeros(4)


class _PictureFeatures(Features):
    tone_map_neutral: bool
    tone_map_aces: bool
    background_picture: bool
    picture_struct: Struct = PICTURE


@lru_cache(maxsize=8)
def _record(exposure: float, *background: float) -> Array:
    return PICTURE.pack(exposure=exposure, background=background)


@dataclass(frozen=True)
class Picture:
    exposure: float | None = 1.0  # None if it is metered
    tone_mapping: str | None = None
    background: Array | Texture | None = None
    fog: Fog | None = None
    bloom: float = 0.0
    has_effects: bool = False  # whether anything works on its linear light
    size: Size = (1, 1)

    @property
    def plain(self) -> "Picture":
        """It leaves radiance as it is."""
        return Picture(fog=self.fog)

    @cached_property
    def premultiplied_background(self) -> Array:
        color = self.background if isinstance(self.background, np.ndarray) else _CLEAR
        if self.fog is not None:  # fully fogged surfaces must meet it without a seam
            color = as_stored(color)
        red, green, blue, alpha = color.tolist()
        return np.array([red * alpha, green * alpha, blue * alpha, alpha])

    @property
    def is_opaque(self) -> bool:
        if isinstance(self.background, Texture):
            return not self.background._has_alpha()
        return self.background is not None and self.background[3] == 1

    @property
    def has_plain_background(self) -> bool:
        """Whether it is one colour, and not exposed or tone mapped to meet the fog."""
        developed = self.fog is not None and (self.tone_mapping is not None or self.exposure != 1)
        return not (developed or isinstance(self.background, Texture))

    def inputs(self, recorder: Recorder, exposure: float | wgpu.GPUBuffer) -> ShaderInputs:
        """For wgsl/output/picture.wgsl. A buffer starts with the exposure that was metered."""
        metered = exposure if isinstance(exposure, wgpu.GPUBuffer) else None
        record = _record(1 if metered else exposure, *self.premultiplied_background.tolist())
        buffer = recorder.upload("metered picture" if metered else "picture", record)
        if metered:
            recorder.encoder.copy_buffer_to_buffer(metered, 0, buffer, PICTURE.offset("exposure"), 4)
        curve = self.tone_mapping
        image = self.background if isinstance(self.background, Texture) else None
        features = _PictureFeatures(curve == "neutral", curve == "aces", image is not None)
        if image is None:
            return shader_inputs(features, picture=buffer)
        # It covers the frame, so it is shrunk only if both its sides are longer.
        is_shrunk = is_host_texture(image.image) or bool(
            np.greater(image.image.shape[1::-1], self.size).all()
        )
        use = ImageUse(srgb=True, premultiply=True, mipmaps=is_shrunk)
        return shader_inputs(
            features,
            picture=buffer,
            background_picture=image_view(recorder, image.image, use, image._version),
            background_sampler=recorder.sampler(
                mag_filter="linear", min_filter="linear", mipmap_filter="linear"
            ),
        )
