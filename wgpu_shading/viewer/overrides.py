"""What the viewer's keys change in a scene, and how it is put back."""

from typing import Any, ClassVar

from ..scene.instance import Instance
from ..scene.lights import Light, PlacedLight, studio_lights
from ..scene.lit_material import LitMaterial
from ..scene.material import Material
from ..scene.materials import (
    ShadowCatcher,
)
from ..scene.scene import Scene
from ..staging.materials import MODELS, adjusted, as_model, shape_showing
from ..staging.options import SHADOW_KINDS
from ..staging.stage import shadow_of_kind

_SEE_THROUGH_OPACITY = 0.4


class Overrides:
    """Each setting steps through its choices, of which None leaves the scene's own."""

    CHOICES: ClassVar[dict[str, tuple[Any, ...]]] = {
        "shading": (None, "flat", "gouraud", "phong"),
        "material": (None, *(name for name in MODELS if name != "He")),  # whose shader is slow to compile
        "shadows": (None, *SHADOW_KINDS, "no"),
        "wireframe": (None, "wireframe"),
        "transparency": (None, "see-through"),
        "points": (None, "plain points"),
    }

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self.chosen: dict[str, Any] = dict.fromkeys(self.CHOICES)
        self._replaced: list[tuple[Any, str, Any, Any]] = []
        self._versions: dict[Material, int] = {}
        self._added_lights: list[Light] = []
        self._instances: tuple[Instance, ...] | None = None

    def step(self, setting: str) -> None:
        choices = self.CHOICES[setting]
        self.chosen[setting] = choices[(choices.index(self.chosen[setting]) + 1) % len(choices)]
        self._apply(self._scene)

    def follow(self, scene: Scene) -> None:
        """Keep up with another scene, other instances, and changes to the materials that were replaced."""
        if (
            scene.instances is not self._instances
            or scene is not self._scene
            or any(m._version != version for m, version in self._versions.items())
        ):
            self._apply(scene)

    def _apply(self, scene: Scene) -> None:
        self.restore()
        self._scene, self._instances = scene, scene.instances
        materials: dict[Material, Material] = {}
        for instance in self._scene.instances:
            self._override_instance(instance, materials)
        self._versions |= {material: material._version for material in materials}
        if self.chosen["shadows"]:
            self._override_shadows(self.chosen["shadows"])

    def restore(self) -> None:
        """Undo the overrides, except where the program has assigned something else since."""
        for owner, name, original, override in reversed(self._replaced):
            if getattr(owner, name) is override:
                setattr(owner, name, original)
        self._scene.lights[:] = [light for light in self._scene.lights if light not in self._added_lights]
        self._replaced, self._versions, self._added_lights = [], {}, []

    def describe(self) -> str:
        instances, chosen = self._scene.instances, self.chosen
        shading = chosen["shading"] or (instances[0].shading if instances else "phong")
        parts = [
            f"{shading} shading",
            chosen["material"] or "own materials",
            f"{chosen['shadows'] or 'own'} shadows",
        ]
        return ", ".join(
            parts + [chosen[name] for name in ("wireframe", "transparency", "points") if chosen[name]]
        )

    def _set(self, owner: Any, name: str, value: Any) -> None:
        original = getattr(owner, name)
        setattr(owner, name, value)
        self._replaced.append((owner, name, original, getattr(owner, name)))

    def _override_instance(self, instance: Instance, materials: dict[Material, Material]) -> None:
        for owner, name, value in [] if self.chosen["points"] else shape_showing(instance):
            self._versions[instance.material] = instance.material._version
            self._set(owner, name, value)
        chosen, material = self.chosen, instance.material
        if chosen["shading"]:
            self._set(instance, "shading", chosen["shading"])
        if chosen["wireframe"] and not instance._is_scenery:
            self._set(instance, "wireframe", instance.wireframe is None)
        if (chosen["material"] or chosen["transparency"]) and not isinstance(material, ShadowCatcher):
            if material not in materials:
                remodels = chosen["material"] and isinstance(material, LitMaterial)
                modelled = as_model(material, MODELS[chosen["material"]]()) if remodels else material
                opacity = _SEE_THROUGH_OPACITY * material.opacity if chosen["transparency"] else None
                materials[material] = adjusted(modelled, None, None, opacity)
            self._set(instance, "material", materials[material])

    def _override_shadows(self, kind: str) -> None:
        scene = self._scene
        if (bounds := scene.bounds) is None:
            return
        casting = [
            light for light in scene.lights if kind in ("rays", "no") or isinstance(light, PlacedLight)
        ]
        if not scene.lights:
            key, _, room = self._added_lights = studio_lights()
            scene.lights += self._added_lights
            casting = [key, room] if kind == "rays" else [key]
        # The lights that cast already, or else the first few.
        for light in [light for light in casting if light.shadow is not None] or casting[:4]:
            self._set(light, "shadow", None if kind == "no" else shadow_of_kind(kind, light, bounds))
