"""The lighting and BRDF functions as WGSL text, for a host's own shaders."""

from ..errors import ArgumentError
from ..gpu.composer import compose
from ..packing.models import model_of
from ..scene import values
from ..scene.material import LitMaterial


def shader_source(material: LitMaterial | None = None) -> str:
    """WGSL with no bindings: Fresnel, microfacet, attenuation, area light and tone mapping functions.

    With a material, the text also has its `struct Material` and `fn brdf(m, g) -> Reflectance`.
    """
    switches = {"NO_BINDINGS": True}
    if material is not None:
        values.instance_of(LitMaterial, "a material that has a BRDF")(material, "material")
        if material._table() is not None:
            raise ArgumentError("a measured material needs its table bound, so it has no standalone source")
        return compose(
            "library.wgsl", model_of(type(material)).switches | dict(material._switches()) | switches
        ).text
    return compose("library.wgsl", switches).text
