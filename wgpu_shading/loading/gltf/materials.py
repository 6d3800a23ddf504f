"""glTF materials and textures."""

import math
from functools import partial
from typing import Any

import numpy as np

from ...scene.material import Material
from ...scene.materials import SpecularGlossinessMaterial, UnlitMaterial
from ...scene.pbr import PBRMaterial
from ...scene.textures import Texture
from ...scene.values import Array
from ..attributes import in_unit_range
from ..builder import SceneBuilder
from ..images import Images
from .document import Document, Json, data_uri, extension, natural, numbers
from .layers import LAYERS, RANGES
from .vocabulary import FILTERS, WRAPS

_ALPHA_MODES = {"OPAQUE": "opaque", "MASK": "mask", "BLEND": "blend"}


class Materials:
    def __init__(self, document: Document, images: Images, builder: SceneBuilder) -> None:
        self._document, self._images, self._builder = document, images, builder
        self._materials: dict[tuple[int | None, bool], Material] = {}
        self._textures: dict[int, list[Texture]] = {}  # by the identity of the JSON that refers to each

    def made_of(self, index: int) -> list[Material]:
        return [self._materials[key] for key in ((index, False), (index, True)) if key in self._materials]

    def textures_of(self, reference: Json) -> list[Texture]:
        return self._textures.get(id(reference), [])

    def for_triangles(self, index: int | None) -> Material:
        return self._material(index, unlit=False)

    def for_points_or_lines(self, index: int | None) -> Material | None:
        return None if index is None else self._material(index, unlit=True)

    def _material(self, index: int | None, unlit: bool) -> Material:
        source = {} if index is None else self._document.item("materials", index)
        if (index, unlit) not in self._materials:
            self._materials[index, unlit] = self._convert(source, unlit)
        return self._materials[index, unlit]

    def _convert(self, source: Json, unlit: bool) -> Material:
        metal = source.get("pbrMetallicRoughness", {})
        declared_unlit = extension(source, "KHR_materials_unlit") is not None
        glossy = None if declared_unlit else extension(source, "KHR_materials_pbrSpecularGlossiness")
        model, base = (metal, "baseColor") if glossy is None else (glossy, "diffuse")
        color = self._fractions(model, f"{base}Factor", (1, 1, 1, 1))
        color_texture = self._texture(model.get(f"{base}Texture"))
        alpha_mode = _ALPHA_MODES[source.get("alphaMode", "OPAQUE")]
        common: dict[str, Any] = {
            "opacity": color[3],
            "alpha_mode": alpha_mode,
            "alpha_cutoff": source.get("alphaCutoff", 0.5) if alpha_mode == "mask" else None,
            "double_sided": bool(source.get("doubleSided", False)),
        }
        if not declared_unlit:
            strength = (extension(source, "KHR_materials_emissive_strength") or {}).get("emissiveStrength", 1)
            common["emissive"] = numbers(source, "emissiveFactor", (0, 0, 0)) * strength
            common["emissive_texture"] = self._texture(source.get("emissiveTexture"))
            if "emissiveTexture" in source and common["emissive_texture"] is None:
                common["emissive"] = 0.0  # the factor alone would make the whole surface emit light
        if unlit or declared_unlit:
            return UnlitMaterial(color[:3], color_texture=color_texture, **common)
        common |= {
            "normal_texture": self._texture(source.get("normalTexture")),
            "normal_scale": source.get("normalTexture", {}).get("scale", 1),
            "occlusion_texture": self._texture(source.get("occlusionTexture")),
            "occlusion_strength": self._fraction(source.get("occlusionTexture", {}), "strength"),
        }
        if glossy is not None:
            for name in LAYERS.keys() & source["extensions"].keys():
                self._builder.warn("extensions are left out of specular-glossiness materials", name)
            return SpecularGlossinessMaterial(
                diffuse=color[:3],
                specular=self._fractions(glossy, "specularFactor", (1, 1, 1)),
                glossiness=self._fraction(glossy, "glossinessFactor"),
                diffuse_texture=color_texture,
                specular_texture=self._texture(glossy.get("specularGlossinessTexture")),
                **common,
            )
        return PBRMaterial(
            base_color=color[:3],
            metallic=self._fraction(metal, "metallicFactor"),
            roughness=self._fraction(metal, "roughnessFactor"),
            base_color_texture=color_texture,
            metallic_roughness_texture=self._texture(metal.get("metallicRoughnessTexture")),
            **common,
            **self._layers(source),
        )

    def _layers(self, source: Json) -> dict[str, Any]:
        arguments: dict[str, Any] = {}
        for name, keys in LAYERS.items():
            layer = extension(source, name) or {}
            for key in (key for key in keys if key in layer):
                convert = (
                    self._texture if key.endswith("Texture") else partial(self._in_range, keys[key], key)
                )
                arguments[keys[key]] = convert(layer[key])
        if layer := extension(source, "KHR_materials_anisotropy") or {}:
            arguments["anisotropy_rotation"] = math.degrees(layer.get("anisotropyRotation", 0))
        if layer := extension(source, "KHR_materials_clearcoat") or {}:
            arguments["clearcoat_normal_scale"] = layer.get("clearcoatNormalTexture", {}).get("scale", 1)
        if layer := extension(source, "KHR_materials_iridescence") or {}:
            least, most = (
                layer.get("iridescenceThicknessMinimum", 100),
                layer.get("iridescenceThicknessMaximum", 400),
            )
            arguments["iridescence_thickness"] = least, most
        return arguments

    def _in_range(self, argument: str, key: str, value: Any) -> Array:
        given = np.array(value, dtype=float)
        if argument == "ior" and given == 0:  # which stands for infinity
            return given
        low, high = RANGES.get(argument, (0, 1))
        # Exporters write a huge number for a distance that has no end.
        if (given < low - 1e-6).any() or (high == 1 and (given > 1 + 1e-6).any()):
            self._builder.warn("material values outside their range are clamped", key)
        return given.clip(low, high)

    def _fractions(self, item: Json, key: str, default: tuple[float, ...]) -> Array:
        return in_unit_range(numbers(item, key, default), key, self._builder)

    def _fraction(self, item: Json, key: str) -> float:
        return float(in_unit_range(np.array(float(item.get(key, 1))), key, self._builder))

    def _texture(self, reference: Json | None) -> Texture | None:
        if reference is None:
            return None
        texture = self._document.item("textures", reference["index"])
        placement = extension(reference, "KHR_texture_transform") or {}
        uv_set = natural(placement.get("texCoord", reference.get("texCoord", 0)), "texCoord")
        if uv_set > 1:
            self._builder.warn("textures beyond the second UV set are left out", f"TEXCOORD_{uv_set}")
            return None
        source = (extension(texture, "EXT_texture_webp") or texture).get("source")
        if source is None:  # an ordinary image, where there is one too, has lost less
            source = (extension(texture, "KHR_texture_basisu") or {}).get("source")
        if source is None:
            self._builder.warn(
                "textures with no image in a supported format are left out", str(reference["index"])
            )
            return None
        if (image := self._image(source)) is None:
            return None
        sampler = self._document.item("samplers", texture["sampler"]) if "sampler" in texture else {}
        for key, known in (
            ("magFilter", FILTERS),
            ("minFilter", FILTERS),
            ("wrapS", WRAPS),
            ("wrapT", WRAPS),
        ):
            if key in sampler and sampler[key] not in known:
                self._builder.warn("unknown sampler settings are left out", f"{key} {sampler.pop(key)}")
        magnify = FILTERS[sampler.get("magFilter", 9729)][0]
        minify, between_levels = FILTERS[sampler["minFilter"]] if "minFilter" in sampler else (None, "linear")
        made = Texture(
            image,
            wrap=(WRAPS[sampler.get("wrapS", 10497)], WRAPS[sampler.get("wrapT", 10497)]),
            filter=magnify,
            min_filter=minify,
            mip_filter=between_levels,
            uv_set=uv_set,
            transform=uv_transform(**uv_placement(reference)),
        )
        self._textures.setdefault(id(reference), []).append(made)
        return made

    def _image(self, index: int) -> Array | None:
        image, name = self._document.item("images", index), f"image {index}"
        if "uri" not in image:
            view = self._document.view(image["bufferView"])
            return self._images.from_bytes(image["bufferView"], name, lambda: bytes(view))
        uri = image["uri"]
        if uri.startswith("data:"):
            return self._images.from_bytes(uri, name, lambda: data_uri(uri))
        return self._images.from_file(uri)


def uv_placement(reference: Json) -> Json:
    """The arguments of `uv_transform`, in order."""
    placement = extension(reference, "KHR_texture_transform") or {}
    return {
        "offset": numbers(placement, "offset", (0, 0)),
        "rotation": float(placement.get("rotation", 0)),
        "scale": numbers(placement, "scale", (1, 1)),
    }


def uv_transform(offset: Array, rotation: float, scale: Array) -> Array:
    """Scale, then rotate, then offset. With v running down, this turn is counter-clockwise."""
    cosine, sine = math.cos(rotation), math.sin(rotation)
    return np.column_stack([np.array([[cosine, sine], [-sine, cosine]]) * scale, offset])
