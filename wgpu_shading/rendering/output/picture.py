"""The settings that turn radiance into a picture: exposure, tone mapping, the background and fog."""

from dataclasses import dataclass

import numpy as np
import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...scene.scene import FOG_MODES, Fog
from ...scene.textures import Texture
from ...scene.values import Array
from ..materials.images import ImageUse, image_view

PICTURE = Struct(
    "Picture",
    {
        "exposure": "f32",
        "fog_start": "f32",
        "fog_end": "f32",
        "fog_density": "f32",
        "fog_color": "vec3f",
        "background": "vec4f",
    },
)
_NO_FOG = Fog()


class _PictureFeatures(Features):
    tone_map_neutral: bool
    tone_map_aces: bool
    fog: bool
    fog_exponent: int
    background_picture: bool
    picture_struct: Struct = PICTURE


def _as_stored(radiance: Array) -> Array:
    """Rounded to half floats, so that it is the same whether or not it passes through a texture."""
    return np.minimum(radiance, 65000).astype(np.float16).astype(float)


@dataclass(frozen=True)
class Picture:
    exposure: float | None = 1.0  # None if it is metered
    tone_mapping: str | None = None
    background: Array | Texture | None = None
    fog: Fog | None = None

    @property
    def premultiplied_background(self) -> Array:
        color = self.background if isinstance(self.background, np.ndarray) else np.zeros(4)
        if self.fog is not None:  # fully fogged surfaces must meet it without a seam
            color = _as_stored(color)
        return np.append(color[:3], 1) * color[3]

    @property
    def has_plain_background(self) -> bool:
        """Whether it is one colour, and not exposed or tone mapped to meet the fog."""
        developed = self.fog is not None and (self.tone_mapping is not None or self.exposure != 1)
        return not (developed or isinstance(self.background, Texture))

    def inputs(self, recorder: Recorder, metered: wgpu.GPUBuffer | None = None) -> ShaderInputs:
        """For wgsl/output/picture.wgsl. `metered` starts with the exposure to use."""
        fog = self.fog or _NO_FOG
        fog._check()
        record = PICTURE.pack(
            exposure=1 if self.exposure is None else self.exposure,
            fog_start=fog.start,
            fog_end=fog.end if fog.mode == "linear" else fog.start + 1,
            fog_density=fog.density,
            fog_color=_as_stored(fog.color),
            background=self.premultiplied_background,
        )
        buffer = recorder.upload("metered picture" if metered else "picture", record)
        if metered:
            recorder.encoder.copy_buffer_to_buffer(metered, 0, buffer, PICTURE.offset("exposure"), 4)
        curve = self.tone_mapping
        image = self.background.image if isinstance(self.background, Texture) else None
        features = _PictureFeatures(
            curve == "neutral",
            curve == "aces",
            self.fog is not None,
            FOG_MODES.index(fog.mode),
            image is not None,
        )
        if image is None:
            return shader_inputs(features, picture=buffer)
        return shader_inputs(
            features,
            picture=buffer,
            background_picture=image_view(recorder, image, ImageUse(srgb=True, premultiply=True)),
            background_sampler=recorder.sampler(
                mag_filter="linear", min_filter="linear", mipmap_filter="linear"
            ),
        )
