"""KHR_materials_variants: named choices of a material for each primitive."""

from ..builder import SceneBuilder
from ..problems import BadModel, listed
from .document import Document, Json, extension

EXTENSION = "KHR_materials_variants"


def chosen_variant(document: Document, builder: SceneBuilder) -> int | None:
    if (wanted := builder.take_variant()) is None:
        return None
    names = [
        variant.get("name") for variant in (extension(document.json, EXTENSION) or {}).get("variants", ())
    ]
    if wanted in names:
        return names.index(wanted)
    if isinstance(wanted, int) and wanted < len(names):
        return wanted
    known = f"its variants are {listed([repr(name) for name in names])}" if names else "it has none"
    raise BadModel(f"there is no variant {wanted!r}: {known}")


def material_index(primitive: Json, variant: int | None) -> int | None:
    mappings = () if variant is None else (extension(primitive, EXTENSION) or {}).get("mappings", ())
    return next(
        (each["material"] for each in mappings if variant in each["variants"]), primitive.get("material")
    )
