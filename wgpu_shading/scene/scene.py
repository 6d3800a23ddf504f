"""The scene and its fog."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..errors import ArgumentError
from . import values
from .cameras import Camera
from .colors import display_color, exposure, rgba
from .geometry import Geometry
from .ground import ground_mesh
from .instance import Instance
from .lights import Light
from .material import Material
from .materials import BlinnPhongMaterial, ShadowCatcher, UnlitMaterial
from .mesh import Mesh
from .tracking import Field, Inbox, Tracked
from .values import Array, optional
from .vectors import transform_points

FOG_MODES = ("linear", "exp", "exp2")


class Fog(Tracked):
    """Fades surfaces to `color` with their distance d from the camera.

    What remains of a surface is (end − d)/(end − start) for "linear", e^(−density·d) for "exp" and
    e^(−(density·d)²) for "exp2".
    """

    color: Field[Array] = Field(display_color, 0.5)
    mode: Field[str] = Field(values.choice(*FOG_MODES), "linear")
    start: Field[float] = Field(values.non_negative, 0.0)
    end: Field[float] = Field(values.positive, 10.0)
    density: Field[float] = Field(values.non_negative, 0.1)

    def __post_init__(self) -> None:
        self._check()

    def _check(self) -> None:
        if self.mode == "linear" and self.end <= self.start:
            raise ArgumentError(
                f"fog must end beyond its start, but end is {self.end:g} and start {self.start:g}"
            )


def _lights(value: Any, name: str) -> list[Light]:
    if not isinstance(value, Iterable):
        raise ArgumentError(f"{name} must be a list of lights, not {type(value).__name__}")
    return value if isinstance(value, list) else list(value)


def default_material(mesh: Geometry) -> Material:
    """Neutral grey, or white where the geometry has colours of its own to multiply it."""
    colored = any(getattr(mesh, name, None) is not None for name in ("colors", "face_colors"))
    if isinstance(mesh, Mesh):
        return BlinnPhongMaterial(diffuse=1.0 if colored else 0.6)
    return UnlitMaterial(1.0 if colored else 0.3)


class Scene(Tracked):
    """Instances, lights and a camera. `background=None` is transparent.

    With no lights a studio rig follows the camera, and with no camera the whole scene is framed.
    `exposure`, a number or "auto", is for a renderer that is given none.
    """

    background: Field[Array | None] = Field(optional(rgba), None)
    fog: Field[Fog | None] = Field(optional(values.instance_of(Fog)), None)
    lights: Field[list[Light]] = Field(_lights)
    camera: Field[Camera | None] = Field(optional(values.instance_of(Camera)), None)
    exposure: Field[float | str | None] = Field(exposure, None)

    def __init__(self, background: Any = None, fog: Fog | None = None) -> None:
        self.background, self.fog, self.lights, self.camera = background, fog, [], None
        self.exposure = None
        self._members: dict[Instance, int] = {}  # to the order in which they were added
        self._added = 0

    def add(
        self,
        mesh: Geometry,
        material: Material | None = None,
        *,
        transform: Any = None,
        shading: str = "phong",
        casts_shadow: bool = True,
        receives_shadow: bool = True,
        position: Any = None,
        wireframe: Any = None,
        name: str = "",
    ) -> Instance:
        """Place a `Mesh`, `Points` or `Lines`. `position` replaces the translation of `transform`."""
        instance = Instance(
            mesh,
            default_material(mesh) if material is None else material,
            id=self._added + 1,
            transform=transform,
            shading=shading,
            casts_shadow=casts_shadow,
            receives_shadow=receives_shadow,
            wireframe=wireframe,
            name=name,
        )
        if position is not None:
            instance.position = position
        self._added += 1
        self._members[instance] = self._added
        instance._watchers = self._watchers
        self._membership_changed(instance)
        return instance

    def add_ground(self, material: Material | None = None, height: float | None = None) -> Instance:
        """A wide, level disc under all that is there now, or at `height`. It is left out of framing.

        By default it is a `ShadowCatcher`. A texture on it repeats once for each size of the scene.
        """
        material = ShadowCatcher(double_sided=False) if material is None else material
        low, high = np.array([-np.ones(3), np.ones(3)]) if (bounds := self.bounds) is None else bounds
        position = (low + high) / 2
        position[1] = low[1] if height is None else values.real(height, "height")
        size = float(np.linalg.norm(high - low) + abs(position[1] - low[1])) or 1.0
        mesh = ground_mesh(size, fades=isinstance(material, ShadowCatcher))
        ground = self.add(mesh, material, position=position, name="ground")
        ground._is_ground = True
        return ground

    def remove(self, instance: Instance) -> None:
        if not isinstance(instance, Instance) or instance not in self._members:
            raise ArgumentError("the instance to remove is not in this scene")
        del self._members[instance]
        self._membership_changed(instance)

    @property
    def instances(self) -> tuple[Instance, ...]:
        """The instances, in the order in which they were added."""
        if "_derived" not in vars(self):
            vars(self)["_derived"] = tuple(self._members)
        return vars(self)["_derived"]

    @property
    def bounds(self) -> Array | None:
        """The low and high corner of the box around all that is visible but a ground, or None."""
        boxes = []
        for instance in self._members:
            if instance.visible and not instance._is_scenery and (points := instance.mesh.bounds) is not None:
                if np.count_nonzero(instance.transform[:3, :3], axis=1).max() > 1:
                    points = instance.mesh._drawn_positions()  # a turned box is larger than its contents
                points = transform_points(instance.transform, points)
                boxes += [points.min(axis=0), points.max(axis=0)]
        return values.frozen(np.array([np.min(boxes, axis=0), np.max(boxes, axis=0)])) if boxes else None

    def _membership_changed(self, instance: Instance) -> None:
        vars(self).pop("_derived", None)
        instance._changed()

    def _changed(self) -> None:
        """The scene's own attributes are read every frame, so its watchers hear only of its instances."""

    def _watch(self, inbox: Inbox) -> None:
        super()._watch(inbox)
        for instance in self._members:
            instance._watch(inbox)
            inbox[instance] = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(
            state | {"_members": dict(state["_members"])}
        )  # a copy adds and removes on its own

    def __repr__(self) -> str:
        return f"<Scene of {len(self._members)} instances and {len(self.lights)} lights>"
