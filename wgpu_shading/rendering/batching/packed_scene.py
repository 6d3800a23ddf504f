"""A renderer's copy of a scene's instances. Keeping it current costs in proportion to what changed."""

import itertools
from collections.abc import Callable, Hashable
from typing import NamedTuple, TypeVar

import numpy as np

from ...gpu.caches import RecentCache
from ...gpu.inputs import ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...scene.geometry import Geometry
from ...scene.host_data import is_host_texture
from ...scene.instance import Instance
from ...scene.material import Material
from ...scene.materials import UnlitMaterial
from ...scene.mesh import Mesh
from ...scene.nodes import update_transforms, world_transforms
from ...scene.scene import Scene
from ...scene.settings import plane_equations
from ...scene.tracking import Inbox, Tracked
from ...scene.values import Array
from ..geometry.instances import PARTS_PER_INSTANCE, InstanceTable, determinants
from ..geometry.pool import GeometryPool
from ..geometry.streams import centre_of, half_extent_of
from ..materials.kind import MaterialKind, kind_of
from ..materials.models import Model, model_inputs
from ..materials.table import MaterialTable
from ..materials.textures import TextureSet, texture_inputs
from .batches import Batch, BatchKey, batch_key
from .caster_changes import CasterChanges
from .clipping import UNCLIPPED, clip_inputs

T = TypeVar("T")


class _Placement(NamedTuple):
    settings: tuple[object, ...]
    mirrored: bool
    slots: list[int]
    uses: set[Tracked]


