"""The scene that the viewer draws: it follows the user's, which is never changed, with the keys' choices."""

import copy
from typing import Any, ClassVar

from ..scene.instance import Instance
from ..scene.lights import EnvironmentLight, Light, PlacedLight, studio_lights
from ..scene.lit_material import LitMaterial
from ..scene.material import Material
from ..scene.materials import ShadowCatcher, UnlitMaterial
from ..scene.scene import Scene
from ..scene.tracking import Inbox, Tracked
from ..staging.fill_light import fill_lights, wants_fill
from ..staging.materials import MODELS, adjusted, as_model, shape_showing
from ..staging.options import SHADOW_KINDS
from ..staging.stage import shadow_of_kind
from .grid import grid_under

_SEE_THROUGH_OPACITY = 0.4
# A window has nothing behind it to show through a clear background.
_BACKDROP = "#202428"
_COPIED = (
    *("mesh", "material", "id", "shading", "casts_shadow", "receives_shadow", "_is_ground"),
    *("wireframe", "outline", "on_top", "edges", "clip_planes"),
)


class StandIn:
    """Each setting steps through its choices, of which None leaves the scene's own."""

    CHOICES: ClassVar[dict[str, tuple[Any, ...]]] = {
        "shading": (None, "flat", "gouraud", "phong"),
        "material": (None, *MODELS),
        "shadows": (None, *SHADOW_KINDS, "no"),
        "wireframe": (None, "wireframe"),
        "transparency": (None, "see-through"),
        "points": (None, "plain points"),
        "edges": (None, "edges"),
        "grid": (None, "grid"),
        "blur": (None, 2, 8, 0),
    }

    def __init__(self, given_exposure: object) -> None:
        self.chosen: dict[str, Any] = dict.fromkeys(self.CHOICES)
        self._given_exposure, self._source, self._scene = given_exposure, Scene(), Scene()
        self._inbox = Inbox()
        self._copies: dict[Instance, tuple[Instance, object]] = {}  # with the settings that they were made of
        self._materials: dict[Material, Material] = {}
        self._lit_by: object = None
        self.environment_turn = 0.0
        self._grid: tuple[Instance, float] | None = None  # with its step

    def step(self, setting: str) -> None:
        choices = self.CHOICES[setting]
        self.chosen[setting] = choices[(choices.index(self.chosen[setting]) + 1) % len(choices)]
        self._restyle_all()

    def describe(self) -> str:
        instances, chosen = self._source.instances, self.chosen
        shading = chosen["shading"] or (instances[0].shading if instances else "phong")
        parts = (
            f"{shading} shading",
            chosen["material"] or "own materials",
            f"{chosen['shadows'] or 'own'} shadows",
        )
        grid = [f"grid of {self._grid[1]:g}"] if self._grid else []
        return ", ".join(
            [*parts, *filter(None, map(chosen.get, ("wireframe", "edges", "transparency", "points"))), *grid]
        )

    def original_of(self, instance: Instance) -> Instance | None:
        """None for the grid."""
        return next((original for original, (own, _) in self._copies.items() if own is instance), None)

    def expose_grid(self, exposure: float) -> bool:
        """Keep it about as bright whatever the exposure. Returns whether that changed it."""
        material: Any = self._grid and self._grid[0].material
        if changes := bool(material) and not 0.5 < material.color[0] * exposure < 2:
            material.color = 1 / exposure
        return changes

    def follow(self, source: Scene, settings: Scene) -> Scene:
        """`source` has the instances and lights, and `settings` the rest. They differ while a clip plays."""
        if source is not self._source:
            self._source, self._scene, self._inbox, self._copies = source, Scene(), Inbox(), {}
            self._grid = None
            source._watch(self._inbox)
        if not all(isinstance(item, Instance) for item in self._inbox):  # something that was restyled
            self._restyle_all()
        for item in self._inbox.take():
            if isinstance(item, Instance):
                self._follow_instance(item)
        scene, shadows = self._scene, [light.shadow and light.shadow._version for light in source.lights]
        keyed = self.chosen["shadows"], self.chosen["blur"], self.environment_turn
        if (lit_by := (source, [x._version for x in source.lights], shadows, keyed)) != self._lit_by:
            self._lit_by, scene.lights = lit_by, [self._turned(light) for light in self._lights(source)]
        self._follow_grid(source)
        scene._texts = settings._texts
        for name in ("fog", "exposure", "clip_planes", "clip_mode", "caps", "up"):
            setattr(scene, name, getattr(settings, name))
        scene.background = _BACKDROP if settings.background is None else settings.background
        return scene

    def _follow_grid(self, source: Scene) -> None:
        if self._grid and not self.chosen["grid"]:
            self._scene.remove(self._grid[0])
            self._grid = None
        elif self.chosen["grid"] and not self._grid:
            lines, step = grid_under(source)
            self._grid = self._scene.add(lines, UnlitMaterial(1.0)), step
            self._grid[0]._is_ground = True

    def _turned(self, light: Light) -> Light:
        blur = self.chosen["blur"]
        if not isinstance(light, EnvironmentLight) or (blur is None and not self.environment_turn):
            return light
        own = copy.copy(light)
        own.rotation = (light.rotation + self.environment_turn) % 360
        own.background_blur = light.background_blur if blur is None else blur
        return own

    def _restyle_all(self) -> None:
        self._materials, self._copies = {}, {each: (own, None) for each, (own, _) in self._copies.items()}
        self._inbox.update(dict.fromkeys(self._copies))

    def _follow_instance(self, instance: Instance) -> None:
        own, settings = self._copies.pop(instance, (None, None))
        if instance not in self._source._members:
            if own is not None:
                self._scene.remove(own)
            return
        if copies := instance._copies():
            own = own or self._scene.add_many(instance.mesh, copies[0])
            vars(own).update(transforms=copies[0], colors=copies[1])
        own = own or self._scene.add(instance.mesh)
        if settings != instance._settings():
            for name in _COPIED:
                setattr(own, name, getattr(instance, name))
            own.visible, own.label = instance._is_shown(), instance._inherited_label()
            self._restyle(own)
        own.transform, self._copies[instance] = instance.world_transform, (own, instance._settings())

    def _restyle(self, own: Instance) -> None:
        chosen, originals = self.chosen, list[Tracked]()
        if not chosen["points"] and (changes := shape_showing(own)):
            originals += [own.mesh, own.material]
            own.mesh = copy.copy(own.mesh)
            for owner, name, value in changes:
                setattr(own if owner is own else own.mesh, name, value)
        own.shading = chosen["shading"] or own.shading
        if chosen["wireframe"] and not own._is_scenery:
            own.wireframe = own.wireframe is None
        if chosen["edges"] and not own._is_scenery:
            own.edges = own.edges is None
        if (chosen["material"] or chosen["transparency"]) and not isinstance(own.material, ShadowCatcher):
            originals.append(material := own.material)
            if material not in self._materials:
                remodels = chosen["material"] and isinstance(material, LitMaterial)
                modelled = as_model(material, MODELS[chosen["material"]]()) if remodels else material
                opacity = _SEE_THROUGH_OPACITY * material.opacity if chosen["transparency"] else None
                self._materials[material] = adjusted(modelled, None, None, opacity)
            own.material = self._materials[material]
        for original in originals:
            original._watch(self._inbox)

    def _lights(self, source: Scene) -> list[Light]:
        lights = source.lights + (fill_lights(source) if wants_fill(source, self._given_exposure) else [])
        if not (kind := self.chosen["shadows"]) or (bounds := source.bounds) is None:
            return lights
        own = [copy.copy(light) for light in lights] or studio_lights()
        casting = [each for each in own if kind in ("rays", "no") or isinstance(each, PlacedLight)]
        if not lights:
            casting = own[::2] if kind == "rays" else own[:1]  # the key light, and the room
        # The lights that cast already, or else the first few.
        for light in [light for light in casting if light.shadow is not None] or casting[:4]:
            light.shadow = None if kind == "no" else shadow_of_kind(kind, light, bounds, source.up)
        return own
