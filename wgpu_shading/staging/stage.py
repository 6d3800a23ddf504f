"""From a model and the options that the command and batches share, to a scene and its cameras."""

import copy
import warnings

import numpy as np

from ..errors import LoadWarning
from ..files import PathLike
from ..frame import Frame
from ..loading import load
from ..scene import values
from ..scene.cameras import Camera, PerspectiveCamera
from ..scene.colormaps import ColorMap
from ..scene.framing import (
    outline_points,
)
from ..scene.instance import Instance
from ..scene.lights import (
    EnvironmentLight,
    Light,
    PlacedLight,
    PunctualLight,
    StudioLight,
    soft_studio_lights,
    studio_lights,
)
from ..scene.material import Material
from ..scene.materials import BlinnPhongMaterial
from ..scene.mesh import Mesh
from ..scene.scene import Scene
from ..scene.shadows import PlanarShadow, RayShadow, Shadow, ShadowMap, ShadowVolume
from ..scene.text import ColorBar
from ..scene.values import Array
from ..scene.vectors import upright_transform, world_from_upright
from .clips import clip_of
from .fill_light import FILL_SHARE, fill_lights, forget_file_lights, light_level, wants_fill
from .materials import color_by_values, restyle, shape_showing
from .options import Options
from .views import single_view, turntable


def shadow_of_kind(kind: str | bool, light: Light, bounds: Array, up: str) -> Shadow:
    """A technique for this light, sized for a scene with these bounds."""
    if kind == "rays" or not isinstance(light, PunctualLight if kind is True else PlacedLight):
        return RayShadow()
    if kind == "soft":
        placed = hasattr(light, "position")
        return ShadowMap(light_size=0.15 * float(np.linalg.norm(bounds[1] - bounds[0])) if placed else 8.0)
    if kind == "planar":
        return PlanarShadow(bounds[0], world_from_upright(up)[:, 1])
    return ShadowVolume() if kind == "volume" else ShadowMap()


def add_ground(scene: Scene, bounds: Array) -> list[Instance]:
    """A disc under the model, whose rim fades into the background."""
    turn = world_from_upright(scene.up)
    bounds = np.sort(bounds @ turn, axis=0)
    extent = bounds[1] - bounds[0]
    radius = 0.5 * float(np.hypot(extent[0], extent[2])) + 0.8 * extent[1]
    centre = np.array([bounds[:, 0].mean(), bounds[0, 1] - 1e-4 * radius, bounds[:, 2].mean()])
    angles = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    circle = radius * np.column_stack([np.sin(angles), 0 * angles, np.cos(angles)])
    steps = np.linspace(0, 1, 17)
    rings = np.arange(len(steps) * len(circle)).reshape(len(steps), -1)
    turned = np.roll(rings, -1, axis=1)
    colors = np.ones((*rings.shape, 4))
    colors[..., 3] = ((1 - steps) ** 3 * (1 + 3 * steps))[:, None]
    quads = np.stack([rings[:-1], rings[1:], turned[1:], turned[:-1]], axis=2).reshape(-1, 4)
    rim = Mesh.from_polygons(
        ((1 + 1.5 * steps)[:, None, None] * circle).reshape(-1, 3), quads, colors=colors.reshape(-1, 4)
    )
    material = BlinnPhongMaterial(diffuse=0.45, specular=0, double_sided=False)
    meshes = (Mesh.from_polygons(circle, rings[:1]), rim)
    grounds = [
        scene.add(
            mesh,
            material,
            transform=upright_transform(scene.up),
            position=turn @ centre,
            casts_shadow=False,
            name="ground",
        )
        for mesh in meshes
    ]
    for ground in grounds:
        ground._is_ground = True
    return grounds


def _choose_lights(scene: Scene, options: Options, name: object) -> None:
    if options.lights == "studio":
        scene.lights, scene.exposure = [], None if scene.exposure == "auto" else scene.exposure
    elif options.lights == "file" and not scene.lights:
        warnings.warn(f"{name}: it has no lights of its own", LoadWarning, stacklevel=3)
    adapts = wants_fill(scene, options.exposure)
    forget_file_lights(scene)
    if options.environment is not None:
        # Beside lights in real units, an environment as it is would be black.
        intensity = (FILL_SHARE * light_level(scene) if adapts else 0) or 1.0
        scene.exposure = "auto" if scene.exposure is None else scene.exposure  # its units are unknown
        sky = EnvironmentLight(
            options.environment, intensity=intensity, background=options.background is None
        )
        sky.rotation, sky.background_blur = options.environment_rotation or 0, options.environment_blur or 0
        scene.lights.append(sky)
    elif adapts and options.lights is None:
        scene.lights += fill_lights(scene)


