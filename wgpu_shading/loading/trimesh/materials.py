"""trimesh's materials. It keeps their linear factors as bytes, so those are not sRGB."""

from typing import Any

import numpy as np

from ...scene.images import pixels
from ...scene.material import Material
from ...scene.materials import BlinnPhongMaterial
from ...scene.pbr import PBRMaterial
from ...scene.textures import Texture
from ...scene.values import Array
from ..builder import SceneBuilder


class Materials:
    """Converts each material and each image once."""

    def __init__(self, builder: SceneBuilder) -> None:
        self._builder = builder
        self._materials: dict[int, Material] = {}
        self._images: dict[int, Array] = {}

    def convert(self, source: Any) -> Material | None:
        from trimesh.visual import material

        if not isinstance(source, material.PBRMaterial | material.SimpleMaterial):
            if source is not None:
                self._builder.warn("unsupported kinds of material are drawn plain", type(source).__name__)
            return None
        if id(source) not in self._materials:
            convert = self._pbr if isinstance(source, material.PBRMaterial) else self._simple
            self._materials[id(source)] = convert(source)
        return self._materials[id(source)]

    def _texture(self, image: Any) -> Texture | None:
        if image is None:
            return None
        if id(image) not in self._images:
            self._images[id(image)] = pixels(image, "a texture")
        return Texture(self._images[id(image)])

    def _simple(self, source: Any) -> Material:
        from trimesh.visual.color import DEFAULT_COLOR

        def given(color: Array) -> Array | None:
            """None for the grey that trimesh puts in place of a missing colour."""
            return None if np.array_equal(color, DEFAULT_COLOR) else color[:3] / 255

        diffuse, specular = given(source.diffuse), given(source.specular)
        if diffuse is None:
            diffuse = source.diffuse[:3] / 255 if source.image is None else np.ones(3)
        opacity = np.ravel(source.kwargs.get("d", source.diffuse[3] / 255))[0]
        return BlinnPhongMaterial(
            diffuse=diffuse,
            specular=0.0 if specular is None or source.glossiness <= 1 else specular,  # 1 stands for none
            shininess=source.glossiness,
            opacity=float(opacity),
            diffuse_texture=self._texture(source.image),
        )

    def _pbr(self, source: Any) -> Material:
        def factor(value: Any, default: Any) -> Any:
            return default if value is None else value

        color = factor(source.baseColorFactor, np.full(4, 255)) / 255
        alpha_mode = factor(source.alphaMode, "OPAQUE").lower()
        return PBRMaterial(
            base_color=color[:3],
            metallic=factor(source.metallicFactor, 1.0),
            roughness=factor(source.roughnessFactor, 1.0),
            opacity=color[3],
            emissive=factor(source.emissiveFactor, 0.0),
            double_sided=bool(source.doubleSided),
            alpha_mode=alpha_mode,
            alpha_cutoff=factor(source.alphaCutoff, 0.5) if alpha_mode == "mask" else None,
            base_color_texture=self._texture(source.baseColorTexture),
            metallic_roughness_texture=self._texture(source.metallicRoughnessTexture),
            normal_texture=self._texture(source.normalTexture),
            occlusion_texture=self._texture(source.occlusionTexture),
            emissive_texture=self._texture(source.emissiveTexture),
        )
