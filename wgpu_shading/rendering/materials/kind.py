"""All that decides which shader draws a material, and with which textures."""

from typing import NamedTuple

from ...scene.colormaps import ColorMap
from ...scene.material import Material
from ...scene.materials import ShadowCatcher
from ...scene.textures import Texture
from .models import Model, ModelConstants, model_of


class MaterialKind(NamedTuple):
    """Materials of one kind differ only in numbers, so one draw serves them all."""

    model: Model
    constants: ModelConstants
    anisotropic: bool
    textures: tuple[tuple[str, Texture], ...]
    table_owner: Material | None
    alpha_mode: str
    translucent: bool
    invisible: bool
    double_sided: bool
    catcher: bool
    color_map: ColorMap | None

    @property
    def transmits(self) -> bool:
        return self.constants.has("TRANSMITS")

    @property
    def has_volume(self) -> bool:
        """Whether it stands for a solid, whose front faces do all of its bending and absorbing."""
        return self.constants.has("VOLUME_INSIDE")


def kind_of(material: Material) -> MaterialKind:
    textures, mode = material._textures(), material.alpha_mode
    cutoff = 0.5 if material.alpha_cutoff is None else material.alpha_cutoff
    if catcher := isinstance(material, ShadowCatcher):
        mode = "blend"
    if mode == "auto":
        mode = "blend" if material.alpha_cutoff is None else "mask"
    if mode == "mask" and cutoff == 0:  # every alpha passes, even 0
        mode = "opaque"
    base_has_alpha = mode != "opaque" and "base" in textures and textures["base"]._has_alpha()
    return MaterialKind(
        *model_of(material),
        material._follows_tangents(),
        tuple(textures.items()),
        None if material._table() is None else material,
        mode,
        translucent=catcher or material.opacity < 1 or "opacity" in textures or base_has_alpha,
        invisible=catcher
        or (mode == "blend" and material.opacity == 0)
        or (mode == "mask" and material.opacity < cutoff),
        double_sided=material.double_sided,
        catcher=catcher,
        color_map=material.color_map,
    )
