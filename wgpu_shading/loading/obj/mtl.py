"""MTL files to Blinn-Phong, PBR and unlit materials."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from ...scene.material import Material
from ...scene.materials import BlinnPhongMaterial, UnlitMaterial
from ...scene.pbr import PBRMaterial
from ...scene.textures import Texture
from ...scene.values import Array
from ..attributes import in_unit_range
from ..builder import SceneBuilder
from ..images import Images
from ..problems import BadModel, Unavailable
from ..resources import Resources
from ..text import decoded, plain_lines
from .mtl_maps import TextureMaps

_COLORS = {"ka": "ambient", "kd": "diffuse", "ks": "specular", "ke": "emissive"}
_MAPS = {
    "map_ka": "ambient_texture",
    "map_kd": "diffuse_texture",
    "map_ks": "specular_texture",
    "map_ke": "emissive_texture",
    "map_ns": "shininess_texture",
    "map_d": "opacity_texture",
    "bump": "normal_texture",
    "map_bump": "normal_texture",
    "norm": "normal_texture",
    "map_kn": "normal_texture",
}
# Exporters write these ray-tracing settings in every material, used or not.
_RAY_TRACING = {"ni", "sharpness"}
_PBR = {"pr", "pm", "map_pr", "map_pm"}
_LAYERS = {"ps": "sheen_color", "pc": "clearcoat", "pcr": "clearcoat_roughness"}
# MTL has no roughness for its sheen, and glTF's default of 0 would confine it to the very outline.
_SHEEN_ROUGHNESS = 0.5
_UNDERSTOOD = {
    *_COLORS,
    *_MAPS,
    *_RAY_TRACING,
    *_PBR,
    *_LAYERS,
    *(f"map_{key}" for key in _LAYERS),
    "aniso",  # exporters write it in every material, and it does nothing at 0
    "anisor",
    "ns",
    "d",
    "tr",
    "tf",
    "illum",
}
_ON_ALL_MATERIALS = ("emissive", "emissive_texture", "opacity_texture")
_REFRACTING_MODELS = (6, 7)


class MaterialLibrary:
    """The materials of an OBJ file's MTL files, each built when a face first uses it."""

    def __init__(self, resources: Resources, builder: SceneBuilder) -> None:
        self._resources, self._builder = resources, builder
        self._maps = TextureMaps(Images(resources, builder), builder)
        self._definitions: dict[str, _Definition] = {}
        self._materials: dict[str, Material] = {}
        self._incomplete = False

    def include(self, argument: str) -> None:
        """Read what `mtllib` names: one file, perhaps with spaces in its name, or several."""
        names = re.split(r"(?<=\.mtl)\s+", re.sub(r"\s+#\s.*", "", argument), flags=re.IGNORECASE)
        for name in names:
            try:
                location = self._resources.find(name)
                self._parse(self._text(location, name), location)
            except Unavailable as error:
                self._incomplete = True
                self._builder.warn(f"a material library is left out: {error}")

    def adopt_texture(self, stem: str) -> None:
        """For a model that names no material: take NAME_texture beside it, as scans and datasets ship it."""
        for name in dict.fromkeys((stem, stem.rpartition("_")[0] or stem)):
            for image in (f"{name}_texture.png", f"{name}_texture.jpg"):
                with suppress(Unavailable):
                    self._resources.find(image)
                    self._parse(f"newmtl\nmap_Kd {image}", "")
                    self._builder.warn(f"it names no material, so {image!r} beside it is its texture")
                    return

    def material(self, name: str) -> Material | None:
        if name not in self._definitions:
            name = _uncommented(name)
        if name not in self._definitions:
            if name not in ("", "(null)", "None") and not self._incomplete:
                self._builder.warn("materials that no MTL file defines are drawn plain", repr(name))
            return None
        if name not in self._materials:
            self._materials[name] = self._definitions[name].material(self._maps)
        return self._materials[name]

    def _text(self, location: str, name: str) -> str:
        data = self._resources.read(location)
        try:
            return "\n".join(map(decoded, plain_lines(data).split(b"\n")))
        except BadModel as error:
            raise Unavailable(f"{name!r}: {error}") from None

    def _parse(self, text: str, location: str) -> None:
        definition = _Definition("", location, self._builder)
        for line in text.split("\n"):
            keyword, argument = [*line.strip().split(None, 1), "", ""][:2]
            if keyword.lower() == "newmtl":
                definition = self._definitions[argument] = _Definition(argument, location, self._builder)
                self._definitions.setdefault(_uncommented(argument), definition)
            elif keyword and not keyword.startswith("#"):
                definition.statements[keyword.lower()] = (keyword, argument)


