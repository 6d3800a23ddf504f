"""COLLADA's common effects as Phong, Blinn-Phong and unlit materials."""

from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from ...scene.images import full_scale
from ...scene.material import Material
from ...scene.materials import BlinnPhongMaterial, PhongMaterial, UnlitMaterial
from ...scene.textures import Texture
from ...scene.values import Array
from ..attributes import in_unit_range, top_down_transform
from ..builder import SceneBuilder
from ..images import Images
from ..xml_tree import required
from .document import Document, floats

_MODELS = ("constant", "lambert", "phong", "blinn")
_COLORS = {"emission": "emissive", "ambient": "ambient", "diffuse": "diffuse", "specular": "specular"}
_WRAPS = {"WRAP": "repeat", "MIRROR": "mirror", "CLAMP": "clamp", "BORDER": "clamp", "NONE": "clamp"}
_LUMINANCE = np.array([0.212671, 0.715160, 0.072169])


def read_material(
    material: Element,
    second_uv_names: frozenset[str],
    document: Document,
    images: Images,
    builder: SceneBuilder,
) -> Material | None:
    """`second_uv_names` are the `texcoord` names that are bound to the mesh's second UV set."""
    effect = document.resolve("effect", required(material, "instance_effect").attrib["url"])
    name = repr(material.get("name") or material.get("id"))
    for model in effect.findall("profile_COMMON/technique/*"):
        if model.tag in _MODELS:
            return _Effect(effect, model, name, second_uv_names, document, images, builder).material()
    builder.warn("materials that have only shader code are drawn plain", name)
    return None


