"""The arrays of a `trimesh.Trimesh`, as arguments of `Mesh`."""

from typing import Any

import numpy as np

from ..errors import ArgumentError


def trimesh_arrays(mesh: Any) -> dict[str, Any]:
    """The vertices keep their order. Normals come along if trimesh holds any."""
    import trimesh

    if not isinstance(mesh, trimesh.Trimesh):
        raise ArgumentError(f"mesh must be a trimesh.Trimesh, not {type(mesh).__name__}")
    visual: Any = mesh.visual
    # Reading `vertex_normals` would compute them, smooth across every edge.
    arrays = {"normals": mesh.vertex_normals} if "vertex_normals" in mesh._cache else {}
    if visual.kind == "vertex":
        arrays["colors"] = visual.vertex_colors
    elif visual.kind == "face":
        arrays["face_colors"] = visual.face_colors
    elif isinstance(visual, trimesh.visual.TextureVisuals):
        if visual.uv is not None and len(visual.uv):
            arrays["uvs"] = np.asarray(visual.uv)[:, :2] * (1, -1) + (0, 1)  # its v runs upward
        if (colors := visual.vertex_attributes.data.get("color")) is not None:  # glTF's, which are linear
            arrays["colors"] = colors / (np.iinfo(colors.dtype).max if colors.dtype.kind == "u" else 1)
    return {
        "positions": np.reshape(mesh.vertices, (-1, 3)),
        "faces": np.reshape(mesh.faces, (-1, 3)),
        **arrays,
    }
