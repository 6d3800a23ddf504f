"""One placement of a geometry in a scene."""

import operator
import struct
from dataclasses import KW_ONLY
from typing import Any

import numpy as np

from . import values
from .colors import display_color
from .geometry import Geometry
from .material import Material
from .materials import ShadowCatcher
from .tracking import Field, Tracked
from .values import Array

SHADING_MODES = ("flat", "gouraud", "phong")
_IDENTITY = values.frozen(np.eye(4))
_DOUBLE = struct.Struct("d")
_plain_settings = operator.itemgetter(
    "mesh", "material", "shading", "casts_shadow", "receives_shadow", "visible", "id"
)


def _transform(value: Any, name: str) -> Array:
    return _IDENTITY if value is None else values.affine(value, name)


def _coordinates(value: Any) -> Any:
    plain = value.tolist() if isinstance(value, np.ndarray) and value.shape == (3,) else value
    if type(plain) in (tuple, list) and len(plain) == 3:
        x, y, z = plain
        if (
            isinstance(x, float)
            and isinstance(y, float)
            and isinstance(z, float)
            and abs(x) + abs(y) + abs(z) <= values.LARGEST
        ):
            return plain
    return values.point(value, "position")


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

    _is_ground = False

    @property
    def _is_scenery(self) -> bool:
        """Whether framing leaves it out."""
        return self._is_ground or isinstance(self.material, ShadowCatcher)

    @property
    def position(self) -> Array:
        """The translation of `transform`."""
        return self.transform[:3, 3]

    @position.setter
    def position(self, value: Any) -> None:
        # Thousands of instances may move in a frame, and this is several times quicker than NumPy.
        x, y, z = _coordinates(value)
        old, pack = self.transform.tobytes(), _DOUBLE.pack
        new = b"".join((old[:24], pack(x), old[32:56], pack(y), old[64:88], pack(z), old[96:]))
        self.__dict__["transform"] = np.ndarray((4, 4), float, new)
        self._changed()

    def _settings(self) -> tuple[object, ...]:
        """All that is drawn of it but its transform."""
        own = self.__dict__
        return _plain_settings(own), own["wireframe"] is not None and own["wireframe"].tobytes()


def stacked_transforms(instances: list[Instance]) -> Array:
    """(N, 4, 4), in a fraction of the time that `np.stack` takes."""
    return np.frombuffer(b"".join([i.__dict__["transform"].tobytes() for i in instances])).reshape(-1, 4, 4)
