"""A renderer on wgpu with microfacet BRDFs, automatic shadows and exact transparency.

The public interface is what `__all__` lists, and `wgpu_shading.testing`. Other modules may change.
"""

import importlib
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from . import shapes
from .errors import ArgumentError, DeviceError, FileError, LoadWarning, ShaderError, ShadingError
from .frame import Frame
from .loading import load
from .rendering.stats import Stats
from .scene import services
from .scene.animation import Animation
from .scene.cameras import Camera, MatrixCamera, OpenCVCamera, OrthographicCamera, PerspectiveCamera
from .scene.colormaps import colormap
from .scene.geometry import Lines, Points
from .scene.instance import Instance
from .scene.lights import (
    AmbientLight,
    AreaLight,
    DirectionalLight,
    EnvironmentLight,
    Light,
    PointLight,
    SpotLight,
    StudioLight,
    studio_lights,
)
from .scene.material import BRDFMaterial, Material, Parameter
from .scene.materials import (
    BlinnPhongMaterial,
    CookTorranceMaterial,
    HeMaterial,
    LafortuneMaterial,
    PhongMaterial,
    ShadowCatcher,
    SpecularGlossinessMaterial,
    UnlitMaterial,
    WardMaterial,
)
from .scene.measured import MeasuredMaterial
from .scene.mesh import Mesh
from .scene.nodes import Node
from .scene.pbr import PBRMaterial
from .scene.scene import Fog, Scene
from .scene.shadows import PlanarShadow, RayShadow, ShadowMap, ShadowVolume
from .scene.textures import Texture
from .scene.tracing import Tracing
from .video import save_video

if TYPE_CHECKING:
    from .batch import BatchResult, render_batch
    from .photometric import PhongFit, inverse_phong
    from .rendering.renderer import Renderer
    from .rendering.shader_text import shader_source
    from .rendering.shortcuts import render
    from .viewer import OrbitController, Viewer, show

__version__ = "0.2.0"

# These import wgpu or other slow modules, which a program that only builds scenes does not need.
_LAZY = {
    "BatchResult": "batch",
    "OrbitController": "viewer",
    "PhongFit": "photometric",
    "Renderer": "rendering.renderer",
    "Viewer": "viewer",
    "inverse_phong": "photometric",
    "render": "rendering.shortcuts",
    "render_batch": "batch",
    "shader_source": "rendering.shader_text",
    "show": "viewer",
}

__all__ = [
    "AmbientLight",
    "Animation",
    "AreaLight",
    "ArgumentError",
    "BRDFMaterial",
    "BatchResult",
    "BlinnPhongMaterial",
    "Camera",
    "CookTorranceMaterial",
    "DeviceError",
    "DirectionalLight",
    "EnvironmentLight",
    "FileError",
    "Fog",
    "Frame",
    "HeMaterial",
    "Instance",
    "LafortuneMaterial",
    "Light",
    "Lines",
    "LoadWarning",
    "Material",
    "MatrixCamera",
    "MeasuredMaterial",
    "Mesh",
    "Node",
    "OpenCVCamera",
    "OrbitController",
    "OrthographicCamera",
    "PBRMaterial",
    "Parameter",
    "PerspectiveCamera",
    "PhongFit",
    "PhongMaterial",
    "PlanarShadow",
    "PointLight",
    "Points",
    "RayShadow",
    "Renderer",
    "Scene",
    "ShaderError",
    "ShadingError",
    "ShadowCatcher",
    "ShadowMap",
    "ShadowVolume",
    "SpecularGlossinessMaterial",
    "SpotLight",
    "Stats",
    "StudioLight",
    "Texture",
    "Tracing",
    "UnlitMaterial",
    "Viewer",
    "WardMaterial",
    "colormap",
    "inverse_phong",
    "load",
    "render",
    "render_batch",
    "save_video",
    "shader_source",
    "shapes",
    "show",
    "studio_lights",
]


def _on_first_call(module: str, name: str) -> Callable[..., Any]:
    return lambda *arguments: getattr(importlib.import_module(module, __name__), name)(*arguments)


services.decode_image = _on_first_call(".loading.decoders", "decode_image")
services.mesh_from_trimesh = _on_first_call(".loading.trimesh.objects", "mesh_from_trimesh")
services.evaluate_brdf = _on_first_call(".rendering.materials.evaluate", "evaluate_brdf")


def __getattr__(name: str) -> Any:
    if name == "testing":
        return importlib.import_module(".testing", __name__)
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_LAZY[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
