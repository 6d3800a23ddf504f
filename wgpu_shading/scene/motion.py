"""How morph targets and a skin move a geometry's vertices. The renderer does the same on the GPU."""

import weakref
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .nodes import SceneNode, world_transforms
from .values import Array
from .vectors import box_corners, cross, dot, unit


class MorphWeights:
    """One for each morph target, shared by the primitives of one node."""

    def __init__(self, values: Array) -> None:
        self.values = values
        self._dependents: weakref.WeakSet[Any] = weakref.WeakSet()

    def assign(self, values: Array) -> None:
        if not np.array_equal(values, self.values):
            self.values = values
            for dependent in self._dependents:
                dependent._pose_changed()

    def __reduce__(self) -> tuple[Any, ...]:
        return MorphWeights, (self.values,)


class Skin(NamedTuple):
    joints: list[SceneNode]
    joint_from_mesh: Array  # (J, 4, 4)
    space: SceneNode | None  # what the skinned vertices are relative to; None is the world

    def matrices(self) -> Array:
        """(J + 1, 3, 4). The last, for vertices that no joint holds, changes nothing."""
        matrices = world_transforms(self.joints) @ self.joint_from_mesh
        if self.space is not None:
            above = self.space.world_transform
            # The pseudo-inverse exists under a scale of 0 too, but a translation spoils its precision.
            matrices[:, :3, 3] -= above[:3, 3]
            matrices[:, :3] = np.linalg.pinv(above[:3, :3]) @ matrices[:, :3]
        return np.concatenate([matrices[:, :3], np.eye(3, 4)[None]])


class Pose(NamedTuple):
    weights: Array
    joints: Array  # of `Skin.matrices`

    @property
    def mirrors(self) -> Array:
        """Which joints do."""
        return np.linalg.det(self.joints[..., :3]) < 0


@dataclass(frozen=True, eq=False)
class Motion:
    """`rest` has the geometry's "positions", and its "normals" and "tangents" if they move too."""

    rest: dict[str, Array]
    targets: dict[str, Array]  # offsets of shape (targets, vertices, 3), for some of the same
    morph: MorphWeights
    skin: Skin | None = None
    # Each vertex's joints, and their weights, which sum to 1.
    influences: tuple[Array, Array] | None = None

    def watch(self, geometry: Any) -> None:
        self.morph._dependents.add(geometry)
        for node in (*self.skin.joints, self.skin.space) if self.skin else ():
            if node is not None:
                node._moves(geometry)

    def take(self, vertices: Array) -> "Motion":
        return replace(
            self,
            rest={name: array[vertices] for name, array in self.rest.items()},
            targets={name: array[:, vertices] for name, array in self.targets.items()},
            influences=self.influences and (self.influences[0][vertices], self.influences[1][vertices]),
        )

    def pose(self) -> Pose:
        return Pose(self.morph.values, self.skin.matrices() if self.skin else np.eye(3, 4)[None])

    def arrays(self, pose: Pose) -> dict[str, Array]:
        """As `rest`, in this pose."""
        arrays = {name: array.astype(float) for name, array in self.rest.items()}
        for name, offsets in self.targets.items():
            for index in np.flatnonzero(pose.weights):
                arrays[name][:, :3] += pose.weights[index] * offsets[index].astype(float)
        if self.influences is not None:
            _skin(arrays, self._blended(pose.joints))
        return arrays

    def inside_out(self, mirrors: Array, faces: Array) -> Array:
        """Which faces hang mostly from the joints that mirror."""
        return self._blended(mirrors.astype(float))[faces].mean(axis=1) > 0.5

    def stretches(self, pose: Pose, normals: Array) -> Array:
        """What the skin multiplies a thickness by, along each of the posed unit normals."""
        return np.linalg.norm(np.einsum("ni,nij->nj", normals, self._blended(pose.joints)[..., :3]), axis=1)

    def _blended(self, of_joints: Array) -> Array:
        """For each vertex, the weighted mean of its joints' values."""
        assert self.influences is not None
        columns = zip(self.influences[0].T, self.influences[1].T, strict=True)
        return np.sum([(of_joints[joint].T * weight).T for joint, weight in columns], axis=0)

    def box(self, pose: Pose) -> Array:
        """The corners of a box that holds the vertices in this pose, found without moving them."""
        joints, boxes, offset_boxes = self._extents
        moved = np.sort(pose.weights[:, None, None] * offset_boxes, axis=1).sum(axis=0)
        corners = box_corners(boxes[:, 0] + moved[0], boxes[:, 1] + moved[1])
        corners = corners @ pose.joints[joints, :, :3].transpose(0, 2, 1) + pose.joints[joints, None, :, 3]
        return np.array([corners.min(axis=(0, 1)), corners.max(axis=(0, 1))])

    @cached_property
    def _extents(self) -> tuple[Array, Array, Array]:
        """The joints in use, the box of each one's vertices, and the box of each target's offsets."""
        positions = self.rest["positions"]
        numbers, weights = self.influences or (
            np.zeros((len(positions), 1), int),
            np.ones((len(positions), 1)),
        )
        order = np.argsort(held := numbers[weights > 0], kind="stable")
        joints, starts = np.unique(held[order], return_index=True)
        points = positions[np.nonzero(weights > 0)[0][order]]
        offsets = self.targets.get("positions", np.zeros((len(self.morph.values), 1, 3)))
        boxes = np.stack([np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)], axis=1)
        return joints, boxes, np.stack([offsets.min(axis=1), offsets.max(axis=1)], axis=1)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_extents"}


def _skin(arrays: dict[str, Array], matrices: Array) -> None:
    linear = matrices[..., :3]
    arrays["positions"] = dot(linear, arrays["positions"][:, None]) + matrices[..., 3]
    # Cofactors are the inverse transpose times the determinant, and exist for any matrix.
    cofactors = cross(linear[:, [1, 2, 0]], linear[:, [2, 0, 1]])
    mirrored = np.sign(dot(linear[:, 0], cofactors[:, 0]))[:, None]
    if "normals" in arrays:
        arrays["normals"] = unit(dot(cofactors, arrays["normals"][:, None])) * mirrored
    if "tangents" in arrays:
        arrays["tangents"][:, :3] = unit(dot(linear, arrays["tangents"][:, None, :3]))
        arrays["tangents"][:, 3:] *= mirrored