def _restyle(instances: list[Instance], options: Options) -> None:
    for instance in instances if options.shading or options.wireframe or options.edges else ():
        instance.shading = options.shading or instance.shading
        instance.wireframe = options.wireframe or instance.wireframe
        instance.edges = options.edges or instance.edges
    for instance in instances if options.material != "unlit" else ():
        for owner, name, value in shape_showing(instance):
            setattr(owner, name, value)
    restyle(instances, options.material, options.color, options.roughness, options.opacity)


def _keep_animating(
    scene: Scene, copies: list[tuple[Material, Material]], options: Options, name: object
) -> None:
    """Clips go on driving the restyled materials, in all that the options do not set."""
    given = {"color": "color diffuse base_color", "roughness": "roughness glossiness", "opacity": "opacity"}
    fixed = [
        each
        for option, names in given.items()
        if getattr(options, option) is not None
        for each in names.split()
    ]
    for rig in {clip._rig for clip in scene.animations}:
        if options.material is None:
            rig.drive_copies(copies, fixed)
        elif any(original in binding.owners for binding in rig.bindings() for original, _ in copies):
            warnings.warn(
                f"{name}: the animation of its own materials is left out", LoadWarning, stacklevel=3
            )


def _cast_shadows(scene: Scene, kind: str | bool, bounds: Array) -> None:
    """An environment has only rays. The rooms that fill in light cast only where rays are asked for."""
    casting = [
        light for light in scene.lights if kind == "rays" or isinstance(light, PlacedLight | EnvironmentLight)
    ]
    if kind == "rays" and not scene.lights:
        scene.lights = soft_studio_lights()
    elif not casting:
        key, *rest = studio_lights()
        casting = [key]
        scene.lights += casting + [
            light for light in rest if not (scene.lights and isinstance(light, StudioLight))
        ]
    for light in casting:
        light.shadow = shadow_of_kind(kind, light, bounds, scene.up)


def opened(model: PathLike | Scene, options: Options, scene_up: str = "y") -> Scene:
    """Posed, if the options ask for that. A given scene is left as it is."""
    scene = (
        copy.deepcopy(model)
        if isinstance(model, Scene)
        else load(
            model,
            up=options.up,
            root=options.root,
            variant=options.variant,
            scene_up=scene_up,
            values=options.color_by,
        )
    )
    if options.time is not None or options.animation is not None:
        scene.pose(options.time or 0, clip_of(scene, options.animation))
    return scene


def stage(
    model: PathLike | Scene, options: Options, views: int | None = None, scene_up: str = "y"
) -> tuple[Scene, list[Camera]]:
    """The scene to render, and one camera or a turntable of `views`."""
    options.check_views(views)
    scene = opened(model, options, scene_up)
    return scene, dress(scene, scene, "the scene" if isinstance(model, Scene) else model, options, views)


def dress(scene: Scene, framed: Scene, name: object, options: Options, views: int | None) -> list[Camera]:
    """Give the scene its lights and ground, and return its cameras. Those are fitted to `framed`."""
    if options.camera == "file" and scene.camera is None:
        warnings.warn(f"{name}: it has no camera, so it is framed", LoadWarning, stacklevel=2)
    if options.background is not None:
        scene.background = options.background
    originals = {instance: instance.material for instance in scene.instances if not instance._is_scenery}
    _restyle(list(originals), options)
    if options.color_by is not None:
        color_by_values(list(originals), color_map := ColorMap(options.color_map or "viridis"))
        scene.add(ColorBar(color_map, options.color_by))
    _keep_animating(
        scene, [(m, i.material) for i, m in originals.items() if i.material is not m], options, name
    )

    _choose_lights(scene, options, name)
    shadows = options.shadows or ("rays" if options.shadow_catcher else None)
    if (options.ground or shadows) and (bounds := framed.bounds) is not None:
        if shadows:
            _cast_shadows(scene, shadows, bounds)
        if options.shadow_catcher:
            scene.add_ground(height=bounds[0, "xyz".index(scene.up)])
        if options.ground:
            add_ground(scene, bounds)
    if views is not None:
        cameras = turntable(scene, outline_points(framed), views, options)
    elif scene.camera and options.camera != "auto" and not options.chooses_view:
        cameras = [scene.camera]
    else:
        cameras = [single_view(scene, outline_points(framed), options)]
    for camera in cameras if options.aperture else ():
        values.instance_of(PerspectiveCamera)(camera, "a camera with an aperture").aperture = options.aperture
    return cameras


def warn_if_blank(frame: Frame, name: object) -> None:
    if frame.color.size > 4 and (frame.color == frame.color[0, 0]).all():
        causes = "the model may be clear, face away or be out of view (try --camera auto or --azimuth)"
        warnings.warn(f"{name}: the picture is blank: {causes}", LoadWarning, stacklevel=2)
