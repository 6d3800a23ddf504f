"""A renderer's copy of a scene's instances. Keeping it current costs in proportion to what changed."""

import itertools
from collections.abc import Callable, Hashable
from typing import NamedTuple, TypeVar

import numpy as np

from ..gpu.caches import RecentCache
from ..gpu.recorder import Recorder
from ..scene.instance import Instance
from ..scene.material import Material
from ..scene.materials import UnlitMaterial
from ..scene.mesh import Mesh
from ..scene.scene import Scene
from ..scene.tracking import Inbox, Tracked
from ..scene.values import Array
from .batches import Batch, BatchKey, batch_key
from .caster_changes import CasterChanges
from .instances import InstanceTable, determinants
from .materials import Look, MaterialTable, look_of
from .models import Model
from .vertices import centre_of

T = TypeVar("T")


class _Placement(NamedTuple):
    settings: tuple[object, ...]
    mirrored: bool
    slots: list[int]
    uses: set[Tracked]


def _settings(instance: Instance) -> tuple[object, ...]:
    """All of an instance but its transform."""
    v = vars(instance)
    wire = v["wireframe"] is not None and v["wireframe"].tobytes()
    return (
        v["mesh"],
        v["material"],
        v["shading"],
        v["casts_shadow"],
        v["receives_shadow"],
        v["visible"],
        v["id"],
        wire,
    )


class PackedScene:
    """Holds no reference to its scene, so that both go when the user drops that."""

    def __init__(self, scene: Scene) -> None:
        self.cache = RecentCache(frames=4)
        self.instances = InstanceTable()
        self.materials: dict[Model, MaterialTable] = {}
        self.batches: list[Batch] = []
        self.layout_version = 0  # changes when recorded draws no longer hold
        self.shape_version = 0  # changes when anything moves
        self.casters = CasterChanges()
        self._inbox = Inbox()
        self._placements: dict[Instance, _Placement] = {}
        self._users: dict[Tracked, set[Instance]] = {}
        self._looks: dict[Material, tuple[Look, Material | None]] = {}
        self._wire_materials: dict[bytes, Material] = {}
        self._batch_numbers: dict[BatchKey, int] = {}
        self._batch_keys: dict[int, BatchKey] = {}
        self._next_number = itertools.count()
        scene._watch(self._inbox)

    def per_layout(self, key: Hashable, make: Callable[[], T]) -> T:
        return self.cache.get(key, make, self.layout_version)

    def per_shape(self, key: Hashable, make: Callable[[], T]) -> T:
        return self.cache.get(key, make, self.shape_version)

    def update(self, scene: Scene) -> None:
        self.cache.next_frame()
        self.casters.next_frame()
        changed = list(self._inbox)
        self._inbox.clear()
        moved: list[Instance] = []
        replaced: set[Instance] = set()
        for item in changed:
            if not isinstance(item, Instance):
                replaced |= self._users_to_replace(item)
            elif (
                item in scene._members
                and (old := self._placements.get(item))
                and old.settings == _settings(item)
            ):
                moved.append(item)
            else:
                replaced.add(item)
        moved_slots = self._move([instance for instance in moved if instance not in replaced], replaced)
        if replaced:
            self._replace(replaced, scene)
        elif len(moved_slots):
            self.instances.refresh(moved_slots)
        self.shape_version += bool(replaced or moved)

    def upload(self, recorder: Recorder, origin: Array) -> None:
        new_buffers = [table.flush(recorder) for table in self.materials.values()]
        self.layout_version += self.instances.flush(recorder, origin) or any(new_buffers)

    def _users_to_replace(self, item: Tracked) -> set[Instance]:
        """Take in a changed geometry, material or texture."""
        users = self._users.get(item, set())
        if users and isinstance(item, Material):
            look, before = look_of(item), self._looks[item]
            table = self.materials[look.model]
            alpha_before = table.records[["opacity", "alpha_cutoff"]][table.rows[item]].item()
            row = table.store(item)
            self._looks[item] = (look, item.back)
            if before == self._looks[item] and look.table_owner is None:
                if alpha_before != table.records[["opacity", "alpha_cutoff"]][row].item():
                    self.casters.changed()
                return set()
        return users

    def _move(self, instances: list[Instance], replaced: set[Instance]) -> Array:
        """Take in new transforms. An instance whose mirroring changed belongs to another batch."""
        if not instances:
            return np.zeros(0, int)
        placements = [self._placements[instance] for instance in instances]
        transforms = np.frombuffer(b"".join([vars(i)["transform"].tobytes() for i in instances])).reshape(
            -1, 4, 4
        )[:, :3]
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

        batches = {number: Batch(key) for key, number in self._batch_numbers.items()}
        self.batches = self.instances.arrange(batches)
        self._batch_numbers = {batch.key: self._batch_numbers[batch.key] for batch in self.batches}
        self._batch_keys = {number: key for key, number in self._batch_numbers.items()}
        for batch in self.batches:
            batch.describe()
        self.layout_version += 1
        if had_casters or any(instance.casts_shadow for instance in instances):
            self.casters.changed()

    def _forget(self, item: Tracked) -> None:
        del self._users[item]
        if isinstance(item, Material):
            self.materials[self._looks.pop(item)[0].model].release(item)
            self._wire_materials = {k: m for k, m in self._wire_materials.items() if m is not item}

    def _parts(self, instance: Instance) -> list[tuple[Material, str, bool]]:
        """The material, the culled side and whether it is the wireframe, for each draw of an instance."""
        front, is_mesh = instance.material, isinstance(instance.mesh, Mesh)
        parts = [(front, "none" if front.double_sided and front.back is None else "back", False)]
        if is_mesh and front.back is not None:
            parts.append((front.back, "front", False))
        if is_mesh and instance.wireframe is not None:
            if (color := instance.wireframe.tobytes()) not in self._wire_materials:
                self._wire_materials[color] = UnlitMaterial(instance.wireframe)
            parts.append((self._wire_materials[color], "none", True))
        return parts

    def _place(self, instance: Instance, order: int) -> None:
        geometry = instance.mesh
        mirrored = bool(determinants(instance.transform) < 0)
        placement = _Placement(_settings(instance), mirrored, [], {geometry})
        if instance.visible and geometry.bounds is not None:
            box = centre_of(geometry), (geometry.bounds[1] - geometry.bounds[0]) / 2
            for index, (material, cull, wireframe) in enumerate(self._parts(instance)):
                look, row = self._register(material)
                key = batch_key(instance, look, cull, mirrored, wireframe)
                number = self._batch_numbers.setdefault(key, next(self._next_number))
                record = (
                    instance.transform[:3],
                    *box,
                    number,
                    4 * order + index,
                    row,
                    instance.id,
                    key.casts,
                    key.receives,
                )
                placement.slots.append(self.instances.add(record))
                placement.uses.update((material, *(texture for _, texture in look.textures)))
        for item in placement.uses:
            if item not in self._users:
                item._watch(self._inbox)
            self._users.setdefault(item, set()).add(instance)
        self._placements[instance] = placement

    def _register(self, material: Material) -> tuple[Look, int]:
        look = look_of(material)  # anew, because a texture's alpha may have changed
        if look.model not in self.materials:
            self.materials[look.model] = MaterialTable(look.model)
        table = self.materials[look.model]
        self._looks[material] = (look, material.back)
        return look, table.rows[material] if material in table.rows else table.store(material)
