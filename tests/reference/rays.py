"""Camera rays and ray casting."""

from typing import NamedTuple

import numpy as np

import wgpu_shading as ws


def unit(v):
    v = np.asarray(v, float)
    return v / np.linalg.norm(v, axis=-1, keepdims=True)


def dot(a, b):
    return (a * b).sum(axis=-1)


def rotation(axis, degrees):
    k, angle = np.cross(np.eye(3), unit(axis)), np.radians(degrees)
    matrix = np.eye(4)
    matrix[:3, :3] += np.sin(angle) * k + (1 - np.cos(angle)) * k @ k
    return matrix


def camera_rays(camera, size, offset=(0.5, 0.5)):
    """Origins, and directions that advance one unit along the view axis, as (H·W, 3)."""
    x, y = np.meshgrid(np.arange(size[0]) + offset[0], np.arange(size[1]) + offset[1])
    x, y = x.reshape(-1, 1), y.reshape(-1, 1)
    if isinstance(camera, ws.OpenCVCamera):
        directions = np.hstack([x - 0.5, y - 0.5, np.ones_like(x)]) @ np.linalg.inv(camera.K).T @ camera.R
        return np.broadcast_to(-camera.t @ camera.R, directions.shape), directions
    forward = unit(camera.target - camera.position)
    right = unit(np.cross(forward, camera.up))
    across = ((2 * x - size[0]) * right + (size[1] - 2 * y) * np.cross(right, forward)) / size[1]
    if isinstance(camera, ws.OrthographicCamera):
        return camera.position + across * camera.height / 2, np.broadcast_to(forward, across.shape)
    return np.broadcast_to(camera.position, across.shape), forward + across * np.tan(
        np.radians(camera.fov_y) / 2
    )


def world_triangles(instance):
    matrix = instance.transform
    return (instance.mesh.positions @ matrix[:3, :3].T + matrix[:3, 3])[instance.mesh.faces]


class Hits(NamedTuple):
    ray: np.ndarray
    face: np.ndarray
    depth: np.ndarray
    weights: np.ndarray


def _intersect(triangles, origins, directions):
    """Möller-Trumbore; the arguments broadcast."""
    a, b, c = (triangles[..., i, :] for i in range(3))
    p, s = np.cross(directions, c - a), origins - a
    q = np.cross(s, b - a)
    with np.errstate(all="ignore"):
        scale = 1 / dot(b - a, p)
        u, v = dot(s, p) * scale, dot(directions, q) * scale
        return dot(c - a, q) * scale, np.stack([1 - u - v, u, v], axis=-1)


def all_hits(triangles, origins, directions, margin=0.0):
    """Every crossing of every ray, by brute force, and near misses within `margin`."""
    found = []
    for face, triangle in enumerate(triangles):
        depth, weights = _intersect(triangle, origins, directions)
        (rays,) = np.nonzero((weights >= -margin).all(axis=1) & (depth > 0))
        found.append((rays, np.full(len(rays), face), depth[rays], weights[rays]))
    return Hits(*map(np.concatenate, zip(*found, strict=True)))


class Tracer:
    """Embree finds the triangle; the hit is then worked out in float64."""

    def __init__(self, instances):
        from embreex import mesh_construction, rtcore_scene

        each = [world_triangles(instance) for instance in instances]
        self.triangles = np.concatenate(each)
        self.ids = np.repeat([instance.id for instance in instances], [len(t) for t in each])
        self.normals = unit(np.cross(*(self.triangles[:, i] - self.triangles[:, 0] for i in (1, 2))) + 1e-300)
        self._centre = np.median(self.triangles.reshape(-1, 3), axis=0)
        self._scene = rtcore_scene.EmbreeScene(robust=True)
        mesh_construction.TriangleMesh(self._scene, (self.triangles - self._centre).astype(np.float32))

    def first_hits(self, origins, directions):
        directions = np.broadcast_to(directions, origins.shape)
        faces = self._scene.run(
            (origins - self._centre).astype(np.float32), unit(directions).astype(np.float32)
        )
        (rays,) = np.nonzero(faces >= 0)
        return Hits(
            rays, faces[rays], *_intersect(self.triangles[faces[rays]], origins[rays], directions[rays])
        )

    def blocked(self, origins, offsets, reach=1.0):
        hits = self.first_hits(origins, offsets)
        result = np.zeros(len(origins), bool)
        result[hits.ray] = hits.depth < reach
        return result


def interior(labels):
    """The pixels whose eight neighbours have the same label."""
    padded = np.pad(labels, 1, mode="edge")
    height, width = labels.shape
    return np.all(
        [padded[y : y + height, x : x + width] == labels for y in range(3) for x in range(3)], axis=0
    )
