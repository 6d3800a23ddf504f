"""The scene that a reader fills, with its budget and its warnings."""

from typing import Any

import numpy as np

from ..limits import MAX_TRIANGLES, MAX_VERTICES
from ..scene.animation import Rig
from ..scene.cameras import Camera
from ..scene.geometry import Geometry
from ..scene.instance import Instance
from ..scene.lights import Light
from ..scene.material import Material
from ..scene.mesh import Mesh
from ..scene.nodes import Node
from ..scene.scene import Scene, default_material
from ..scene.topology import blocks
from ..scene.values import Array
from ..scene.vectors import cross, upright_transform
from .flattening import flatten
from .limits import MAX_INSTANCES
from .problems import BadModel, listed
from .tangent_seams import split_tangent_seams
from .twins import separate_twins

# By the axis that points up in a file, the turn that makes it +Y.
UPRIGHT = {
    "x": np.array([[0.0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]),
    "y": np.eye(4),
    "z": np.array([[1.0, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]]),
}


def check_size(*, triangles: int = 0, vertices: int = 0, instances: int = 0) -> None:
    for count, limit, what in (
        (triangles, MAX_TRIANGLES, "triangles"),
        (vertices, MAX_VERTICES, "vertices"),
        (instances, MAX_INSTANCES, "instances"),
    ):
        if count > limit:
            raise BadModel(f"it has at least {count:,} {what}; the limit is {limit:,}")


class SceneBuilder:
    def __init__(
        self,
        up: str | None,
        crease_angle: float | None,
        variant: str | int | None = None,
        hierarchy: bool = False,
        scene_up: str = "y",
        values: str | None = None,
    ) -> None:
        self.scene = Scene(up=scene_up)
        self._up = up  # None leaves it to the format
        self.crease_angle = crease_angle
        self.hierarchy = hierarchy
        self.values = values  # the name of a property to keep
        self.rig: Rig | None = None  # of a file with animations or skins, whose nodes are needed in any case
        self._variant, self._variant_taken = variant, False
        self._warnings: dict[str, dict[str, None]] = {}
        self._default_materials: dict[tuple[bool, ...], Material] = {}
        self._triangles = self._vertices = self._instances = 0
        self.start_model("")

    def start_model(self, name: str) -> None:
        """An archive holds several models, each with its own name and up axis."""
        self.default_name = name
        self._root: Node | None = None
        self.declare_up("y")

    def add_camera(self, camera: Camera) -> None:
        self.scene._cameras += (camera,)
        self.scene.camera = self.scene.cameras[0]

    def declare_up(self, axis: str) -> None:
        """The file's own up axis, which the caller's overrides."""
        self.world_from_model = upright_transform(self.scene.up) @ UPRIGHT[self._up or axis]

    def warn(self, message: str, *names: str) -> None:
        """Note something that was left out or changed. Equal messages become one, listing their `names`."""
        self._warnings.setdefault(message, {}).update(dict.fromkeys(names))

    @property
    def warnings(self) -> list[str]:
        return [f"{text}: {listed(names)}" if names else text for text, names in self._warnings.items()]

    def take_variant(self) -> str | int | None:
        """For a reader whose format has variants."""
        self._variant_taken = True
        return self._variant

    def reserve(self, *, triangles: int = 0, vertices: int = 0) -> None:
        """Count geometry against the limits, before memory is taken for it."""
        self._triangles += triangles
        self._vertices += vertices
        check_size(triangles=self._triangles, vertices=self._vertices)

    def add(
        self,
        geometry: Geometry,
        material: Material | None = None,
        *,
        transform: Array | None = None,
        name: Any = "",
        parent: Node | None = None,
    ) -> Instance:
        """Place `geometry`. `transform` leads to the `parent`, or to the model's own axes."""
        self._instances += 1
        check_size(instances=self._instances)
        name = str(name or self.default_name)
        material = material or self._default_material(geometry)
        self._check_uvs(geometry, material, name)
        if parent is None:
            transform = self.world_from_model if transform is None else self.world_from_model @ transform
        return self.scene.add(geometry, material, transform=transform, name=name, parent=parent)

    @property
    def makes_nodes(self) -> bool:
        return self.hierarchy or self.rig is not None

    def root(self) -> Node | None:
        """The node that stands the model upright, if it needs one and nodes are made."""
        if self._root is None and self.makes_nodes and not np.array_equal(self.world_from_model, np.eye(4)):
            self._root = self.scene.add_node(transform=self.world_from_model, name=self.default_name)
        return self._root

    def add_light(self, light: Light) -> None:
        """Lights in real units are meant for a camera that adapts to them."""
        self.scene.lights.append(light)
        self.scene.exposure = "auto"

    def finish(self) -> None:
        if not self.scene.instances:
            causes = "".join(f" ({warning})" for warning in self.warnings[:1])
            raise BadModel(f"it has no triangles, lines or points{causes}")
        if self._variant is not None and not self._variant_taken:
            raise BadModel(f"there is no variant {self._variant!r}: only glTF has variants")
        if self.values is not None and all(each.mesh._numbers() is None for each in self.scene.instances):
            raise BadModel(f"there is no property {self.values!r} to take values from: only PLY has those")
        # A clip may bring in what is hidden, transparent or off at rest.
        rig = self.rig or Rig()
        animated = {binding.attribute for binding in rig.bindings()}
        if "opacity" not in animated and not any(map(_can_show, self.scene.instances)):
            self.warn("nothing will show: every surface is fully transparent or has no area")
        if "visible" not in animated and not any(instance._is_shown() for instance in self.scene.instances):
            self.warn("nothing will show: all of it is hidden")
        if self.scene.lights:  # for the command and the viewer, which add a fill light to these
            vars(self.scene)["_file_lights"] = tuple(self.scene.lights)
            if animated.isdisjoint(("intensity", "color", "visible")) and not any(
                map(_is_on, self.scene.lights)
            ):
                self.warn("its own lights are all off, and light nothing")
        rig.drive_copies(separate_twins(self.scene, rig.toggled()).items())
        split_tangent_seams(self.scene)
        if self.rig is not None and not self.hierarchy:
            flatten(self.scene, self.rig)

    def _default_material(self, geometry: Geometry) -> Material:
        colored = any(getattr(geometry, name, None) is not None for name in ("colors", "face_colors"))
        key = (isinstance(geometry, Mesh), colored, geometry._numbers() is not None)
        if key not in self._default_materials:
            self._default_materials[key] = default_material(geometry, lit_points=False)
        return self._default_materials[key]

    def _check_uvs(self, geometry: Geometry, material: Material, name: str) -> None:
        for uv_set in {texture.uv_set for texture in material._textures().values()}:
            if getattr(geometry, ("uvs", "uvs2")[uv_set], None) is None:
                missing = ("UVs (texture coordinates)", "second set of UVs")[uv_set]
                self.warn(f"textures are left out of meshes that have no {missing}", repr(name))


def _is_on(light: Light) -> bool:
    return bool(light.intensity and light.color.any()) and not light._is_hidden()


def _can_show(instance: Instance) -> bool:
    mesh, material = instance.mesh, instance.material
    keeps_all = material.alpha_mode == "opaque" or (
        material.alpha_mode == "mask" and material.alpha_cutoff == 0
    )
    if material.opacity == 0 and not keeps_all:
        return False
    if not isinstance(mesh, Mesh):
        return True
    # The first few triangles nearly always settle it.
    corners = (
        mesh.positions[mesh.faces[rows]] @ instance.world_transform[:3, :3].T
        for rows in (slice(64), *blocks(len(mesh.faces)))
    )
    return any(cross(c[:, 1] - c[:, 0], c[:, 2] - c[:, 0]).any() for c in corners)
