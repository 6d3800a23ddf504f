"""The lighting and BRDF functions as WGSL text, for a host's own shaders."""

from ..errors import ArgumentError
from ..gpu.composer import compose
from ..gpu.inputs import Features
from ..scene import values
from ..scene.lit_material import LitMaterial
from .materials.models import ModelSetting, model_of


class _LibraryFeatures(Features):
    with_model: bool


def shader_source(material: LitMaterial | None = None) -> str:
    """WGSL with no bindings: Fresnel, microfacet, attenuation, area light and tone mapping functions.

    With a material, the text also has its `struct Material` and `fn brdf(m, g) -> Reflectance`.
    """
    features: list[Features] = [ModelSetting(no_bindings=True), _LibraryFeatures(material is not None)]
    if material is not None:
        values.instance_of(LitMaterial, "a material that has a BRDF")(material, "material")
        if material._table() is not None:
            raise ArgumentError("a measured material needs its table bound, so it has no standalone source")
        model, constants = model_of(material)
        if constants.has("SHEEN") or constants.has("COMPENSATED"):
            raise ArgumentError(
                "sheen and multiple scattering need a table bound, so they have no standalone source"
            )
        features += [model, constants]
    return compose("library.wgsl", features).text
