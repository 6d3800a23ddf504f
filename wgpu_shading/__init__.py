"""A renderer on wgpu with microfacet BRDFs, automatic shadows and exact transparency."""

from . import shapes
from .errors import ArgumentError, DeviceError, FileError, LoadWarning, ShaderError, ShadingError
from .scene.cameras import Camera, MatrixCamera, OpenCVCamera, OrthographicCamera, PerspectiveCamera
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
)
from .scene.material import BRDFMaterial, Material, Parameter
from .scene.materials import (
    BlinnPhongMaterial,
    CookTorranceMaterial,
    LafortuneMaterial,
    PBRMaterial,
    PhongMaterial,
    SpecularGlossinessMaterial,
    UnlitMaterial,
    WardMaterial,
)
from .scene.measured import MeasuredMaterial
from .scene.mesh import Mesh
from .scene.scene import Fog, Scene
from .scene.shadows import PlanarShadow, ShadowMap, ShadowVolume
from .scene.textures import Texture
from .loading import load
from .renderer import Renderer, render
from .frame import Frame
