"""What a material class means to a shader: its struct, its WGSL file and which functions that defines."""

import inspect
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import wgpu

from ...errors import ShaderError
from ...gpu.composer import WGSL_ROOT, Snippet, compose, is_users
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.mipmaps import upload_image
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...scene.material import Material, Parameter, TextureParameter, declared, per_class
from ...scene.values import Array
from .images import LARGEST_HALF

# One row of a table can then be bound as a uniform, which is quicker to read than storage.
_UNIFORM_ALIGNMENT = 256
# What the shared shaders ask of any model. wgsl/material/model.wgsl says which functions each promises.
_SHARED_CONSTANTS = ("LAYERED", "SECOND_LOBE", "STRETCHED", "TRANSMITS", "TRANSLUCENT")
_BRDF_SIGNATURE = r"fn\s+brdf\s*\(\s*\w+\s*:\s*Material\s*,\s*\w+\s*:\s*Geometry[\s,]*\)\s*->\s*Reflectance"
_files: dict[type[Material], set[Path]] = {}
_revisions: Counter[type[Material]] = Counter()


class OwnTexture(NamedTuple):
    member: str
    role: str


class Model(Features):
    material_struct: Struct
    model: Path | Snippet
    own_textures: tuple[OwnTexture, ...]
    revision: int  # which tells it from the model that its files gave before they changed
    has_brdf: bool
    has_base_color: bool
    has_ambient_reflectance: bool
    has_textured: bool
    needs_fitted_lobes: bool
    users_model: bool


class ModelSetting(Features):
    """Where a model's WGSL is used: with the renderer's tables bound, or alone in a host's shader."""

    no_bindings: bool = False
    material_table: bool = False


class ModelConstants(Features):
    """The features that a material class declares for itself, in `Material._constants`."""

    constants: tuple[tuple[str, bool | int], ...]

    def named(self) -> Iterator[tuple[str, Any]]:
        return iter((dict.fromkeys(_SHARED_CONSTANTS, False) | dict(self.constants)).items())

    def has(self, name: str) -> bool:
        return (name, True) in self.constants


def _wgsl_of(material_class: type[Material]) -> Path | Snippet:
    owner = next(base for base in material_class.__mro__ if "wgsl" in vars(base))
    if not material_class.wgsl:
        raise ShaderError(
            f"{material_class.__name__} has no WGSL: set its `wgsl` attribute to the code, or a file's path"
        )
    if isinstance(material_class.wgsl, str) and "{" in material_class.wgsl:
        return Snippet(f"<{owner.__name__}.wgsl>", material_class.wgsl)
    if owner.__module__.startswith("wgpu_shading."):
        return WGSL_ROOT / material_class.wgsl
    try:
        folder = Path(inspect.getfile(owner)).parent
    except (TypeError, OSError):  # defined in a notebook or at the prompt
        folder = Path()
    return (folder / material_class.wgsl).resolve()


@per_class
def _model(material_class: type[Material], constants: ModelConstants, revision: int) -> Model:
    members = {name: parameter.wgsl_type for name, parameter in declared(material_class, Parameter).items()}
    textures = tuple(
        OwnTexture(name, each.role) for name, each in declared(material_class, TextureParameter).items()
    )
    members |= {each.member: "vec4f" for each in textures}
    struct = Struct("Material", members | material_class._computed, stride=_UNIFORM_ALIGNMENT)
    path = _wgsl_of(material_class)
    name, files = (
        (path.name if isinstance(path, Snippet) else str(path)),
        _files.setdefault(material_class, set()),
    )
    files.update([path] if isinstance(path, Path) and is_users(name) else [])
    source = compose(path, (ModelSetting(), constants))
    files.update(
        Path(file) for file in {line.file for line in source.lines} if is_users(file) and file[0] != "<"
    )
    defined = re.findall(r"^\s*fn\s+(\w+)", source.text, re.MULTILINE)
    lit = material_class._has_brdf
    if lit and not re.search(_BRDF_SIGNATURE, source.text):
        place = next((f"{x.file}:{x.number}" for x in source.lines if "fn brdf" in x.text), f"{name}:1")
        raise ShaderError(f"{place}: the file must define `fn brdf(m: Material, g: Geometry) -> Reflectance`")
    return Model(
        struct,
        path,
        textures,
        revision,
        has_brdf=lit,
        has_base_color="base_color" in defined,
        has_ambient_reflectance="ambient_reflectance" in defined,
        has_textured="textured" in defined,
        needs_fitted_lobes=lit and "lobes" not in defined,
        users_model=is_users(name),
    )


def model_of(material: Material) -> tuple[Model, ModelConstants]:
    constants = ModelConstants(material._constants())
    return _model(type(material), constants, _revisions[type(material)]), constants


def users_files(material_class: type[Material]) -> set[Path]:
    """Those that its WGSL has come from, once it has been used."""
    return _files.get(material_class, set())


def read_again(material_class: type[Material]) -> None:
    """For each of its materials that changes from now on."""
    _revisions[material_class] += 1


def _measured_table(recorder: Recorder, table: Array) -> wgpu.GPUTextureView:
    cells = np.ones((*table.shape[:3], 4), np.float16)
    cells[..., :3] = np.clip(table, 0, LARGEST_HALF)
    cells[(table < 0).any(axis=3)] = 0
    return upload_image(recorder, cells, "rgba16float", mipmaps=False)


def ggx_table_inputs(recorder: Recorder) -> ShaderInputs:
    """For wgsl/material/ggx_table.wgsl."""

    def upload() -> wgpu.GPUTextureView:
        entries = np.load(Path(__file__).with_name("ggx_table.npy"))
        return upload_image(recorder, entries, "rgba16float", mipmaps=False)

    return shader_inputs(
        ggx_table=recorder.assets.get(recorder.device, "ggx table", upload),
        linear_sampler=recorder.sampler(mag_filter="linear", min_filter="linear"),
    )


def model_inputs(
    recorder: Recorder, model: Model, constants: ModelConstants, table: Array | None
) -> ShaderInputs:
    """For wgsl/material/model.wgsl. `table` is a measured material's."""
    inputs = shader_inputs(model, constants, ModelSetting(material_table=table is not None))
    inputs |= ggx_table_inputs(recorder)
    if table is None:
        return inputs
    cells = recorder.assets.get(table, "table", lambda: _measured_table(recorder, table))
    sampler = recorder.sampler(address_mode_u="repeat", mag_filter="linear", min_filter="linear")  # φd wraps
    return inputs | shader_inputs(material_table=cells, table_sampler=sampler)
