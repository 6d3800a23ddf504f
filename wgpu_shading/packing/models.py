"""What a material class means to a shader: its struct, its WGSL file and which functions that defines."""

import inspect
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import ShaderError
from ..gpu.composer import WGSL_ROOT, compose
from ..gpu.structs import Struct
from ..scene.material import LitMaterial, Material, Parameter, declared, per_class

# One row of a table can then be bound as a uniform, which is quicker to read than storage.
_UNIFORM_ALIGNMENT = 256
_FUNCTIONS = ("brdf", "lobes", "base_color", "ambient_reflectance", "textured")
_BRDF_SIGNATURE = r"fn\s+brdf\s*\(\s*\w+\s*:\s*Material\s*,\s*\w+\s*:\s*Geometry[\s,]*\)\s*->\s*Reflectance"


@dataclass(frozen=True, eq=False)
class Model:
    struct: Struct
    lit: bool
    switches: dict[str, Any]


def _wgsl_path(material_class: type[Material]) -> Path:
    owner = next(base for base in material_class.__mro__ if "wgsl" in vars(base))
    if not material_class.wgsl:
        raise ShaderError(
            f"{material_class.__name__} has no WGSL: set its `wgsl` attribute to the file's path"
        )
    if owner.__module__.startswith("wgpu_shading."):
        return WGSL_ROOT / material_class.wgsl
    try:
        folder = Path(inspect.getfile(owner)).parent
    except (TypeError, OSError):  # defined in a notebook or at the prompt
        folder = Path()
    return (folder / material_class.wgsl).resolve()


@per_class
def model_of(material_class: type[Material]) -> Model:
    members = {name: parameter.wgsl_type for name, parameter in declared(material_class, Parameter).items()}
    struct = Struct("Material", members | material_class._computed, stride=_UNIFORM_ALIGNMENT)
    path = _wgsl_path(material_class)
    source = compose(str(path), {})
    defined = re.findall(r"^\s*fn\s+(\w+)", source.text, re.MULTILINE)
    lit = issubclass(material_class, LitMaterial)
    if lit and not re.search(_BRDF_SIGNATURE, source.text):
        heads = (
            origin
            for line, origin in zip(source.text.split("\n"), source.origins, strict=True)
            if "fn brdf" in line
        )
        file, line = next(heads, (path, 1))
        raise ShaderError(
            f"{file}:{line}: the file must define `fn brdf(m: Material, g: Geometry) -> Reflectance`"
        )
    present = {f"HAS_{name.upper()}": name in defined for name in _FUNCTIONS}
    return Model(struct, lit, {"MATERIAL_STRUCT": struct, "MODEL": path, **present})
