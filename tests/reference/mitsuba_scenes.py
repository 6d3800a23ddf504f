"""Mitsuba's direct lighting of a unit sphere, and its pictures of whole scenes."""

import functools

import numpy as np

import wgpu_shading as ws

from .rays import unit

SIZE = (40, 40)
CAMERA = ws.PerspectiveCamera((0.6, 1.0, 3.6), (0, 0, 0), fov_y=34)


@functools.cache
def mitsuba():
    import mitsuba as mi

    mi.set_variant("scalar_rgb")
    return mi


def _emitter(light):
    mi = mitsuba()
    transform = mi.ScalarTransform4f()
    color = {"type": "rgb", "value": (light.color * light.intensity).tolist()}
    if isinstance(light, ws.PointLight):  # our unit makes a white surface 1 where Mitsuba's makes it 1/π
        return {
            "type": "point",
            "position": light.position.tolist(),
            "intensity": {"type": "rgb", "value": np.pi * light.intensity},
        }
    if isinstance(light, ws.AmbientLight):
        return {"type": "constant", "radiance": color}
    if isinstance(light, ws.AreaLight):
        placed = transform.look_at(
            light.position.tolist(), (light.position + light.direction).tolist(), [0, 1, 0]
        )
        return {
            "type": "rectangle",
            "to_world": placed.scale([*(light.size / 2), 1]),
            "emitter": {"type": "area", "radiance": color},
        }
    # Mitsuba has −Z at the image's edge, where we have it at the centre.
    bitmap = mi.Bitmap(np.maximum(light.image[..., :3], 0))
    return {"type": "envmap", "bitmap": bitmap, "to_world": transform.rotate([0, 1, 0], light.rotation + 180)}


def sphere_picture(roughness, light, samples):
    """A white GGX metal, or with `roughness=None` a white matte surface."""
    mi = mitsuba()
    metal = {
        "type": "roughconductor",
        "material": "none",
        "distribution": "ggx",
        "alpha": (roughness or 1) ** 2,
    }
    sensor = {
        "type": "perspective",
        "fov": CAMERA.fov_y,
        "to_world": mi.ScalarTransform4f().look_at(CAMERA.position.tolist(), [0, 0, 0], [0, 1, 0]),
        "film": {"type": "hdrfilm", "width": SIZE[0], "height": SIZE[1], "rfilter": {"type": "box"}},
        "sampler": {"type": "multijitter", "sample_count": samples},
    }
    sphere = {
        "type": "sphere",
        "bsdf": {"type": "diffuse", "reflectance": 1.0} if roughness is None else metal,
    }
    scene = {
        "type": "scene",
        "integrator": {"type": "direct"},
        "sensor": sensor,
        "sphere": sphere,
        "light": _emitter(light),
    }
    return np.array(mi.render(mi.load_dict(scene)))[..., :3]


def error_against_mitsuba(renderer, roughness, light, samples=529):
    """Mean error over mean brightness, on the sphere. Both pictures average over each pixel's area."""
    scene = ws.Scene()
    scene.add(
        ws.shapes.sphere(segments=192),
        ws.PhongMaterial(1.0, 0) if roughness is None else ws.PBRMaterial(1.0, 1, roughness),
    )
    scene.lights.append(light)
    fine = renderer.render(scene, CAMERA, size=(6 * SIZE[0], 6 * SIZE[1]), outputs=["linear"]).linear
    ours = fine.reshape(SIZE[1], 6, SIZE[0], 6, 4).mean(axis=(1, 3))
    on_sphere = ours[..., 3] == 1
    theirs = sphere_picture(roughness, light, samples)[on_sphere]
    return np.abs(ours[on_sphere, :3] - theirs).mean() / theirs.mean()


def _bsdf(material, name):
    """Matte, white GGX metal or clear glass. Glass named "within 1.33" is in water."""
    if not isinstance(material, ws.PBRMaterial):
        bsdf = {"type": "diffuse", "reflectance": {"type": "rgb", "value": material.diffuse.tolist()}}
        if (texture := material.diffuse_texture) is not None:
            to_uv = mitsuba().ScalarTransform3f(np.vstack([texture.transform, (0, 0, 1)]).tolist())
            image = mitsuba().Bitmap(np.float32(texture.image[..., :3] * material.diffuse))
            bsdf["reflectance"] = {
                "type": "bitmap",
                "bitmap": image,
                "raw": True,
                "filter_type": "nearest",
                "to_uv": to_uv,
            }
    elif material.transmission:
        return {
            "type": "dielectric",
            "int_ior": material.ior,
            "ext_ior": float(name[7:]) if name.startswith("within ") else 1.0,
        }
    elif alpha := material.roughness**2:
        bsdf = {"type": "roughconductor", "material": "none", "distribution": "ggx", "alpha": alpha}
    else:
        bsdf = {"type": "conductor", "material": "none"}
    return {"type": "twosided", "bsdf": bsdf}


def _shape(instance):
    mi, mesh, material = mitsuba(), instance.mesh, instance.material
    properties = mi.Properties()
    properties["bsdf"] = mi.load_dict(_bsdf(material, instance.name or ""))
    if material.emissive.any():
        radiance = {"type": "rgb", "value": material.emissive.tolist()}
        properties["emitter"] = mi.load_dict({"type": "area", "radiance": radiance})
    shape = mi.Mesh(
        "mesh",
        len(mesh.positions),
        len(mesh.faces),
        properties,
        has_vertex_normals=True,
        has_vertex_texcoords=mesh.uvs is not None,
    )
    buffers, matrix = mi.traverse(shape), instance.transform
    buffers["vertex_positions"] = np.float32(mesh.positions @ matrix[:3, :3].T + matrix[:3, 3]).ravel()
    if mesh.uvs is not None:
        buffers["vertex_texcoords"] = np.float32(mesh.uvs).ravel()
    buffers["faces"] = np.uint32(mesh.faces).ravel()
    buffers.update()
    buffers["vertex_normals"] = np.float32(unit(mesh.normals @ np.linalg.inv(matrix[:3, :3]))).ravel()
    buffers.update()
    return shape


def converted(scene, camera, size, bounces=None):
    """For Mitsuba's direct lighting, with its lights hidden from the camera as ours are; or for its paths."""
    mi = mitsuba()
    sensor = {
        "type": "perspective",
        "fov": camera.fov_y,
        "fov_axis": "y",
        "to_world": mi.ScalarTransform4f().look_at(
            camera.position.tolist(), camera.target.tolist(), [0, 1, 0]
        ),
        "film": {"type": "hdrfilm", "width": size[0], "height": size[1], "rfilter": {"type": "box"}},
        "sampler": {"type": "multijitter"},
    }
    parts = [*map(_shape, scene.instances), *map(_emitter, scene.lights)]
    direct = {"type": "direct", "hide_emitters": True}
    integrator = direct if bounces is None else {"type": "path", "max_depth": bounces + 2}
    fixed = {"type": "scene", "integrator": integrator, "sensor": sensor}
    return mi.load_dict(fixed | {f"part{n}": part for n, part in enumerate(parts)})


def mitsuba_picture(converted_scene, samples, seed=0):
    return np.array(mitsuba().render(converted_scene, spp=samples, seed=seed))[..., :3]
