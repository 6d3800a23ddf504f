"""The welded triangles and edges of meshes, as wgsl/shadows/stencil/silhouettes.wgsl reads them."""

from typing import NamedTuple

import numpy as np

from ....gpu.inputs import ShaderInputs, shader_inputs
from ....gpu.recorder import Buffers, Recorder
from ....scene.mesh import Mesh
from ....scene.topology import edge_groups, weld
from ....scene.values import Array
from ...geometry.pool import Part

# Three sides for each of this many fit one storage binding, and their edges one dispatch.
MOST_TRIANGLES = 1 << 20
# An edge that more triangles share is listed several times, so that no loop meets lavapipe's cap.
_MOST_USES = 4096


class VolumeMesh(NamedTuple):
    """Some triangles of a part. Their volumes are closed by themselves."""

    part: Part
    inputs: ShaderInputs
    triangles: int
    edges: int


def _piece(recorder: Recorder, part: Part, faces: Array) -> VolumeMesh:
    groups, members = edge_groups(faces)
    starts, ends = faces.ravel(), faces[:, [1, 2, 0]].ravel()
    corners = np.argsort(groups, kind="stable")
    firsts = np.flatnonzero(
        (np.diff(groups[corners], prepend=-1) != 0) | (np.arange(len(corners)) % _MOST_USES == 0)
    )
    edges = members[groups[corners[firsts]]]
    arrays = {
        "triangles": np.pad(faces, ((0, 0), (0, 1))),
        "edges": np.column_stack([starts[edges], ends[edges], firsts, np.append(firsts[1:], len(corners))]),
        "uses": corners // 3 << 1 | (starts != starts[members][groups])[corners],
    }
    buffers = {
        name: recorder.constant_buffer(a.astype(np.uint32), Buffers.STORAGE) for name, a in arrays.items()
    }
    return VolumeMesh(part, shader_inputs(**buffers), len(faces), len(edges))


def _wholly_clear(mesh: Mesh) -> Array:
    clear = np.zeros(len(mesh.faces), bool)
    if mesh.colors is not None:
        clear |= ~mesh.colors[mesh.faces, 3].any(axis=1)
    if mesh.face_colors is not None:
        clear |= mesh.face_colors[:, 3] == 0
    return clear


def volume_meshes(recorder: Recorder, mesh: Mesh, parts: list[Part], uses_alpha: bool) -> list[VolumeMesh]:
    def make() -> list[VolumeMesh]:
        mesh._require_arrays("a shadow volume", "positions", "colors")
        pieces, shown = [], ~(_wholly_clear(mesh) & uses_alpha)
        for part in parts:
            groups, members = weld(mesh.positions[part.selection.vertices])
            faces = members[groups][part.selection.indices(mesh)].astype(np.int32)
            faces = faces[(faces != faces[:, [1, 2, 0]]).all(axis=1) & shown[part.selection.primitives]]
            for first in range(0, len(faces), MOST_TRIANGLES):
                pieces.append(_piece(recorder, part, faces[first : first + MOST_TRIANGLES]))
        return pieces

    return recorder.assets.get(mesh, ("volumes", uses_alpha), make, (mesh._version, *parts))
