"""How to show a model, as the command and batches are told."""

from dataclasses import dataclass, replace
from typing import Any

from ..errors import ArgumentError
from ..files import PathLike
from ..outputs import output_names
from ..scene import values
from ..scene.colormaps import checked_color_map
from ..scene.colors import exposure as checked_exposure
from ..scene.colors import reflectance, tone_mapping_name
from ..scene.instance import SHADING_MODES
from ..scene.settings import background
from ..scene.tracing import Tracing, tracing_setting
from .materials import material_name

SHADOW_KINDS = ("map", "soft", "volume", "planar", "rays")
LIGHTS = ("file", "studio")
CAMERAS = ("file", "auto")
FORMATS = ("png", "jpg", "webp", "tif", "exr")


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to show a model. Each is a flag of the command, and a keyword of `render_batch`."""

    size: tuple[int, int] = (1280, 720)
    outputs: tuple[str, ...] = ("color",)
    samples: int = 4
    tone_mapping: str | None = None
    exposure: float | str | None = None
    up: str | None = None
    root: PathLike | None = None
    shading: str | None = None
    wireframe: bool = False
    shadows: str | bool | None = None
    ground: bool = False
    background: Any = None
    environment: PathLike | None = None
    azimuth: float | None = None
    elevation: float | None = None
    lights: str | None = None
    camera: str | None = None
    shadow_catcher: bool = False
    variant: str | int | None = None
    time: float | None = None
    animation: str | int | None = None
    trace: Tracing | bool | None = None
    rays: int | None = None
    material: Any = None
    color: Any = None
    roughness: float | None = None
    opacity: float | None = None
    transforms: bool = False
    format: str | None = None
    position: Any = None
    target: Any = None
    view_up: Any = None
    fov: float | None = None
    view_height: float | None = None
    environment_rotation: float | None = None
    environment_blur: float | None = None
    edges: bool = False
    color_by: str | None = None
    color_map: str | None = None
    pixel_ratio: float | None = None
    bloom: float | None = None
    aperture: float | None = None

    def __post_init__(self) -> None:
        values.several(2, values.number(1))(self.size, "size")
        object.__setattr__(self, "outputs", output_names(self.outputs))
        values.choice(1, 4)(self.samples, "samples")
        tone_mapping_name(self.tone_mapping, "tone_mapping")
        values.choice("y", "z", None)(self.up, "up")
        checked_exposure(self.exposure, "exposure")
        values.choice(None, *SHADING_MODES)(self.shading, "shading")
        values.choice(None, False, True, *SHADOW_KINDS)(self.shadows, "shadows")
        background(self.background, "background")
        object.__setattr__(self, "material", material_name(self.material, "material"))
        values.optional(reflectance)(self.color, "color")
        values.optional(values.number(0, 1))(self.roughness, "roughness")
        values.optional(values.number(0, 1))(self.opacity, "opacity")
        values.flag(self.transforms, "transforms")
        values.choice(None, *FORMATS)(self.format, "format")
        values.optional(values.real)(self.azimuth, "azimuth")
        values.optional(values.number(-90, 90))(self.elevation, "elevation")
        values.choice(*LIGHTS, None)(self.lights, "lights")
        values.choice(*CAMERAS, None)(self.camera, "camera")
        self._check_view()
        values.optional(values.number(0, 1))(self.bloom, "bloom")
        values.optional(values.non_negative)(self.aperture, "aperture")
        values.flag(self.edges, "edges")
        values.optional(values.number(1 / 16, 16))(self.pixel_ratio, "pixel_ratio")
        values.optional(checked_color_map)(self.color_map, "color_map")
        if self.color_map is not None and self.color_by is None:
            raise ArgumentError("a colour map needs the name of the property to colour by (--color-by)")
        values.optional(values.real)(self.environment_rotation, "environment_rotation")
        values.optional(values.number(0, 90))(self.environment_blur, "environment_blur")
        if self.environment is None and (self.environment_rotation or self.environment_blur):
            raise ArgumentError("there is no environment to rotate or blur: add one (--environment)")
        values.optional(values.real)(self.time, "time")
        if self.tracing() and "layers" in self.outputs:
            raise ArgumentError("a traced picture has no layers: render those without tracing")
        values.flag(self.shadow_catcher, "shadow_catcher")
        if self.ground and self.shadow_catcher:
            raise ArgumentError("a model stands on a ground or on a shadow catcher, not on both")
        if self.shadows == "planar" and not (self.ground or self.shadow_catcher):
            raise ArgumentError("planar shadows fall only on the ground: add that too (--ground)")

    def _check_view(self) -> None:
        for name, check in (
            ("position", values.point),
            ("target", values.point),
            ("view_up", values.direction),
        ):
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, tuple(check(given, name).tolist()))
        values.optional(values.number(0, 180, open_ends=True))(self.fov, "fov")
        values.optional(values.positive)(self.view_height, "view_height")
        if self.camera == "file" and self.chooses_view:
            problem = "cannot be given an azimuth or an elevation, or another place or lens"
            raise ArgumentError(f"the file's camera {problem}")
        if self.position is not None and (self.azimuth, self.elevation) != (None, None):
            raise ArgumentError("a camera with a position cannot be given an azimuth or an elevation")
        if None not in (self.fov, self.view_height):
            raise ArgumentError(
                "a camera has a field of view, or an orthographic view's height, but not both"
            )

    @property
    def chooses_view(self) -> bool:
        aim = self.azimuth, self.elevation, self.position, self.target, self.view_up
        return any(each is not None for each in (*aim, self.fov, self.view_height))

    def check_views(self, views: object) -> None:
        if views is not None and any(
            each is not None for each in (self.position, self.target, self.view_up, self.view_height)
        ):
            raise ArgumentError(
                "a turntable places its own cameras: of the view, it takes only angles and a fov"
            )
        if self.camera == "file" and views is not None:
            raise ArgumentError(
                "the file's camera gives one view, so it cannot be used with a turntable or views"
            )

    def tracing(self) -> Tracing | None:
        """A number of `rays` asks for tracing too."""
        tracing = tracing_setting(self.trace, "trace")
        return tracing if self.rays is None else replace(tracing or Tracing(), rays=self.rays)

    def renderer_options(self) -> dict[str, Any]:
        picture = {"samples": self.samples, "tone_mapping": self.tone_mapping, "exposure": self.exposure}
        given = {name: getattr(self, name) for name in ("pixel_ratio", "bloom") if getattr(self, name)}
        return picture | {"tracing": self.tracing()} | given
