"""Materials as glTF's."""

import copy
import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from ..loading.gltf.layers import LAYERS
from ..scene.host_data import is_host_texture
from ..scene.lit_material import LitMaterial
from ..scene.material import Material, TextureSlot, declared
from ..scene.materials import SpecularGlossinessMaterial, UnlitMaterial
from ..scene.pbr import PBRMaterial
from ..scene.textures import Texture, is_color
from .conversion import as_emitter, as_pbr, lost_textures
from .document import Document, Json
from .textures import TRANSFORM, Textures

_PLAIN = PBRMaterial()
_HELD = PBRMaterial, SpecularGlossinessMaterial
_METAL, _GLOSSY = "pbrMetallicRoughness", "extensions/KHR_materials_pbrSpecularGlossiness"
_LAYER = "extensions/KHR_materials_"


class Use(NamedTuple):
    """A material, and what about its mesh changes how it is written."""

    material: Material
    uv_sets: frozenset[int]
    has_alpha: bool


class Materials:
    """`pointers` has the places of each material, and of each texture's transform, for animations."""

    def __init__(self, document: Document) -> None:
        self._document, self._textures = document, Textures(document)
        self._indices: dict[Use, int] = {}
        self.pointers: dict[object, list[str]] = defaultdict(list)

    def index(self, use: Use) -> int:
        if use not in self._indices:
            self._indices[use] = index = self._document.add("materials", {})
            material = self._writable(use.material)
            if type(material) is type(use.material):
                self.pointers[use.material].append(f"/materials/{index}")
            for path, value in _values(material, use.has_alpha).items():
                self._document.put(f"/materials/{index}/{path}", value)
            for path, (name, extra) in _texture_slots(material).items():
                self._add_texture(f"/materials/{index}/{path}", material, name, extra, use.uv_sets)
        return self._indices[use]

    def _writable(self, material: Material) -> Material:
        warn, converted = self._document.warn, material
        for name in ("back", "multiple_scattering"):
            if getattr(material, name, None):
                warn("these settings of materials are left out", name)
        if isinstance(material, UnlitMaterial):
            if material.emissive.any() or material.color.max() > 1:
                warn("unlit materials that emit, or are brighter than 1, become black ones that emit")
                converted = as_emitter(material)
        elif not isinstance(material, _HELD):
            warn("these materials become the nearest PBRMaterial", type(material).__name__)
            converted = as_pbr(material)
        elif all(material.wgsl != kind.wgsl for kind in _HELD):
            warn("these materials lose their own WGSL", type(material).__name__)
        for name in lost_textures(material, converted):
            warn("these textures are left out", name)
        return converted if converted.opacity_texture is None else self._with_alpha(converted)

    def _with_alpha(self, material: Material) -> Material:
        """glTF keeps opacity in the base colour's texture."""
        material, mask = copy.copy(material), material.opacity_texture
        assert mask is not None
        base, material.opacity_texture = material._textures().get("base", mask), None
        is_aligned = base.uv_set == mask.uv_set and np.array_equal(base.transform, mask.transform)
        if not is_aligned or is_host_texture(base.image) or is_host_texture(mask.image):
            self._document.warn("these textures are left out", "opacity_texture")
            return material
        levels = self._textures.eight_bits(base.image, True).copy()
        if "base" not in material._textures():
            levels[:] = 255
        alpha = Image.fromarray(self._textures.eight_bits(mask.image, False)[..., 0])
        levels[..., 3] = np.rint(levels[..., 3] / 255 * np.asarray(alpha.resize(levels.shape[1::-1])))
        (merged := copy.copy(base)).image = levels
        setattr(material, f"{_color_of(material)[0]}_texture", merged)
        return material

    def _add_texture(
        self, pointer: str, material: Material, name: str, extra: Json, uv_sets: frozenset[int]
    ) -> None:
        texture: Texture | None = getattr(material, name)
        if texture is None:
            return
        if texture.uv_set not in uv_sets:
            self._document.warn("textures are left out of meshes that lack their UVs", name)
        elif reference := self._textures.reference(
            texture, is_color(declared(type(material), TextureSlot)[name].role)
        ):
            self._document.put(pointer, reference | extra)
            self.pointers[texture].append(f"{pointer}/extensions/{TRANSFORM}")


