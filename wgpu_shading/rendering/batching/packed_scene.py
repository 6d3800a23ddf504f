"""A renderer's copy of a scene's instances. Keeping it current costs in proportion to what changed."""

import itertools
from collections.abc import Callable, Hashable
from typing import NamedTuple, TypeVar

import numpy as np

from ...errors import ArgumentError
from ...gpu.caches import RecentCache
from ...gpu.inputs import ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...scene.geometry import Geometry
from ...scene.host_data import is_host_texture
from ...scene.instance import Instance
from ...scene.material import Material
from ...scene.nodes import update_transforms, world_transforms
from ...scene.scene import Scene
from ...scene.tracking import Inbox, Tracked
from ...scene.values import Array
from ..geometry.instances import PARTS_PER_INSTANCE, InstanceTable, determinants
from ..geometry.pool import GeometryPool
from ..geometry.streams import centre_of, half_extent_of, mark_ends
from ..materials.color_scales import ColorScales
from ..materials.kind import MaterialKind, kind_of
from ..materials.models import Model, model_inputs
from ..materials.table import MaterialTable
from ..materials.textures import TextureSet, texture_inputs
from .batches import Batch, BatchKey, batch_key
from .caster_changes import CasterChanges
from .clipping import Clipping
from .drawn_parts import DrawnPart, drawn_parts, has_caps

T = TypeVar("T")


