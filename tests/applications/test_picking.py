"""`Renderer.pick`, against Embree and against the frame's own outputs."""

import numpy as np
import pytest
from helpers import FRONT, scene_of, sheet, skinned, still_life
from reference.rays import Tracer, camera_rays, interior

import wgpu_shading as ws

SIZE = (96, 64)
NAMES = ("ids", "face", "barycentric", "position", "normal", "uv", "depth")


def some_pixels(mask, count=25):
    return np.random.default_rng(0).permutation(np.argwhere(mask))[:count, ::-1].tolist()


@pytest.mark.parametrize("parallel", [False, True])
def test_picks_agree_with_a_ray_caster(smooth_renderer, parallel):
    scene, camera = still_life()
    scene.add(ws.shapes.sphere(0.5, 200), position=(0.9, 0.5, 0.9))  # which is culled in chunks
    camera = ws.OrthographicCamera(camera.position, camera.target, height=3.5) if parallel else camera
    tracer, (origins, directions) = Tracer(scene.instances), camera_rays(camera, SIZE)
    hits, seen = tracer.first_hits(origins, directions), set()
    clear = np.flatnonzero((hits.weights.min(axis=1) > 0.05) & (tracer.ids[hits.face] > 1))
    for index in np.random.default_rng(1).choice(clear, 60):
        ray, face = hits.ray[index], hits.face[index]
        hit = smooth_renderer.pick(scene, camera, (ray % SIZE[0], ray // SIZE[0]), size=SIZE)
        seen.add(hit.instance.id)
        assert hit.instance.id == tracer.ids[face] and hit.face == face - np.searchsorted(
            tracer.ids, hit.instance.id
        )
        assert np.allclose(hit.barycentric, hits.weights[index], atol=0.04)
        assert np.allclose(hit.position, origins[ray] + hits.depth[index] * directions[ray], atol=2e-3)
        assert abs(hit.depth - hits.depth[index]) < 2e-3 and abs(hit.normal @ tracer.normals[face]) > 0.97
    assert seen == {2, 3, 4, 5} and smooth_renderer.pick(scene, camera, (0, 0), size=SIZE) is None


@pytest.mark.slow
@pytest.mark.parametrize("case", ["clipped", "posed", "points and lines", "glass", "distorted"])
def test_a_pick_is_what_the_outputs_show(renderer, tmp_path, case):
    scene, camera = still_life()
    if case == "clipped":
        scene.clip_planes = [((0, 0.6, 0), (0, -1, -0.3))]
    elif case == "posed":
        scene = skinned(tmp_path, ws.shapes.torus(segments=96, sides=32))
        scene.find("joint").rotation = (50, 0, 0)
    elif case == "points and lines":
        spots = np.random.default_rng(2).uniform(-1.5, 1.5, (3000, 3))
        scene = scene_of(ws.Points(spots, size=4))
        scene.add(ws.Lines(2 * spots[:40], np.arange(40).reshape(-1, 2), width=6))
    elif case == "glass":
        scene.instances[1].material = ws.PBRMaterial(1.0, transmission=1, thickness=0.5)
    else:
        used = camera.matrices(scene, SIZE)
        camera = ws.OpenCVCamera(used.K, used.R, used.t, distortion=(-0.2, 0.05, 0.01, 0))
    frame = renderer.render(scene, camera, size=SIZE, outputs=NAMES, color=False)
    inside = interior(frame.face) if case == "points and lines" else frame.barycentric.min(axis=2) > 0.05
    pixels = some_pixels(inside & (frame.ids > (case not in ("posed", "points and lines"))))
    assert len(pixels) == 25
    for x, y in pixels:
        hit = renderer.pick(scene, camera, (x + 0.9, y), size=SIZE)
        assert (hit.instance.id, hit.face) == (frame.ids[y, x], frame.face[y, x])
        for name in NAMES[3:]:
            assert np.allclose(getattr(hit, name), getattr(frame, name)[y, x], atol=5e-3), name


def test_a_pick_follows_changes_and_tells_instances_with_one_id_apart(renderer):
    scene = ws.Scene()
    gone, left, right = (scene.add(sheet(0, 0.4), position=(x, 0, 0)) for x in (0, -0.5, 0.5))
    scene.remove(gone)
    left.id = right.id
    assert [renderer.pick(scene, FRONT, (x, 16), size=(32, 32)).instance for x in (8, 24)] == [left, right]
    left.position = (0.5, 0, 1)
    assert renderer.pick(scene, FRONT, (8, 16), size=(32, 32)) is None
    assert renderer.pick(scene, FRONT, (24, 16), size=(32, 32)).instance is left
    right.on_top = True
    assert renderer.pick(scene, FRONT, (24, 16), size=(32, 32)).instance is right
    assert renderer.pick(ws.Scene(), None, (0, 0)) is None


@pytest.mark.parametrize("pixel", [(-1, 0), (32, 0), (0, np.nan), (1, 2, 3), "middle"])
def test_a_pixel_outside_the_picture_is_refused(renderer, pixel):
    with pytest.raises(ws.ArgumentError, match="pixel"):
        renderer.pick(scene_of(sheet()), FRONT, pixel, size=(32, 32))


def test_behind_a_lens_a_pick_agrees_with_the_outputs_along_an_edge(renderer):
    scene, size = scene_of(sheet(0, 0.8), rotation=(20, 30, 25)), (24, 24)
    intrinsics = [[30, 0, 11.5], [0, 30, 11.5], [0, 0, 1]]
    camera = ws.OpenCVCamera(intrinsics, np.eye(3), (0, 0, 3), distortion=(-0.2, 0.05, 0.01, 0))
    frame = renderer.render(scene, camera, size=size, outputs=("ids", "face", "position"), color=False)
    edge = np.argwhere(np.hypot(*np.gradient(frame.ids.astype(float))) > 0)
    assert len(edge) > 60
    for y, x in edge:
        hit = renderer.pick(scene, camera, (x, y), size=size)
        assert (hit.face if hit else -1) == frame.face[y, x]
        assert hit is None or np.allclose(hit.position, frame.position[y, x], atol=5e-3)
