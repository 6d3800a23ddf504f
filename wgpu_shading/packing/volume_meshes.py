"""Welded meshes with their edges, as wgsl/passes/silhouettes.wgsl reads them."""

from typing import NamedTuple

import numpy as np
import wgpu

from ..gpu.recorder import Buffers, Recorder
from ..scene.mesh import Mesh
from ..scene.topology import edge_groups, weld
from ..scene.values import Array
from .vertices import PART_TRIANGLES, centre_of


class VolumeMesh(NamedTuple):
    buffers: dict[str, wgpu.GPUBuffer]
    triangles: int
    edges: int


def _part(recorder: Recorder, positions: Array, faces: Array) -> VolumeMesh:
    used, faces = np.unique(faces, return_inverse=True)
    faces = faces.reshape(-1, 3)
    groups, members = edge_groups(faces)
    starts, ends = faces.ravel(), faces[:, [1, 2, 0]].ravel()
    corners = np.argsort(groups, kind="stable")
    last_uses = np.cumsum(np.bincount(groups))
    arrays = {
        "vertices": np.column_stack([positions[used], np.ones(len(used))]).astype(np.float32),
        "triangles": np.pad(faces, ((0, 0), (0, 1))).astype(np.uint32),
        "edges": np.column_stack(
            [starts[members], ends[members], np.append(0, last_uses[:-1]), last_uses]
        ).astype(np.uint32),
        "uses": (corners // 3 << 1 | (starts != starts[members][groups])[corners]).astype(np.uint32),
    }
    buffers = {name: recorder.constant_buffer(array, Buffers.STORAGE) for name, array in arrays.items()}
    return VolumeMesh(buffers, len(faces), len(members))


def volume_meshes(recorder: Recorder, mesh: Mesh) -> list[VolumeMesh]:
    """The mesh in parts that fit the buffers. Each part's volumes are closed by themselves."""

    def make() -> list[VolumeMesh]:
        groups, members = weld(mesh.positions)
        faces = groups[mesh.faces]
        faces = faces[(faces != faces[:, [1, 2, 0]]).all(axis=1)]
        positions = mesh.positions[members] - centre_of(mesh)
        return [
            _part(recorder, positions, faces[first : first + PART_TRIANGLES])
            for first in range(0, len(faces), PART_TRIANGLES)
        ]

    return recorder.assets.get(mesh, "volumes", make, mesh._version)