def _uncommented(name: str) -> str:
    """`name` without a comment. A # needs a space after it to be one: 3ds Max writes "Material #25"."""
    return re.sub(r"\s+#(\s.*|$)", "", name)


class _Definition:
    """The statements under one `newmtl`: by lower-case keyword, the keyword as written and its argument."""

    def __init__(self, name: str, location: str, builder: SceneBuilder) -> None:
        self.name, self.location, self.builder = name, location, builder
        self.statements: dict[str, tuple[str, str]] = {}

    def material(self, maps: TextureMaps) -> Material:
        for key, (keyword, _) in self.statements.items():
            if key not in _UNDERSTOOD or (key == "aniso" and self._number(key)):
                self.builder.warn("unsupported MTL statements are left out", repr(keyword[:20]))
        arguments = self._textures(maps)
        for key, name in _COLORS.items():
            color = self._color(key)
            # Maya and Blender write black, or nothing, where a texture takes the colour's place.
            if f"{name}_texture" in arguments and (color is None or not color.any()):
                color = np.ones(3)
            if color is not None:
                arguments[name] = color
        if "map_ke" in self.statements and "emissive_texture" not in arguments:
            arguments["emissive"] = 0.0  # Ke alone would make the whole surface emit light
        model, opacity = self._number("illum"), self._opacity()
        if model in _REFRACTING_MODELS:
            self.builder.warn("refraction is left out of materials", repr(self.name))
        self._warn_of_filter(opacity)
        color, texture = arguments.get("diffuse", 0.6), arguments.get("diffuse_texture")
        if model == 0:
            return UnlitMaterial(color, color_texture=texture, opacity=opacity, **self._kept(arguments))
        if (layers := self._layers(maps)) or _PBR & self.statements.keys():
            kept = self._kept(arguments, "normal_texture", "normal_scale") | self._metallic_roughness(maps)
            return PBRMaterial(color, base_color_texture=texture, opacity=opacity, **kept, **layers)
        # Exporters write a white or a black Ka for every material, and mean the diffuse colour.
        if "ambient_texture" not in arguments and np.mean(arguments.get("ambient", 0.5)) in (0, 1):
            del arguments["ambient"]
        if (shininess := self._number("ns")) is not None:
            arguments["shininess"] = max(shininess, 0)
        # With Ns 0 the "highlight" would cover the whole lit side. Exporters mean a matte surface.
        if "specular" not in arguments or model == 1 or (shininess is not None and shininess < 1):
            arguments["specular"] = 0.0
        return BlinnPhongMaterial(opacity=opacity, **arguments)

    def _kept(self, arguments: dict[str, Any], *others: str) -> dict[str, Any]:
        """The Blinn-Phong arguments that another model has too."""
        kept = {name: arguments[name] for name in (*_ON_ALL_MATERIALS, *others) if name in arguments}
        for key in sorted(_MAPS.keys() & self.statements.keys()):
            if _MAPS[key] in arguments.keys() - kept.keys() - {"diffuse_texture"}:
                self.builder.warn(
                    "maps that PBR or unlit materials lack are left out", self.statements[key][0]
                )
        return kept

    def _metallic_roughness(self, maps: TextureMaps) -> dict[str, Any]:
        shininess = self._number("ns")
        # The roughness whose highlight is as wide as Blinn-Phong's.
        defaults = {"pr": 0.5 if shininess is None else (2 / (max(shininess, 0) + 2)) ** 0.25, "pm": 0.0}
        factors, textures = [], []
        for key, default in defaults.items():
            factor = self._number(key)
            textures.append(self._map(key, maps))
            if textures[-1] is not None:
                factor = factor or 1.0  # as with colours, a map takes the place of nothing or of 0
            what = f"{key.capitalize()} of {self.name!r}"
            factors.append(
                float(in_unit_range(np.array(default if factor is None else factor), what, self.builder))
            )
        return {
            "roughness": factors[0],
            "metallic": factors[1],
            "metallic_roughness_texture": maps.metallic_roughness(*textures),
        }

    def _layers(self, maps: TextureMaps) -> dict[str, Any]:
        """The arguments for sheen and clearcoat. There are none if both are 0, as exporters mostly write."""
        layers: dict[str, Any] = {}
        for key, name in _LAYERS.items():
            factor = self._color(key)
            if (texture := self._map(key, maps)) is not None:
                layers |= {name: 1.0, f"{name}_texture": texture}
            if factor is not None and factor.any():
                layers[name] = factor if key == "ps" else factor[0]
        if "sheen_color" in layers:
            layers["sheen_roughness"] = _SHEEN_ROUGHNESS
        return layers if layers.keys() & {"sheen_color", "clearcoat"} else {}

    def _map(self, key: str, maps: TextureMaps) -> Texture | None:
        _, statement = self.statements.get(f"map_{key}", ("", ""))
        return maps.arguments("map", _uncommented(statement), self.location).get("map")

    def _warn_of_filter(self, opacity: float) -> None:
        """Exporters write white or black for no filter, and a grey that repeats `d`."""
        color = self._numbers("tf", (1, 3, 4))
        if color is not None and (np.ptp(color[:3]) > 0.01 or (opacity == 1 and 0.01 < color[0] < 0.99)):
            self.builder.warn("the transmission filter Tf is left out of materials", repr(self.name))

    def _textures(self, maps: TextureMaps) -> dict[str, Any]:
        arguments: dict[str, Any] = {}
        for key, slot in _MAPS.items():
            if key in self.statements:
                arguments |= maps.arguments(slot, _uncommented(self.statements[key][1]), self.location)
        diffuse: Texture | None = arguments.get("diffuse_texture")
        opacity: Texture | None = arguments.get("opacity_texture")
        if diffuse and opacity and diffuse.image is opacity.image:
            del arguments["opacity_texture"]  # the diffuse texture's alpha counts already
        return arguments

    def _opacity(self) -> float:
        opacity, transparency = self._number("d"), self._number("tr")
        if opacity is None:
            # MeshLab writes Tr 1 for opaque, and nobody means an invisible material.
            opacity = 1 if transparency is None or transparency == 1 else 1 - transparency
        return float(in_unit_range(np.array(opacity), f"opacity of {self.name!r}", self.builder))

    def _numbers(self, key: str, lengths: tuple[int, ...]) -> Array | None:
        if key not in self.statements:
            return None
        keyword, argument = self.statements[key]
        try:
            numbers = np.array([float(word) for word in argument.partition("#")[0].split()])
        except ValueError:
            numbers = np.zeros(0)
        if len(numbers) in lengths and np.isfinite(numbers).all():
            return numbers
        self.builder.warn("unreadable MTL statements are left out", repr(f"{keyword} {argument}"[:60]))
        return None

    def _number(self, key: str) -> float | None:
        numbers = self._numbers(key, (1,))
        return None if numbers is None else float(numbers[0])

    def _color(self, key: str) -> Array | None:
        if (numbers := self._numbers(key, (1, 3, 4))) is None:
            return None
        color = np.broadcast_to(numbers[:3], 3)
        if key == "ke":
            return np.maximum(color, 0)
        return in_unit_range(color, f"{self.statements[key][0]} of {self.name!r}", self.builder)
