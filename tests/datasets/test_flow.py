"""Optical flow, against the projection of where a ray caster's points were."""

import pickle

import cv2
import numpy as np
import pytest
from helpers import FRONT, scene_of, sheet, skinned
from reference.rays import Tracer, camera_rays, rotation, world_triangles

import wgpu_shading as ws
from wgpu_shading.cli import main

SIZE, K = (120, 90), np.array([[130, 0, 57], [0, 125, 47], [0, 0, 1.0]])


def camera_at(degrees, **options):
    return ws.OpenCVCamera(K, rotation((0.2, 1, 0.1), degrees)[:3, :3], (0.1, 0, 4), **options)


def error_of_flow(renderer, scene, change, before, now):
    """The worst, in pixels, and the greatest flow."""
    then = np.concatenate([world_triangles(each) for each in scene.instances])
    first = renderer.render(scene, before, size=SIZE, outputs="flow")
    change()
    flow = renderer.render(scene, now, size=SIZE, outputs="flow", previous=first).flow
    hits = Tracer(scene.instances).first_hits(*camera_rays(now, SIZE))
    clear = hits.weights.min(axis=1) > 0.02
    points = np.einsum("ni,nij->nj", hits.weights, then[hits.face])[clear]
    were = cv2.projectPoints(points, cv2.Rodrigues(before.R)[0], before.t, K, before.distortion)[0][:, 0]
    y, x = np.divmod(hits.ray[clear], SIZE[0])
    assert not first.flow.any() and len(x) > 500
    return np.abs(np.column_stack([x, y]) + flow[y, x] - were).max(), np.abs(flow).max()


@pytest.mark.parametrize("traced", [False, True], ids=["rasterised", "traced"])
@pytest.mark.parametrize("moving", ["camera", "objects", "vertices", "camera objects vertices"])
def test_flow_leads_to_where_each_point_was(device, moving, traced):
    scene, torus = ws.Scene(), ws.shapes.torus()
    ring, cube = scene.add(torus, transform=rotation((1, 0, 0), 60)), scene.add(ws.shapes.box(0.7))
    scene.add(sheet(1.0, 1.2))

    def change():
        if "objects" in moving:
            cube.transform = rotation((1, 1, 0), 20) @ np.diag([1.2, 1, 0.8, 1])
            ring.position = (0.2, 0.1, -0.3)
        if "vertices" in moving:
            torus.positions = torus.positions + 0.1 * np.sin(3 * torus.positions[:, ::-1])

    renderer = ws.Renderer(device, tracing=ws.Tracing(1) if traced else None)
    error, most = error_of_flow(renderer, scene, change, camera_at(8 * ("camera" in moving)), camera_at(0))
    assert error < 0.05 and most > 2


def test_flow_follows_a_skin_back_to_a_camera_with_distortion(renderer, tmp_path):
    scene = skinned(tmp_path, ws.shapes.sphere(0.9, 24))

    def change():
        scene.find("joint").transform = rotation((0, 1, 1), 15)

    before = camera_at(3, distortion=(-0.2, 0.05, 0.002, 0.001))
    error, most = error_of_flow(renderer, scene, change, before, camera_at(0))
    assert error < 0.05 and most > 5


def test_instances_may_come_and_go_between_frames(renderer):
    scene = ws.Scene()
    gone, stays = (scene.add(sheet(half=0.2), position=(x, 0, 0)) for x in (-0.6, 0))
    first = pickle.loads(pickle.dumps(renderer.render(scene, FRONT, size=(20, 20), outputs="flow")))
    scene.remove(gone)
    stays.position = (0, 0.3, 0)
    scene.add(sheet(half=0.2), position=(0.6, 0, 0))
    flow = renderer.render(scene, FRONT, size=(20, 20), outputs="flow", color=False, previous=first).flow
    assert np.allclose(flow[[7, 10, 10], [10, 16, 4]], [(0, 3), (0, 0), (0, 0)], atol=1e-3)


def test_what_was_behind_the_camera_has_no_flow(renderer):
    scene = scene_of(sheet())
    first = renderer.render(scene, ws.PerspectiveCamera((0, 0, 3), (0, 0, 9)), size=(8, 8), outputs="flow")
    assert np.isnan(renderer.render(scene, FRONT, size=(8, 8), outputs="flow", previous=first).flow).all()


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ({"outputs": "flow", "size": (8, 9)}, {"outputs": "flow"}, "previous is 8×9, but this frame is 8×8"),
        ({}, {"outputs": "flow"}, "both frames"),
        ({"outputs": "flow"}, {}, "both frames"),
    ],
)
def test_an_unfit_previous_frame_is_refused(renderer, first, second, message):
    scene = scene_of(sheet())
    previous = renderer.render(scene, **{"size": (8, 8)} | first)
    with pytest.raises(ws.ArgumentError, match=message):
        renderer.render(scene, size=(8, 8), previous=previous, **second)


def test_the_command_and_a_batch_write_every_output_alike(tmp_path, monkeypatch):
    import trimesh

    monkeypatch.chdir(tmp_path)
    trimesh.creation.box().export("box.ply")
    names = ["labels", "position", "uv", "albedo", "face", "barycentric", "flow"]
    options = ["box.ply", "--size", "40x30", "--turntable", "12", "--outputs", ",".join(names)]
    assert main(["render", *options, "-o", "box.png"]) == 0
    assert main(["batch", *options, "-o", "batch", "--workers", "1"]) == 0
    for name in names:
        ours, theirs = (
            [np.load(p) for p in sorted(at.glob(f"*.{name}.npy"))] for at in (tmp_path, tmp_path / "batch")
        )
        assert len(ours) == 12 and np.array_equal(ours, theirs)
        assert len(list(tmp_path.glob(f"*.{name}.png"))) == 12
    assert not ours[0].any() and all(np.abs(flow).max() > 2 for flow in ours[1:])


@pytest.mark.parametrize(("order", "expected"), [([0, 1, 2, 3], (-3, 0)), ([2, 3, 1, 0], (-1, 0))])
def test_a_swapped_mesh_is_a_deformation_only_if_it_has_the_same_faces(renderer, order, expected):
    scene, options = scene_of(old := sheet()), {"size": (8, 8), "outputs": "flow", "color": False}
    first = renderer.render(scene, FRONT, **options)
    (instance,) = scene.instances
    instance.mesh = ws.Mesh(old.positions[order] + np.array([0.5, 0, 0]), np.argsort(order)[old.faces])
    instance.position = (0.25, 0, 0)
    flow = renderer.render(scene, FRONT, previous=first, **options).flow
    assert np.allclose(flow[1:-1, 4:], expected, atol=0.01)