class PackedScene:
    """Holds no reference to its scene, so that both go when the user drops that."""

    def __init__(self, scene: Scene, pool: GeometryPool, is_on_top: bool = False) -> None:
        self.pool, self.is_on_top = pool, is_on_top
        self.on_top: PackedScene | None = None  # the instances that are drawn over these, once there are any
        self._meets_others = False
        self.cache = RecentCache(frames=4)
        self.instances = InstanceTable()
        self.materials: dict[Model, MaterialTable] = {}
        self.batches: list[Batch] = []
        self.has_opaque = self.has_transparent = self.has_catcher = self.has_glass = False
        self.has_eye_dome = self.has_wireframe = self.has_back_faces = self.has_outline = False
        self.layout_version = 0  # changes when recorded draws no longer hold
        self.shape_version = 0  # changes when anything moves
        self.version = 0  # changes when anything does
        self.casters = CasterChanges()
        self.clip_planes, self.clipping = np.zeros((0, 4)), UNCLIPPED
        self._opened = False
        self._inbox = Inbox()
        self._placements: dict[Instance, _Placement] = {}
        self._users: dict[Tracked, set[Instance]] = {}
        self._layouts: dict[Tracked, int] = {}  # each geometry's, when it was placed
        self._reshaped: list[Geometry] = []
        self._kinds: dict[Material, tuple[MaterialKind, Material | None]] = {}
        self._textures: dict[TextureSet, tuple[list[int], ShaderInputs]] = {}
        self._wire_materials: dict[bytes, Material] = {}
        self._batch_numbers: dict[BatchKey, int] = {}
        self._batch_keys: dict[int, BatchKey] = {}
        self._next_number = itertools.count()
        scene._watch(self._inbox)

    def per_layout(self, key: Hashable, make: Callable[[], T]) -> T:
        return self.cache.get(key, make, self.layout_version)

    def per_pool(self, key: Hashable, make: Callable[[], T]) -> T:
        """As `per_layout`, for what holds places in the geometry pool. `make` may itself move those."""
        made = self.per_layout(key, list[tuple[int, T]])
        if not made or made[0][0] != self.pool.version:
            value = make()
            made[:] = [(self.pool.version, value)]
        return made[0][1]

    def per_shape(self, key: Hashable, make: Callable[[], T]) -> T:
        return self.cache.get(key, make, self.shape_version)

    def next_frame(self) -> None:
        self.cache.next_frame()
        self.casters.next_frame()
        if self.on_top:
            self.on_top.next_frame()

    def update(self, scene: Scene) -> None:
        self._update(scene)
        if self._meets_others and not self.is_on_top:
            self.on_top = self.on_top or PackedScene(scene, self.pool, is_on_top=True)
            self.on_top.update(scene)

    def forget_host_data(self) -> None:
        """Have it read again, since it was read before the host's own commands had filled it."""
        for item in self._users:
            if (isinstance(item, Geometry) and item._host_buffers()) or is_host_texture(
                getattr(item, "image", None)
            ):
                item._changed()
        if self.on_top:
            self.on_top.forget_host_data()

    def _update(self, scene: Scene) -> None:
        changed = self._inbox.take()
        self.version += bool(changed)
        other_count = self._take_planes(plane_equations(() if self.is_on_top else scene.clip_planes))
        moved: list[Instance] = []
        replaced: set[Instance] = set()
        reshaped: list[Geometry] = []
        update_transforms([item for item in changed if isinstance(item, Instance)])
        for item in changed:
            if isinstance(item, Geometry) and item._motion is not None:
                item._pose()  # which may wind it the other way, and that is a new layout
            if isinstance(item, Geometry) and self._layouts.get(item) == item._layout_version:
                reshaped.append(item)
            elif not isinstance(item, Instance):
                replaced |= self._users_to_replace(item)
            elif (
                item in scene._members
                and (old := self._placements.get(item))
                and old.settings == item._settings()
            ):
                moved.append(item)
            else:
                replaced.add(item)
        moved_slots = self._move([instance for instance in moved if instance not in replaced], replaced)
        if reshaped:
            moved_slots = np.append(moved_slots, self._reshape(reshaped))
        if replaced or other_count:
            self._replace(replaced, scene)
        elif len(moved_slots):
            self.instances.refresh(moved_slots)
        self.shape_version += bool(replaced or other_count or moved or reshaped)
        if self._opened != self._planes_open_a_solid():
            self._opened = not self._opened
            self._replace({i for i in self._placements if not i.material.double_sided}, scene)
            self.shape_version += 1

    def upload(self, recorder: Recorder, origin: Array) -> None:
        if self._reshaped:
            self.pool.refresh(recorder, self._reshaped)
            self._reshaped = []
        self.clipping = clip_inputs(recorder, self.clip_planes, origin)
        new_buffers = [table.flush(recorder) for table in self.materials.values()]
        self.layout_version += self.instances.flush(recorder, origin) or any(new_buffers)

    def material_inputs(self, recorder: Recorder, batch: Batch) -> ShaderInputs:
        """For wgsl/material/surface.wgsl: the batch's model and its textures."""
        kind, used = batch.key.kind, batch.textures
        versions = [texture._version for _, texture in used.textures]
        if used not in self._textures or self._textures[used][0] != versions:
            self._textures[used] = (versions, texture_inputs(recorder, used))
        table = kind.table_owner._table() if kind.table_owner else None
        model = model_inputs(recorder, kind.model, kind.constants, table)
        features = shader_inputs(self.materials[kind.model].features, batch.alpha_features)
        return model | self._textures[used][1] | features

    def clip_inputs(self, batch: Batch) -> ShaderInputs:
        return self.clipping if batch.clipped else UNCLIPPED

    def _take_planes(self, planes: Array) -> bool:
        """Returns whether their number has changed."""
        before, self.clip_planes = self.clip_planes, planes
        if len(before) != len(planes) or (len(planes) and (before != planes).any()):
            self.version += 1
            self.casters.changed()
        return len(before) != len(planes)

    def _planes_open_a_solid(self) -> bool:
        """If so, single-sided meshes show their backs. A solid may be several meshes, so all count as one."""
        if not len(self.clip_planes):
            return False
        single_sided = [b.solid and b.clipped and not b.key.kind.double_sided for b in self.batches]
        rows = np.repeat(np.array(single_sided, bool), [batch.count for batch in self.batches])
        return self.instances.boxes.take(rows).volume_is_cut_by(self.clip_planes)

    def _users_to_replace(self, item: Tracked) -> set[Instance]:
        """Take in a changed geometry, material or texture."""
        users = self._users.get(item, set())
        if users and isinstance(item, Material):
            kind, before = kind_of(item), self._kinds[item]
            if before != (kind, item.back) or kind.table_owner is not None:
                self._release(item)
                return users
            table = self.materials[kind.model]
            alpha_before = table.records[["opacity", "alpha_cutoff"]][table.rows[item]].item()
            row = table.store(item)
            if kind.transmits or alpha_before != table.records[["opacity", "alpha_cutoff"]][row].item():
                self.casters.changed()
            return set()
        return users

    def _move(self, instances: list[Instance], replaced: set[Instance]) -> Array:
        """Take in new transforms. An instance whose mirroring changed belongs to another batch."""
        if not instances:
            return np.zeros(0, int)
        placements = [self._placements[instance] for instance in instances]
        transforms = world_transforms(instances)[:, :3]
        flipped = (determinants(transforms) < 0) != [placement.mirrored for placement in placements]
        replaced.update(instances[index] for index in np.flatnonzero(flipped))
        slots = np.array([slot for placement in placements for slot in placement.slots], dtype=int)
        transforms = np.repeat(transforms, [len(placement.slots) for placement in placements], axis=0)
        stored = self.instances.slots
        differs = (stored["transform"][slots] != transforms).any(axis=(1, 2))
        numbers = set(stored["batch"][slots[stored["casts"][slots] & differs]].tolist())
        self.casters.moved([self._batch_keys[number] for number in numbers])
        stored["transform"][slots] = transforms
        return slots

    def _reshape(self, geometries: list[Geometry]) -> Array:
        """Take in new shapes, which leave the batches as they are."""
        stored, changed = self.instances.slots, []
        for geometry in geometries:
            slots = [slot for user in self._users[geometry] for slot in self._placements[user].slots]
            if slots:
                stored["centre"][slots], stored["half"][slots] = centre_of(geometry), half_extent_of(geometry)
                changed += slots
        numbers = set(stored["batch"][changed][stored["casts"][changed]].tolist())
        self.casters.moved([self._batch_keys[number] for number in numbers])
        self._reshaped += geometries
        return np.array(changed, int)

    def _replace(self, instances: set[Instance], scene: Scene) -> None:
        before = {
            instance: self._placements.pop(instance) for instance in instances if instance in self._placements
        }
        old_slots = [slot for placement in before.values() for slot in placement.slots]
        had_casters = bool(self.instances.slots["casts"][old_slots].any())
        for slot in old_slots:
            self.instances.remove(slot)
        for instance, placement in before.items():
            for item in placement.uses:
                self._users[item].remove(instance)
        for instance in instances:
            if instance in scene._members:
                self._place(instance, scene._members[instance])
        for item in {item for placement in before.values() for item in placement.uses}:
            if not self._users[item]:
                self._forget(item)

        keys = {number: key for key, number in self._batch_numbers.items()}
        arranged = self.instances.arrange()
        self.batches = [
            Batch(keys[number], rows, len(self.clip_planes) > 0) for number, rows in arranged.items()
        ]
        self._batch_keys = {number: keys[number] for number in arranged}
        self._batch_numbers = {key: number for number, key in self._batch_keys.items()}
        self.has_opaque = not all(batch.blended for batch in self.batches)
        self.has_transparent = any(batch.blended for batch in self.batches)
        self.has_catcher = any(batch.key.kind.catcher for batch in self.batches)
        self.has_eye_dome = any(batch.eye_dome for batch in self.batches)
        self.has_wireframe = any(batch.wireframe for batch in self.batches)
        self.has_outline = any(batch.key.outline for batch in self.batches)
        self.has_glass = any(batch.glass for batch in self.batches)
        self.has_back_faces = any(batch.key.cull != "back" and not batch.blended for batch in self.batches)
        in_use = {batch.textures for batch in self.batches}
        self._textures = {used: inputs for used, inputs in self._textures.items() if used in in_use}
        self.layout_version += 1
        if had_casters or any(instance.casts_shadow for instance in instances):
            self.casters.changed()

    def _forget(self, item: Tracked) -> None:
        del self._users[item]
        self._layouts.pop(item, None)
        if isinstance(item, Material):
            self._release(item)
            self._wire_materials = {k: m for k, m in self._wire_materials.items() if m is not item}

    def _release(self, material: Material) -> None:
        if (known := self._kinds.pop(material, None)) is not None:
            self.materials[known[0].model].release(material)

    def _parts(self, instance: Instance) -> list[tuple[Material, Material | None, str, bool]]:
        """For each draw of an instance: its material, that of the culled side, which side that is, and
        whether it is the wireframe."""
        front, is_mesh = instance.material, isinstance(instance.mesh, Mesh)
        back = front.back if is_mesh else None
        both_sides = front.double_sided or (self._opened and not instance._is_scenery)
        parts = [(front, back, "none" if both_sides and back is None else "back", False)]
        if back is not None:
            parts.append((back, front, "front", False))
        if is_mesh and instance._wire_color is not None:
            if (color := instance._wire_color.tobytes()) not in self._wire_materials:
                self._wire_materials[color] = UnlitMaterial(instance._wire_color)
            parts.append((self._wire_materials[color], None, "none", True))
        return parts

    def _place(self, instance: Instance, order: int) -> None:
        geometry = instance.mesh
        mirrored = bool(determinants(instance.world_transform) < 0)
        placement = _Placement(instance._settings(), mirrored, [], {geometry})
        self._meets_others |= instance.on_top != self.is_on_top
        if instance.on_top == self.is_on_top and instance._is_shown() and geometry._box() is not None:
            box = centre_of(geometry), half_extent_of(geometry)
            for index, (material, other_side, cull, wireframe) in enumerate(self._parts(instance)):
                kind, row = self._register(material)
                key = batch_key(
                    instance, kind, kind_of(other_side) if other_side else None, cull, mirrored, wireframe
                )
                number = self._batch_numbers.setdefault(key, next(self._next_number))
                record = instance.world_transform[:3], *box, number, PARTS_PER_INSTANCE * order + index, row
                marks = instance.id, instance._inherited_label()
                placement.slots.append(self.instances.add((*record, *marks, key.casts, key.receives)))
                placement.uses.update((material, *(texture for _, texture in kind.textures)))
        for item in placement.uses:
            if item not in self._users:
                item._watch(self._inbox)
            self._users.setdefault(item, set()).add(instance)
        self._placements[instance], self._layouts[geometry] = placement, geometry._layout_version

    def _register(self, material: Material) -> tuple[MaterialKind, int]:
        kind = kind_of(material)  # anew, because a texture's alpha may have changed
        if kind.model not in self.materials:
            self.materials[kind.model] = MaterialTable(kind.model)
        table = self.materials[kind.model]
        self._kinds[material] = (kind, material.back)
        return kind, table.rows[material] if material in table.rows else table.store(material)