class _Effect:
    def __init__(
        self,
        effect: Element,
        model: Element,
        name: str,
        second_uv_names: frozenset[str],
        document: Document,
        images: Images,
        builder: SceneBuilder,
    ) -> None:
        self._effect, self._model, self._name, self._second_uv_names = effect, model, name, second_uv_names
        self._document, self._images, self._builder = document, images, builder
        self._parameters = {parameter.get("sid"): parameter for parameter in effect.iter("newparam")}

    def material(self) -> Material:
        arguments: dict[str, Any] = {}
        for tag, name in _COLORS.items():
            if (texture := self._texture(self._model.find(f"{tag}/texture"))) is not None:
                arguments |= {name: 1.0, f"{name}_texture": texture}
            elif (color := self._value(tag, 4, 3)) is not None:
                arguments[name] = in_unit_range(color[:3], f"{tag} of {self._name}", self._builder)
        transparency = self._transparency(arguments.get("diffuse_texture"))
        if self._model.tag == "constant":
            color, texture = arguments.get("emissive"), arguments.get("emissive_texture")
            if color is None and (color := self._value("transparent", 4, 3)) is not None:
                color = color[:3]  # where SketchUp keeps the colour of its edges
            return UnlitMaterial(0.0 if color is None else color, color_texture=texture, **transparency)
        # Exporters write black where they have no ambient colour. It then follows the diffuse one.
        if not np.any(arguments.get("ambient", 1)):
            del arguments["ambient"]
        if (shininess := self._value("shininess", 1)) is not None:
            arguments["shininess"] = max(shininess[0], 0)
        # An exponent below 1 would spread the highlight over the whole lit side.
        if "specular" not in arguments or arguments.get("shininess", 1) < 1:
            arguments["specular"] = 0.0
        for bump in self._effect.iter("bump"):
            if bump.get("bumptype", "NORMALMAP") == "NORMALMAP":
                arguments["normal_texture"] = self._texture(bump.find("texture"))
            else:
                self._builder.warn("height maps are left out of materials", self._name)
        if self._model.find("reflective/texture") is not None:
            self._builder.warn("reflection maps are left out of materials", self._name)
        return (PhongMaterial if self._model.tag == "phong" else BlinnPhongMaterial)(
            **arguments, **transparency
        )

    def _value(self, tag: str, *lengths: int) -> Array | None:
        for element in self._model.findall(f"{tag}/*"):
            if element.tag == "param" and element.get("ref") in self._parameters:
                values = [e for e in self._parameters[element.get("ref")] if e.tag.startswith("float")]
                return floats(values[0], *lengths) if values else None
            if element.tag in ("color", "float"):
                return floats(element, *lengths)
        return None

    def _transparency(self, diffuse: Texture | None) -> dict[str, Any]:
        """`opaque` says whether alpha or luminance counts, and whether 1 or 0 is opaque."""
        transparent = self._model.find("transparent")
        mode = "A_ONE" if transparent is None else transparent.get("opaque", "A_ONE")
        given = self._value("transparency", 1)
        factor = 1.0 if given is None else float(given[0])
        texture = self._texture(self._model.find("transparent/texture"))
        if texture is not None:
            if mode == "A_ONE" and diffuse is not None and diffuse.image is texture.image:
                return {"opacity": self._opacity(factor)}  # the diffuse texture's alpha counts already
            pixels = texture.image / np.float32(full_scale(texture.image))
            texture.image = np.rint(255 * _coverage(pixels, mode, factor).clip(0, 1)).astype(np.uint8)
            return {"opacity_texture": texture}
        color = self._value("transparent", 4, 3)
        if color is None:
            color = np.ones(4)
        return {"opacity": self._opacity(float(_coverage(np.append(color, 1)[:4], mode, factor)))}

    def _opacity(self, opacity: float) -> float:
        if opacity <= 0:  # many exporters write the factor the wrong way round
            self._builder.warn("materials that would be invisible are drawn opaque", self._name)
            return 1.0
        return min(opacity, 1.0)

    def _texture(self, reference: Element | None) -> Texture | None:
        if reference is None:
            return None
        sampler, name = self._follow(reference.attrib["texture"])
        if (source := self._document.find("image", name)) is None:
            self._builder.warn(f"a texture is left out: the file has no <image> {name!r}")
            return None
        if (embedded := source.findtext("data") or source.findtext("init_from/hex")) is not None:
            image = self._images.from_bytes(source, f"image {name!r}", lambda: bytes.fromhex(embedded))
        else:
            image = self._images.from_file(
                source.findtext("init_from/ref") or source.findtext("init_from", "")
            )
        if image is None:
            return None
        repeat_u, repeat_v, offset_u, offset_v, turn = (
            float(reference.findtext(f"extra/technique/{tag}", default))
            for tag, default in {
                "repeatU": 1,
                "repeatV": 1,
                "offsetU": 0,
                "offsetV": 0,
                "rotateUV": 0,
            }.items()
        )
        if turn:
            self._builder.warn("the rotation of textures is left out of materials", self._name)
        return Texture(
            image,
            wrap=[_WRAPS.get(sampler.findtext(f"wrap_{axis}", "").strip(), "repeat") for axis in "st"],
            filter="nearest" if sampler.findtext("magfilter", "").strip() == "NEAREST" else "linear",
            uv_set=int(reference.get("texcoord") in self._second_uv_names),
            transform=top_down_transform((repeat_u, repeat_v), (offset_u, offset_v)),
        )

    def _follow(self, name: str) -> tuple[Element, str]:
        """A texture's sampler and the id of its image. Some exporters name the image directly."""
        if name not in self._parameters or (sampler := self._parameters[name].find("sampler2D")) is None:
            return Element("sampler2D"), name
        if (instance := sampler.find("instance_image")) is not None:
            return sampler, instance.attrib["url"]
        name = sampler.findtext("source", "").strip()
        if name in self._parameters:
            name = self._parameters[name].findtext("surface/init_from", "")
        return sampler, name


def _coverage(rgba: Array, mode: str, factor: float) -> Array:
    amount = factor * (rgba[..., 3] if mode.startswith("A_") else rgba[..., :3] @ _LUMINANCE)
    return 1 - amount if mode.endswith("ZERO") else amount