class _Placement(NamedTuple):
    settings: tuple[object, ...]
    mirrored: bool
    slots: list[int]
    uses: set[Tracked]
    # Whether its slots can take a new transform, and a new shape. If not, it is placed anew.
    can_move: bool
    can_reshape: bool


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
        self.has_clipped = False
        self.layout_version = 0  # changes when recorded draws no longer hold
        self.shape_version = 0  # changes when anything moves
        self.version = 0  # changes when anything does
        self.casters = CasterChanges()
        self._scaled_version = -1
        self._inbox = Inbox()
        self._placements: dict[Instance, _Placement] = {}
        self.clipping, self.scales = Clipping(), ColorScales(self._placements)
        self._users: dict[Tracked, set[Instance]] = {}
        self._layouts: dict[Tracked, int] = {}  # each geometry's, when it was placed
        self._reshaped: list[Geometry] = []
        self._kinds: dict[Material, tuple[MaterialKind, Material | None]] = {}
        self._textures: dict[TextureSet, tuple[list[int], ShaderInputs]] = {}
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
        other_clipping, replaced = self._follow_clipping(scene)
        moved: list[Instance] = []
        reshaped: list[Geometry] = []
        update_transforms([item for item in changed if isinstance(item, Instance)])
        for item in changed:
            if isinstance(item, Geometry) and item._motion is not None:
                item._pose()  # which may wind it the other way, and that is a new layout
            if isinstance(item, Geometry) and self._layouts.get(item) == item._layout_version:
                reshaped.append(item)
                replaced |= {user for user in self._users[item] if not self._placements[user].can_reshape}
            elif not isinstance(item, Instance):
                replaced |= self._users_to_replace(item)
            elif (
                item in scene._members
                and (old := self._placements.get(item))
                and old.can_move
                and old.settings == item._settings()
            ):
                moved.append(item)
            else:
                replaced.add(item)
        moved_slots = self._move([instance for instance in moved if instance not in replaced], replaced)
        if reshaped:
            moved_slots = np.append(moved_slots, self._reshape(reshaped))
        if replaced or other_clipping:
            self._replace(replaced, scene)
        elif len(moved_slots):
            self.instances.refresh(moved_slots)
        self.shape_version += bool(replaced or other_clipping or moved or reshaped)
        if replaced or moved:
            self._check_marks()
        if self.clipping.opens_solids != self._planes_open_a_solid():
            self.clipping.opens_solids = not self.clipping.opens_solids
            self._replace({i for i in self._placements if not i.material.double_sided}, scene)
            self.shape_version += 1

    def upload(self, recorder: Recorder, origin: Array) -> None:
        if self._reshaped:
            self.pool.refresh(recorder, self._reshaped)
            self._reshaped = []
        if self.has_clipped:
            self.clipping.upload(
                recorder, self.per_layout("planes", lambda: {b.key.planes for b in self.batches}), origin
            )
        if self._scaled_version != self.version:
            self._scaled_version = self.version
            scaled = self.per_layout(
                "scaled", lambda: [(b.scale, b.geometry) for b in self.batches if b.scale]
            )
            self.scales.upload(recorder, scaled)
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
        return model | self._textures[used][1] | features | self.scales.inputs(batch.scale)

    def clip_inputs(self, batch: Batch) -> ShaderInputs:
        return self.clipping.inputs(batch.key.planes if batch.clipped else ())

    def _follow_clipping(self, scene: Scene) -> tuple[bool, set[Instance]]:
        """Whether the batches change with it, and the instances whose parts do."""
        layout, had_caps = self.clipping.layout, self.clipping.caps
        if self.clipping.follow(scene) or layout != self.clipping.layout:
            self.version += 1
            self.casters.changed()
        if layout == self.clipping.layout:
            return False, set()
        return True, {each for each in self._placements if had_caps or scene.caps or mark_ends(each.mesh)}

    def _check_marks(self) -> None:
        for batch in self.per_layout("marks", lambda: [each for each in self.batches if each.mark_ends]):
            linear = self.instances.linear_parts(slice(batch.first, batch.first + batch.count))
            squares = linear.transpose(0, 2, 1) @ linear
            if (np.abs(squares - squares[:, :1, :1] * np.eye(3)) > 1e-3 * squares[:, :1, :1]).any():
                raise ArgumentError(
                    "spheres and tubes can be scaled only evenly: stretch their positions instead"
                )

    def _planes_open_a_solid(self) -> bool:
        """If so, single-sided meshes show their backs. A solid may be several meshes, so all count as one."""
        if not len(self.clipping.planes):
            return False
        single_sided = [
            b.solid and b.key.planes is None and not b.key.kind.double_sided for b in self.batches
        ]
        rows = np.repeat(np.array(single_sided, bool), [batch.count for batch in self.batches])
        return self.instances.boxes.take(rows).volume_is_cut_by(self.clipping.planes)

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
            placements = [self._placements[user] for user in self._users[geometry]]
            slots = [slot for each in placements if each.can_reshape for slot in each.slots]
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
        self.instances.remove(old_slots)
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
            Batch(keys[number], rows, self.clipping.cuts(keys[number].planes))
            for number, rows in arranged.items()
        ]
        self._batch_keys = {number: keys[number] for number in arranged}
        self._batch_numbers = {key: number for number, key in self._batch_keys.items()}
        self.has_opaque = not all(batch.blended for batch in self.batches)
        self.has_transparent = any(batch.blended for batch in self.batches)
        self.has_catcher = any(batch.key.kind.catcher for batch in self.batches)
        self.has_eye_dome = any(batch.eye_dome for batch in self.batches)
        self.has_wireframe = any(batch.wireframe for batch in self.batches)
        self.has_outline = any(batch.key.outline for batch in self.batches)
        self.has_clipped = any(batch.clipped for batch in self.batches)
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

    def _release(self, material: Material) -> None:
        if (known := self._kinds.pop(material, None)) is not None:
            self.materials[known[0].model].release(material)

    def _place(self, instance: Instance, order: int) -> None:
        geometry, copies, is_capped = instance.mesh, instance._copies(), has_caps(instance, self.clipping)
        mirrored = bool(determinants(instance.world_transform) < 0)
        can_move, can_reshape = (
            not (copies or is_capped),
            not (is_capped or instance.edges is not None),
        )
        placement = _Placement(instance._settings(), mirrored, [], {geometry}, can_move, can_reshape)
        self._meets_others |= instance.on_top != self.is_on_top
        if instance.on_top == self.is_on_top and instance._is_shown() and geometry._box() is not None:
            for index, part in enumerate(drawn_parts(instance, self.clipping)):
                placement.slots.extend(
                    self._add_slots(instance, part, mirrored, PARTS_PER_INSTANCE * order + index)
                )
                kind = self._kinds[part.material][0]
                placement.uses.update((part.material, *(texture for _, texture in kind.textures)))
                placement.uses.update([kind.color_map] if kind.color_map else [])
        for item in placement.uses:
            if item not in self._users:
                item._watch(self._inbox)
            self._users.setdefault(item, set()).add(instance)
        self._placements[instance], self._layouts[geometry] = placement, geometry._layout_version

    def _add_slots(self, instance: Instance, part: DrawnPart, mirrored: bool, order: int) -> list[int]:
        (kind, row), world = self._register(part.material), instance.world_transform
        box, marks = (
            (centre_of(part.geometry), half_extent_of(part.geometry)),
            (instance.id, instance._inherited_label()),
        )

        def record(mirrored: bool) -> tuple[object, ...]:
            key = batch_key(instance, part, kind, mirrored)
            number = self._batch_numbers.setdefault(key, next(self._next_number))
            return world[:3], *box, number, order, row, *marks, key.casts, key.receives, 0, 1

        if part.is_cap or (copies := instance._copies()) is None:
            return [self.instances.add(record(mirrored))]
        flipped, slots = determinants(transforms := world @ copies[0]) < 0, []
        for side in np.unique(flipped).tolist():
            slots += self.instances.add_copies(
                record(side), np.flatnonzero(flipped == side), transforms, copies[1]
            )
        return slots

    def _register(self, material: Material) -> tuple[MaterialKind, int]:
        kind = kind_of(material)  # anew, because a texture's alpha may have changed
        if kind.model not in self.materials:
            self.materials[kind.model] = MaterialTable(kind.model)
        table = self.materials[kind.model]
        self._kinds[material] = (kind, material.back)
        return kind, table.rows[material] if material in table.rows else table.store(material)
