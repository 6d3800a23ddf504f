# The public names and their modules. `__init__.py` reads this list, as type checkers do.

from . import shapes
from . import testing as testing
from .batch import BatchResult, render_batch
from .errors import ArgumentError, DeviceError, FileError, LoadWarning, SaveWarning, ShaderError, ShadingError
from .frame import Frame
from .loading import load
from .photometric import PhongFit, inverse_phong
from .reflectance.fit import MaterialFit, fit_material
from .reflectance.plot import plot_brdf
from .rendering.picking import Hit
from .rendering.renderer import Renderer
from .rendering.shader_text import shader_source
from .rendering.shortcuts import render
from .rendering.stats import Stats
from .scene.animation import Animation
from .scene.cameras import Camera, MatrixCamera, OpenCVCamera, OrthographicCamera, PerspectiveCamera
from .scene.colormaps import ColorMap, colormap
from .scene.fog import Fog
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
from .scene.lit_material import BRDFMaterial
from .scene.material import Material, Parameter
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
from .scene.scene import Scene
from .scene.shadows import PlanarShadow, RayShadow, ShadowMap, ShadowVolume
from .scene.text import ColorBar, Text
from .scene.textures import Texture
from .scene.tracing import Tracing
from .video import save_video
from .viewer import OrbitController, Viewer, show

__version__: str

__all__ = [
    "AmbientLight",
    "Animation",
    "AreaLight",
    "ArgumentError",
    "BRDFMaterial",
    "BatchResult",
    "BlinnPhongMaterial",
    "Camera",
    "ColorBar",
    "ColorMap",
    "CookTorranceMaterial",
    "DeviceError",
    "DirectionalLight",
    "EnvironmentLight",
    "FileError",
    "Fog",
    "Frame",
    "HeMaterial",
    "Hit",
    "Instance",
    "LafortuneMaterial",
    "Light",
    "Lines",
    "LoadWarning",
    "Material",
    "MaterialFit",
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
    "SaveWarning",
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
    "Text",
    "Texture",
    "Tracing",
    "UnlitMaterial",
    "Viewer",
    "WardMaterial",
    "colormap",
    "fit_material",
    "inverse_phong",
    "load",
    "plot_brdf",
    "render",
    "render_batch",
    "save_video",
    "shader_source",
    "shapes",
    "show",
    "studio_lights",
]
