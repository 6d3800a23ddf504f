"""Whole pictures by ray casting."""

import numpy as np

from .formulas import shade
from .rays import Tracer, all_hits, camera_rays, dot, unit, world_triangles

# WebGPU's four sample positions.
SAMPLES = ((0.375, 0.125), (0.875, 0.375), (0.125, 0.625), (0.625, 0.875))


def _shade_hits(instance, material, lights, eye, hits, side):
    mesh, matrix = instance.mesh, instance.transform[:3, :3]
    corners = world_triangles(instance)[hits.face]
    faces, weights = mesh.faces[hits.face], hits.weights[..., None]
    normals = side[:, None] * unit(mesh.normals @ np.linalg.inv(matrix))[faces]
    tints = np.ones(corners.shape) if mesh.colors is None else mesh.colors[faces][..., :3].astype(float)
    if mesh.face_colors is not None:
        tints = tints * mesh.face_colors[hits.face, None, :3]
    tangents = (
        corners * 0 + (0.3, 0.5, 0.8)
        if mesh.tangents is None
        else unit(mesh.tangents[:, :3] @ matrix.T)[faces]
    )
    if instance.shading == "gouraud":
        each = [
            shade(material, lights, corners[:, i], normals[:, i], eye, tints[:, i], tangents[:, i])
            for i in range(3)
        ]
        return (np.stack(each, axis=1) * weights).sum(axis=1)
    tangent = (tangents * weights).sum(axis=1)
    if instance.shading == "flat":
        normal = side * unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
        return shade(
            material,
            lights,
            corners.mean(axis=1),
            normal * np.sign(np.linalg.det(matrix)),
            eye,
            tints.mean(axis=1),
            tangent,
        )
    point, normal, tint = ((values * weights).sum(axis=1) for values in (corners, normals, tints))
    return shade(material, lights, point, unit(normal), eye, tint, tangent)


def _layer(scene, instance, hits, origins, directions):
    """Colour and alpha of each hit."""
    corners = world_triangles(instance)[hits.face]
    outward = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) * np.linalg.det(
        instance.transform
    )
    front = (dot(outward, directions[hits.ray]) < 0)[:, None]
    material, side = instance.material, np.where(front, 1.0, -1.0)
    back = material.back or material
    eye = origins[hits.ray]
    color = np.where(
        front, *(_shade_hits(instance, m, scene.lights, eye, hits, side) for m in (material, back))
    )
    alpha = np.where(front, material.opacity, back.opacity * (material.double_sided or back is not material))
    if instance.mesh.colors is not None:
        alpha = alpha * dot(instance.mesh.colors[instance.mesh.faces[hits.face], 3], hits.weights)[:, None]
    if (fog := scene.fog) is not None:
        d = (hits.depth * np.linalg.norm(directions[hits.ray], axis=1))[:, None]
        kept = {
            "linear": (fog.end - d) / (fog.end - fog.start),
            "exp": np.exp(-fog.density * d),
            "exp2": np.exp(-((fog.density * d) ** 2)),
        }
        color = fog.color + (color - fog.color) * np.clip(kept[fog.mode], 0, 1)
    return color, alpha


def opaque_picture(scene, camera, size):
    """Radiance, and the pixels that are clear of triangles' edges and of the silhouette."""
    origins, directions = camera_rays(camera, size)
    tracer = Tracer(scene.instances)
    hits = tracer.first_hits(origins, directions)
    picture, clear = np.zeros((len(origins), 3)), np.zeros(len(origins), bool)
    for instance in scene.instances:
        own = type(hits)(*(column[tracer.ids[hits.face] == instance.id] for column in hits))
        own = own._replace(face=own.face - np.flatnonzero(tracer.ids == instance.id)[0])
        picture[own.ray] = _layer(scene, instance, own, origins, directions)[0]
    facing = np.abs(dot(tracer.normals[hits.face], unit(directions[hits.ray])))
    clear[hits.ray] = (hits.weights.min(axis=1) > 0.01) & (facing > 0.35)
    return picture.reshape(size[1], size[0], 3), clear.reshape(size[::-1])


def layered_picture(scene, camera, size, offset=(0.5, 0.5)):
    """Every hit sorted and composited: premultiplied RGBA, the layer count, and the pixels clear of edges."""
    origins, directions = camera_rays(camera, size, offset)
    columns, clear = [], np.ones(len(origins), bool)
    for instance in scene.instances:
        hits = all_hits(world_triangles(instance), origins, directions, margin=0.003)
        least = hits.weights.min(axis=1)
        clear[hits.ray[least < 0.003]] = False
        hits = type(hits)(*(column[least >= 0] for column in hits))
        color, alpha = _layer(scene, instance, hits, origins, directions)
        # Where a smooth normal faces away from the viewer, the formulas have no value.
        clear[hits.ray[np.isnan(color).any(axis=1)]] = False
        columns.append((hits.ray, hits.depth, np.nan_to_num(color), alpha))
    rays, depths, colors, alphas = map(np.concatenate, zip(*columns, strict=True))
    order = np.lexsort((-depths, rays))
    rays, depths, colors, alphas = rays[order], depths[order], colors[order], alphas[order]
    clear[rays[1:][(np.diff(rays) == 0) & (np.abs(np.diff(depths)) < 1e-4 * depths[1:])]] = False
    picture = np.zeros((len(origins), 4))
    if scene.background is not None:
        picture[:] = np.append(scene.background[:3], 1) * scene.background[3]
    rank = np.arange(len(rays)) - np.searchsorted(rays, rays)
    for step in range(rank.max() + 1):
        at, alpha = rays[rank == step], alphas[rank == step]
        picture[at] = np.hstack([colors[rank == step] * alpha, alpha]) + (1 - alpha) * picture[at]
    shape = size[::-1]
    return (
        picture.reshape(*shape, 4),
        np.bincount(rays, minlength=len(origins)).reshape(shape),
        clear.reshape(shape),
    )
