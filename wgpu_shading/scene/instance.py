"""One placement of a geometry in a scene."""

import operator
from dataclasses import KW_ONLY

from . import values
from .colors import ColorSwitch
from .geometry import Geometry
from .material import Material
from .materials import ShadowCatcher
from .nodes import SceneNode, checked_transform
from .tracking import Field
from .values import Array

SHADING_MODES = ("flat", "gouraud", "phong")
_plain_settings = operator.itemgetter("mesh", "material", "shading", "casts_shadow", "receives_shadow", "id")


class Instance(SceneNode):
    """A geometry with a material and a place. `Scene.add` makes one.

    `wireframe` is True or a colour to draw a mesh's edges over it. `id` is what `Frame.ids` holds.
    """

    mesh: Field[Geometry] = Field(values.instance_of(Geometry, "a Mesh, Points or Lines"))
    material: Field[Material] = Field(values.instance_of(Material))
    _: KW_ONLY
    id: Field[int] = Field(values.integer(1, 2**32 - 1))
    transform: Field[Array] = Field(checked_transform, None)
    shading: Field[str] = Field(values.choice(*SHADING_MODES), "phong")
    casts_shadow: Field[bool] = Field(values.flag, True)
    receives_shadow: Field[bool] = Field(values.flag, True)
    visible: Field[bool] = Field(values.flag, True)
    wireframe: ColorSwitch = ColorSwitch(0.01)
    name: Field[str] = Field(values.instance_of(str, "a string"), "")

    _is_ground = False

    @property
    def _is_scenery(self) -> bool:
        """Whether framing leaves it out."""
        return self._is_ground or isinstance(self.material, ShadowCatcher)

    @property
    def _wire_color(self) -> Array | None:
        return self.__dict__["wireframe"]

    def _settings(self) -> tuple[object, ...]:
        """All that is drawn of it but its transform."""
        own = self.__dict__
        return (
            _plain_settings(own),
            self._is_shown(),
            self._is_ground,
            own["wireframe"] is not None and own["wireframe"].tobytes(),
        )
