"""One placement of a geometry in a scene."""

from dataclasses import KW_ONLY
from typing import Any

import numpy as np

from . import values
from .colors import display_color
from .geometry import Geometry
from .material import Material
from .tracking import Field, Tracked
from .values import Array

SHADING_MODES = ("flat", "gouraud", "phong")
_IDENTITY = values.frozen(np.eye(4))


def _transform(value: Any, name: str) -> Array:
    return _IDENTITY if value is None else values.affine(value, name)


def _wireframe(value: Any, name: str) -> Array | None:
    if value is None or value is False:
        return None
    return display_color(0.01 if value is True else value, name)


class Instance(Tracked):
    """A geometry with a material and a place. `Scene.add` makes one.

    `wireframe` is True or a colour to draw a mesh's edges over it. `id` is what `Frame.ids` holds.
    """

    mesh: Field[Geometry] = Field(values.instance_of(Geometry, "a Mesh, Points or Lines"))
    material: Field[Material] = Field(values.instance_of(Material))
    _: KW_ONLY
    id: Field[int] = Field(values.integer(1, 2**32 - 1))
    transform: Field[Array] = Field(_transform, None)
    shading: Field[str] = Field(values.choice(*SHADING_MODES), "phong")
    casts_shadow: Field[bool] = Field(values.flag, True)
    receives_shadow: Field[bool] = Field(values.flag, True)
    visible: Field[bool] = Field(values.flag, True)
    wireframe: Field[Array | None] = Field(_wireframe, None)
    name: Field[str] = Field(values.instance_of(str, "a string"), "")

    @property
    def position(self) -> Array:
        """The translation of `transform`."""
        return self.transform[:3, 3]

    @position.setter
    def position(self, value: Any) -> None:
        transform = self.transform.copy()
        transform[:3, 3] = values.point(value, "position")
        vars(self)["transform"] = values.frozen(transform)
        self._changed()