def _color_of(material: Material) -> tuple[str, str]:
    """The attribute that has its main colour, and the start of that colour's paths in glTF."""
    if isinstance(material, SpecularGlossinessMaterial):
        return "diffuse", f"{_GLOSSY}/diffuse"
    return "color" if isinstance(material, UnlitMaterial) else "base_color", f"{_METAL}/baseColor"


def _alpha_mode(material: Material, has_alpha: bool) -> str:
    if material.alpha_mode != "auto":
        return material.alpha_mode.upper()
    base = material._textures().get("base")
    is_translucent = has_alpha or material.opacity < 1 or (base is not None and base._has_alpha())
    return "MASK" if material.alpha_cutoff is not None else "BLEND" if is_translucent else "OPAQUE"


def _values(material: Material, has_alpha: bool) -> dict[str, Any]:
    """By their paths in glTF's material."""
    name, color = _color_of(material)
    values = {
        f"{color}Factor": np.append(getattr(material, name), material.opacity).clip(0, 1),
        "doubleSided": material.double_sided,
        "alphaMode": _alpha_mode(material, has_alpha),
    }
    if values["alphaMode"] == "MASK" and material.alpha_cutoff is not None:
        values["alphaCutoff"] = material.alpha_cutoff
    if material.emissive.any():
        values["emissiveFactor"] = material.emissive / (strength := max(material.emissive.max(), 1))
        if strength > 1:
            values[f"{_LAYER}emissive_strength/emissiveStrength"] = strength
    if isinstance(material, SpecularGlossinessMaterial):
        values[f"{_GLOSSY}/specularFactor"] = material.specular.clip(0, 1)
        return values | {f"{_GLOSSY}/glossinessFactor": material.glossiness}
    if isinstance(material, PBRMaterial):
        values |= {
            f"{_METAL}/metallicFactor": material.metallic,
            f"{_METAL}/roughnessFactor": material.roughness,
        }
        return values | _layer_values(material)
    return values | {f"{_LAYER}unlit": {}, f"{_METAL}/metallicFactor": 0}


def _layer_values(material: PBRMaterial) -> dict[str, Any]:
    """Those that are not glTF's defaults, which are also ours."""
    values = {
        f"extensions/{extension}/{key}": getattr(material, name)
        for extension, keys in LAYERS.items()
        for key, name in keys.items()
        if not key.endswith("Texture") and not np.array_equal(getattr(material, name), getattr(_PLAIN, name))
    }
    if material.anisotropy_rotation:
        values[f"{_LAYER}anisotropy/anisotropyRotation"] = math.radians(material.anisotropy_rotation)
    if not np.array_equal(material.iridescence_thickness, _PLAIN.iridescence_thickness):
        for end, value in zip(("Minimum", "Maximum"), material.iridescence_thickness, strict=True):
            values[f"{_LAYER}iridescence/iridescenceThickness{end}"] = value
    return values


def _texture_slots(material: Material) -> dict[str, tuple[str, Json]]:
    """By its path in glTF's material: each texture's attribute, and what else its reference holds."""
    name, color = _color_of(material)
    slots: dict[str, tuple[str, Json]] = {f"{color}Texture": (f"{name}_texture", {})}
    if isinstance(material, LitMaterial):
        slots["emissiveTexture"] = "emissive_texture", {}
        slots["normalTexture"] = "normal_texture", {"scale": material.normal_scale}
        slots["occlusionTexture"] = "occlusion_texture", {"strength": material.occlusion_strength}
    if isinstance(material, SpecularGlossinessMaterial):
        slots[f"{_GLOSSY}/specularGlossinessTexture"] = "specular_texture", {}
    if isinstance(material, PBRMaterial):
        slots[f"{_METAL}/metallicRoughnessTexture"] = "metallic_roughness_texture", {}
        for extension, keys in LAYERS.items():
            slots |= {
                f"extensions/{extension}/{k}": (name, {}) for k, name in keys.items() if k.endswith("Texture")
            }
        slots[f"{_LAYER}clearcoat/clearcoatNormalTexture"][1]["scale"] = material.clearcoat_normal_scale
    return slots
