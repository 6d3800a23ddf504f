"""What solids of glass are filled with, and which of them counts where they overlap: the smallest."""

from typing import NamedTuple

import numpy as np

from ...errors import ArgumentError
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...scene.mesh import Mesh
from ...scene.topology import blocks
from ...scene.values import Array
from ...scene.vectors import cross, dot
from ..batching.packed_scene import PackedScene
from ..geometry.streams import centre_of
from ..rays.groups import has_plain_tint
from ..rays.surfaces import Member

# `spread` is how much higher the index is for blue, and lower for red. `specular` scales what it reflects.
_MEDIUM = Struct("Medium", {"absorption": "vec3f", "ior": "f32", "spread": "f32", "specular": "f32"})
_AIR = (0, 0, 0, 1, 0, 1)
_MOST_MEDIA = 0xFFFF
_DEEPEST_NESTING = 4
# It stands for an index of 0, which in glTF reflects all.
_HIGHEST_INDEX = 1e6


class _MediaFeatures(Features):
    has_solids: bool
    has_dispersion: bool
    medium_struct: Struct = _MEDIUM


class Media(NamedTuple):
    inputs: ShaderInputs  # for wgsl/path_tracing/media.wgsl
    solids: list[Member]
    entries: Array  # of all surfaces
    indices: Array  # of refraction, for each medium

    def around(self, scene: PackedScene, point: Array) -> tuple[Array, float]:
        """The stack of media at a point, and its index of refraction."""
        within: dict[int, int] = {}  # by row, since a solid can have several parts
        for member in self.solids:
            mesh, centres = member.batch.geometry, scene.instances.boxes.centres[member.rows]
            if not isinstance(mesh, Mesh):
                continue
            radii, linear = (
                scene.instances.boxes.take(member.rows).radii(),
                scene.instances.linear_parts(member.rows),
            )
            for index in np.flatnonzero(np.linalg.norm(centres - point, axis=1) < radii):
                if _winding_number(mesh, np.linalg.pinv(linear[index]) @ (point - centres[index])) > 0.75:
                    within[member.rows.start + index] = self.entries[member.first + index]
        stack = np.array(
            sorted([*within.values(), *[0] * _DEEPEST_NESTING])[::-1][:_DEEPEST_NESTING], np.uint32
        )
        return stack, float(self.indices[stack[0] & _MOST_MEDIA])


def _corners(mesh: Mesh, rows: slice, offset: Array | float = 0) -> Array:
    return (mesh.positions[mesh.faces[rows].T] - (centre_of(mesh) + offset)).astype(float)


def _winding_number(mesh: Mesh, offset: Array) -> float:
    """1 inside and 0 outside, for a point at this offset from the centre (Van Oosterom and Strackee 1983)."""
    angle = 0.0
    for rows in blocks(len(mesh.faces)):
        a, b, c = corners = _corners(mesh, rows, offset)
        x, y, z = np.sqrt(dot(corners, corners))
        angle += (
            2
            * np.arctan2(dot(a, cross(b, c)), x * y * z + dot(a, b) * z + dot(b, c) * x + dot(c, a) * y).sum()
        )
    return angle / (4 * np.pi)


def _volumes(scene: PackedScene, member: Member) -> Array:
    mesh = member.batch.geometry

    def own() -> float:
        """Six times it. Of spheres and tubes, which are each a solid, that of their mean sphere."""
        if not isinstance(mesh, Mesh):
            return float(8 * np.pi * np.mean(np.asarray(mesh._radii())) ** 3)
        return sum(
            dot(a, cross(b, c)).sum()
            for a, b, c in (_corners(mesh, rows) for rows in blocks(len(mesh.faces)))
        )

    return np.abs(mesh._derive("volume", own) * np.linalg.det(scene.instances.linear_parts(member.rows)))


def _properties(materials: Array) -> Array:
    index = np.where(materials["ior"] == 0, _HIGHEST_INDEX, materials["ior"])
    # KHR_materials_dispersion: the value is 20 over Abbe's number.
    spread = 0.025 * materials["dispersion"] * (index - 1)
    return np.column_stack([materials["absorption"], index, spread, materials["specular"]])


def pack_media(recorder: Recorder, scene: PackedScene, members: list[Member], surfaces: Array) -> Media:
    """This fills in the `medium` and `tint` of the `surfaces`."""
    solids = [member for member in members if member.batch.key.kind.has_volume]
    table = np.array([_AIR], float)
    if solids:
        numbers = np.concatenate([np.r_[member.numbers] for member in solids])
        materials = np.concatenate([member.materials(scene) for member in solids])
        distinct, which = np.unique(_properties(materials), axis=0, return_inverse=True)
        if len(distinct) >= _MOST_MEDIA:
            raise ArgumentError(
                f"the scene has {len(distinct):,} kinds of solid glass; tracing takes {_MOST_MEDIA - 1:,}"
            )
        sizes, ranks = np.unique(-np.concatenate([_volumes(scene, m) for m in solids]), return_inverse=True)
        surfaces["medium"][numbers] = ranks * 0xFFFF // len(sizes) << 16 | which.ravel() + 1
        tints = materials["base_color"] * (materials["transmission"] * (1 - materials["metallic"]))[:, None]
        is_plain = np.repeat([has_plain_tint(m.batch) for m in solids], [m.batch.count for m in solids])
        surfaces["tint"][numbers] = np.where(is_plain[:, None], tints, 1)
        table = np.vstack([table, distinct])
    records = _MEDIUM.zeros(len(table))
    records["absorption"], (records["ior"], records["spread"], records["specular"]) = (
        table[:, :3],
        table[:, 3:].T,
    )
    features = _MediaFeatures(bool(solids), bool(records["spread"].any()))
    return Media(
        shader_inputs(features, media=recorder.table(_MEDIUM, records)),
        solids,
        surfaces["medium"],
        table[:, 3],
    )
