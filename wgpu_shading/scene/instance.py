"""One placement of a geometry in a scene."""

import operator
from dataclasses import KW_ONLY
from typing import Any

import numpy as np

from ..errors import ArgumentError
from ..limits import MAX_COPIES
from . import values
from .colors import ColorSwitch
from .geometry import Geometry
from .material import Material
from .materials import ShadowCatcher
from .nodes import SceneNode, checked_label, checked_transform
from .settings import Planes, fixed_planes
from .tracking import Field
from .values import Array
from .vectors import box_corners, transform_points, unit
from .vertex_data import checked_colors

SHADING_MODES = ("flat", "gouraud", "phong")
_plain_settings = operator.itemgetter(
    "mesh", "material", "shading", "casts_shadow", "receives_shadow", "id", "on_top", "clip_planes"
)
_MOST_POINTS, _MOST_ROUNDED = 4_000_000, 20_000
_AROUND = unit(np.delete(np.indices((3, 3, 3)).reshape(3, -1).T - 1.0, 13, axis=0))


def _box_around(points: Array, margins: Array | float = 0.0) -> Array | None:
    return np.array([(points - margins).min(axis=0), (points + margins).max(axis=0)]) if len(points) else None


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
            framing, shadows, path tracing, clipping or any output but the colour. The default is False.
        edges: True to draw a mesh's creases, borders and silhouettes in near black, or a colour to draw them
            in. The default is None.
        clip_planes: Planes of its own, in the world, in place of the scene's: see `Scene`. With an empty list
            it is never cut. It reads as a tuple. The default, None, takes the scene's.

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

    outline: ColorSwitch = ColorSwitch((1.0, 0.3515, 0.0))  # #ffa000, whose name would import Pillow
    on_top: Field[bool] = Field(values.flag, False)
    edges: ColorSwitch = ColorSwitch(0.01)
    clip_planes: Field[Planes | None] = Field(values.optional(fixed_planes), None)

    _is_ground = False

    @property
    def _is_scenery(self) -> bool:
        """Whether framing leaves it out."""
        return self._is_ground or isinstance(self.material, ShadowCatcher)

    def _color_of(self, switch: str) -> tuple[float, ...] | None:
        """Of its "wireframe", "edges" or "outline", if that is on."""
        color = self.__dict__[switch]
        return None if color is None else tuple(color.tolist())

    def _copies(self) -> tuple[Array, Array | None] | None:
        """The transforms and colours of its mesh within it, if it has several."""
        return None

    def _hull(self, most: int = _MOST_POINTS) -> Array:
        """Points in its own space that enclose it, or nearly so for spheres. Past `most`, a box's corners."""
        if (box := self.mesh._measured_bounds()) is None:
            return np.zeros((0, 3))
        points, radii = self.mesh._drawn_positions(), self.mesh._drawn_radii()
        if radii is not None and len(points) <= _MOST_ROUNDED:
            points = (points + radii[:, None] * _AROUND[:, None]).reshape(-1, 3)
        return points if len(points) <= most else box_corners(*box)

    def _world_box(self) -> Array | None:
        world, box = self.world_transform, self.mesh._measured_bounds()
        # A turned box is larger than its contents.
        if box is None or np.count_nonzero(world[:3, :3], axis=1).max() <= 1:
            return None if box is None else _box_around(transform_points(world, box))
        points, radii = transform_points(world, self.mesh._drawn_positions()), self.mesh._drawn_radii()
        return _box_around(
            points, 0.0 if radii is None else radii[:, None] * np.linalg.norm(world[:3, :3], 2)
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
            own["outline"] is not None and own["outline"].tobytes(),
            own["edges"] is not None and own["edges"].tobytes(),
        )


def _checked_transforms(value: Any, name: str) -> Array:
    if len(given := np.atleast_1d(values.numeric(value, name))) > MAX_COPIES:
        raise ArgumentError(f"{name} has {len(given):,} rows; the limit is {MAX_COPIES:,}")
    if given.shape[1:] not in ((3,), (4, 4)):
        raise ArgumentError(
            f"{name} must have the shape (N, 4, 4), or (N, 3) for positions, not {given.shape}"
        )
    matrices = values.finite(given, name)
    if given.ndim == 2:
        positions, matrices = matrices, np.tile(np.eye(4), (len(given), 1, 1))
        matrices[:, :3, 3] = positions
    if not np.allclose(matrices[:, 3], (0, 0, 0, 1)):
        raise ArgumentError(f"each of {name} must end in the row (0, 0, 0, 1): they act on column vectors")
    return values.frozen(matrices)


class InstanceArray(Instance):
    """What `Scene.add_many` returns: an instance that draws a copy of its mesh at each of `transforms`."""

    _: KW_ONLY
    transforms: Field[Array] = Field(_checked_transforms)
    colors: Field[Array | None] = Field(values.optional(checked_colors), None)

    def __post_init__(self) -> None:
        self._copies()

    def _copies(self) -> tuple[Array, Array | None]:
        if self.colors is not None and len(self.colors) != len(self.transforms):
            raise ArgumentError(
                f"colors has {len(self.colors)} rows, but transforms has {len(self.transforms)}"
            )
        return self.transforms, self.colors

    def _hull(self, most: int = _MOST_POINTS) -> Array:
        own = super()._hull(most // max(len(self.transforms), 1))
        points = own @ self.transforms[:, :3, :3].transpose(0, 2, 1) + self.transforms[:, None, :3, 3]
        return points.reshape(-1, 3)

    def _world_box(self) -> Array | None:
        return _box_around(transform_points(self.world_transform, self._hull()))
