"""Shading does not depend on the rasteriser: a compute pass shades the points that Embree finds."""

from pathlib import Path

import numpy as np
import pytest
import wgpu
from helpers import radiance, scene_of
from reference.rays import Tracer, _intersect, camera_rays, rotation, unit

import wgpu_shading as ws
from wgpu_shading.gpu.caches import Kept
from wgpu_shading.gpu.device import context_of
from wgpu_shading.gpu.inputs import shader_inputs
from wgpu_shading.rendering.lighting.packing import Lighting
from wgpu_shading.rendering.lighting.terms import ALL_TERMS
from wgpu_shading.rendering.lighting.world_lights import world_lights
from wgpu_shading.rendering.memory import Memory
from wgpu_shading.rendering.shadows.shadows import Shadows
from wgpu_shading.rendering.view.fitting import fit_view

SIZE, CAMERA = (128, 96), ws.PerspectiveCamera((1, 2.5, 4), (0, 0, 0))


def found_by_embree(scene):
    """The pixels that are hit, and a `Hit` of shade_hits.wgsl for each."""
    tracer, (origins, directions) = Tracer(scene.instances), camera_rays(CAMERA, SIZE)
    hits = tracer.first_hits(origins, directions)
    records = np.zeros((len(hits.ray), 4, 4), np.float32)
    records[:, 0, :3], records[:, 3, :3] = hits.weights, -unit(directions[hits.ray])
    records.view(np.uint32)[:, 3, 3] = hits.face
    for column, offset in ((1, (0.51, 0.5)), (2, (0.5, 0.51))):
        beside = (rays[hits.ray] for rays in camera_rays(CAMERA, SIZE, offset))
        records[:, column, :3] = 100 * (_intersect(tracer.triangles[hits.face], *beside)[1] - hits.weights)
    return hits.ray, records


def shaded_in_compute(device, scene, hits):
    recorder, packed, _ = Memory(context_of(device)).begin_frame(None, scene)
    view = fit_view(Kept(), scene, CAMERA, packed, SIZE, 1, False)
    packed.upload(recorder, view.origin)
    (batch,) = packed.batches
    vertex = batch.vertex_features(material=True, lit=True)
    packed.pool.require(recorder, [(batch.geometry, vertex.streams)])
    (part,) = packed.pool.parts(batch.geometry)
    results = recorder.buffer("results", 16 * len(hits), wgpu.BufferUsage.STORAGE | wgpu.BufferUsage.COPY_SRC)
    inputs = shader_inputs(
        vertex,
        hits=recorder.upload("hits", hits),
        results=results,
        pool=part.page.readable(recorder),
        part=recorder.constant(part.record(batch.geometry)),
        placements=packed.instances.buffer,
        materials=packed.materials[batch.key.kind.model].buffer,
    )
    lights = world_lights(Kept(), scene.lights, view, packed, False)
    inputs |= packed.material_inputs(recorder, batch) | Shadows().inputs
    inputs |= Lighting(recorder, lights, view.origin).inputs() | ALL_TERMS
    shader = str(Path(__file__).with_name("shade_hits.wgsl"))
    recorder.compute("hits", [recorder.dispatch(shader, "shade", inputs, len(hits))])
    recorder.finish()
    return np.frombuffer(device.queue.read_buffer(results), np.float32).reshape(-1, 4)[:, :3]


@pytest.mark.slow
@pytest.mark.parametrize("transform", [np.eye(4), rotation((1, 0, 1), 30) @ np.diag([-1.2, 1.5, 1, 1])])
def test_a_compute_pass_shades_a_ray_casters_hits_as_the_rasteriser_does(device, renderer, transform):
    random = np.random.default_rng(0)
    material = ws.PBRMaterial(
        1,
        metallic=0.5,
        roughness=0.9,
        emissive=0.1,
        # Fine enough that the wrong mipmap level would be far off.
        base_color_texture=random.random((128, 128, 3)),
        metallic_roughness_texture=random.uniform(0.5, 1, (8, 8, 3)),
        normal_texture=random.uniform((0.3, 0.3, 0.9), (0.7, 0.7, 1), (16, 16, 3)),
        occlusion_texture=random.random((4, 4)),
        emissive_texture=random.random((4, 4, 3)),
    )
    lights = [
        ws.PointLight((2, 3, 2), intensity=9),
        ws.AreaLight((-2, 3, 0), (1, -1, 0), 2),
        ws.StudioLight(),
    ]
    lights += [ws.AmbientLight(0.1), ws.EnvironmentLight(0.3 * random.random((4, 8, 3)))]
    scene = scene_of(ws.shapes.torus(1, 0.5, 32, 16), material, lights, transform=transform)
    pixels, hits = found_by_embree(scene)
    rasterised = radiance(renderer, scene, CAMERA, SIZE).reshape(-1, 3)[pixels]
    errors = np.abs(shaded_in_compute(device, scene, hits) - rasterised).max(axis=1) / rasterised.mean()
    print(f"mean {errors.mean():.4f}, 99th percentile {np.percentile(errors, 99):.4f}")
    assert len(pixels) > 3000 and errors.mean() < 0.005 and np.percentile(errors, 99) < 0.04

    hits[:, 1:3] = 0
    assert np.abs(shaded_in_compute(device, scene, hits) - rasterised).mean() > 0.02 * rasterised.mean()
