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
    """The renderer's own lighting functions, as WGSL for your shaders.

    The text has no bindings. It has the Fresnel, microfacet, attenuation, area light and tone mapping
    functions.

    Args:
        material: With one, the text also has its `struct Material` and `fn brdf(m, g) -> Reflectance`. The
            default is None.

    Returns:
        WGSL to put before your own.

    Raises:
        ArgumentError: The material needs a table: it is measured, or has sheen or multiple scattering.

    Examples:
        >>> "fn brdf" in ws.shader_source(ws.WardMaterial())
        True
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
