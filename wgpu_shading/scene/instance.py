"""One placement of a geometry in a scene."""

import operator
from dataclasses import KW_ONLY

import numpy as np

from . import values
from .colors import ColorSwitch
from .geometry import Geometry
from .material import Material
from .materials import ShadowCatcher
from .nodes import SceneNode, checked_label, checked_transform
from .tracking import Field
from .values import Array

SHADING_MODES = ("flat", "gouraud", "phong")
_plain_settings = operator.itemgetter(
    "mesh", "material", "shading", "casts_shadow", "receives_shadow", "id", "on_top"
)


class Instance(SceneNode):
    """One appearance of a mesh, points or lines in a scene, with its material and its transform.

    Get one from `Scene.add` or `Scene.instances`, and assign its attributes to change it. It has all that a
    `Node` has: `position`, `rotation`, `scale`, `parent`, `children`, `world_transform` and `bounds`.

    Args:
        mesh: The `Mesh`, `Points` or `Lines`, which other instances may share.
        material: The `Material`, which other instances may share.
        id: The number that marks it in a frame's `ids`. A scene numbers its instances from 1, in the order in
            which they are added.
        transform: A 4×4 matrix for column vectors, from the mesh's space to its parent's. The default, None,
            is the identity. A mirroring transform does not turn the mesh inside out.
        shading: Where lighting is evaluated. "phong", the default, is at each pixel. "gouraud" is at the
            vertices, so a highlight between them is missed. "flat" is once for each face, at its centroid,
            with its own normal and its mean vertex colour. Textures and shadows are per pixel in all three.
        casts_shadow: Whether it blocks the lights that have a `shadow`. The default is True.
        receives_shadow: Whether shadows fall on it. The default is True.
        visible: False hides it and its descendants. A light that is `attached_to` it still shines. The
            default is True.
        wireframe: True to draw a mesh's edges over it in near black, or a colour to draw them in. The default
            is None, for no edges, and False means the same.
        name: A name for `Scene.find`. The default is "".
        label: The integer that marks it in a frame's `labels`, such as its class. Its descendants inherit it.
            The default, None, takes its parent's, or else 0.
        outline: True to draw a line around it in orange, as for a selection, or a colour to draw that in. The
            line is fainter where something hides the instance. The default is None.
        on_top: True to draw it over everything else, as a gizmo. It is then picked first, but has no part in
            shadows, path tracing, clipping or any output but the colour. The default is False.

    Examples:
        >>> import wgpu_shading as ws
        >>> ball = ws.Scene().add(ws.shapes.sphere())
        >>> ball.position, ball.shading = (0, 1, 0), "flat"
        >>> ball.wireframe = not ball.wireframe
        >>> ball.id, ball.wireframe
        (1, True)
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
    label: Field[int | None] = Field(checked_label, None)

    outline: ColorSwitch = ColorSwitch("#ffa000")
    on_top: Field[bool] = Field(values.flag, False)

    _is_ground = False

    @property
    def _is_scenery(self) -> bool:
        """Whether framing leaves it out."""
        return self._is_ground or isinstance(self.material, ShadowCatcher)

    @property
    def _wire_color(self) -> Array | None:
        return self.__dict__["wireframe"]

    @property
    def _outline_color(self) -> tuple[float, ...] | None:
        color = self.__dict__["outline"]
        return None if color is None else tuple(color.tolist())

    def _hull(self) -> Array | None:
        is_turned = np.count_nonzero(self.world_transform[:3, :3], axis=1).max() > 1
        # A turned box is larger than its contents.
        return (
            self.mesh._drawn_positions() if is_turned and self.mesh.bounds is not None else self.mesh.bounds
        )

    def _settings(self) -> tuple[object, ...]:
        """All that is drawn of it but its transform."""
        own = self.__dict__
        return (
            _plain_settings(own),
            self._is_shown(),
            self._is_ground,
            self._inherited_label(),
            own["wireframe"] is not None and own["wireframe"].tobytes(),
            self._outline_color,
        )
