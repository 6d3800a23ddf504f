"""`add_many`, against as many instances that are added one by one."""

import pickle

import numpy as np
import pytest
import trimesh
from helpers import FRONT, matte, scene_of, sheet

import wgpu_shading as ws

SIZE = (96, 72)
RANDOM = np.random.default_rng(0)
STARTS, VECTORS, COLORS = RANDOM.uniform(-1, 1, (20, 3)), RANDOM.normal(size=(20, 3)), RANDOM.random((20, 4))


@pytest.mark.slow
@pytest.mark.parametrize("case", ["plain", "translucent", "traced", "capped", "edges"])
def test_copies_are_drawn_as_single_instances_are(device, case):
    transforms, colors = ws.shapes.along(STARTS, VECTORS), COLORS if case == "translucent" else COLORS[:, :3]
    transforms[::3, :, 0] *= -1
    mesh, many, single = ws.shapes.arrow(radius=0.1, head_radius=0.2), ws.Scene("white"), ws.Scene("white")
    many.add_many(mesh, transforms, matte(double_sided=False), colors=colors).rotation = (0, 30, 0)
    node = single.add_node(rotation=(0, 30, 0))
    for transform, color in zip(transforms, colors, strict=True):
        single.add(
            mesh,
            matte(color[:3], opacity=(*color, 1)[3], double_sided=False),
            transform=transform,
            parent=node,
        )
    renderer, pictures = ws.Renderer(device, tracing=ws.Tracing(16) if case == "traced" else None), []
    for scene in (pickle.loads(pickle.dumps(many)), single):
        scene.lights, scene.caps = ws.studio_lights(shadow=True), True
        scene.clip_planes = [((0, 0, 0.2), (0, 0, -1))] * (case == "capped")
        for instance in scene.instances:
            instance.edges = case == "edges"
        pictures.append(renderer.render(scene, size=SIZE).color.astype(int))
    assert (np.abs(pictures[0] - pictures[1]) > 3).mean() < 0.002 and pictures[0].std() > 20
    assert np.allclose(many.bounds, single.bounds)


def test_copies_are_picked_and_follow_their_changes_with_flow(renderer):
    scene = ws.Scene()
    cards = scene.add_many(
        sheet(0, 0.2), [(-0.5, 0, 0), (0.5, 0, 0)], ws.UnlitMaterial(1.0), colors=["red", "lime"]
    )
    before = renderer.render(scene, FRONT, size=(40, 40), outputs=("flow",))
    cards.transforms, cards.colors = [(-0.5, 0, 0), (0.5, 0.5, 0)], ["blue", "lime"]
    cards.position = (0.1, 0, 0)
    after = renderer.render(scene, FRONT, size=(40, 40), outputs=("flow",), previous=before)
    assert after.color[[20, 10], [12, 32], :3].tolist() == [[0, 0, 255], [0, 255, 0]]
    assert np.allclose(after.flow[[20, 10], [12, 32]], [(-2, 0), (-2, 10)], atol=0.01)
    hit = renderer.pick(scene, FRONT, (32, 10), size=(40, 40))
    assert hit.instance is cards and hit.copy == 1
    cards.colors, cards.transforms = None, np.zeros((0, 3))
    assert not renderer.render(scene, size=(40, 40)).color.any() and scene.bounds is None


@pytest.mark.parametrize(
    ("mesh", "volume"),
    [
        (ws.shapes.cone(2, 3, 400), 4 * np.pi),
        (ws.shapes.arrow(2, 0.1, 0.2, 0.25, 400), 8 * np.pi * (0.0075 + 0.01 / 3)),
    ],
)
def test_the_cone_and_the_arrow_are_closed_solids(mesh, volume):
    solid = trimesh.Trimesh(mesh.positions, mesh.faces)
    assert solid.is_watertight and solid.volume == pytest.approx(volume, rel=1e-3)
    assert (np.einsum("fci,fi->fc", mesh.normals[mesh.faces], mesh.face_normals) > 0.999).all()


def test_arrows_end_at_their_vectors_tips():
    transforms = ws.shapes.along([*STARTS, (1, 1, 1)], [*VECTORS, (0, 0, 0)])
    assert np.allclose((transforms @ (0, 1, 0, 1))[:, :3], [*(STARTS + VECTORS), (1, 1, 1)])
    assert np.allclose(np.linalg.det(transforms[:-1]), np.linalg.norm(VECTORS, axis=1) ** 3)


@pytest.mark.parametrize(
    ("transforms", "colors", "words"),
    [
        (np.eye(4), None, "N, 4, 4"),
        (np.ones((2, 4, 4)), None, "column vectors"),
        (STARTS, ["red"], "1 rows"),
        (np.zeros((10**6 + 1, 3)), None, "limit"),
    ],
)
def test_bad_copies_are_refused(transforms, colors, words):
    with pytest.raises(ws.ArgumentError, match=words):
        scene_of(sheet()).add_many(sheet(), transforms, colors=colors)


@pytest.mark.parametrize("caps", [True, ws.UnlitMaterial("red")], ids=["own", "given"])
def test_a_cap_is_picked_as_its_copy_and_flows_with_it(renderer, caps):
    scene, size = ws.Scene(), (40, 40)
    scene.clip_planes, scene.caps = [((0, 0, 0), (0, 0, -1))], caps
    # The first is behind the plane, and has no cap.
    boxes = scene.add_many(ws.shapes.box(0.4), [(0, -0.6, -1), (-0.5, 0, 0), (0.5, 0, 0)])
    before = renderer.render(scene, FRONT, size=size, outputs="flow", color=False)
    boxes.transforms = [(0.1, -0.6, -1), (-0.5, 0, 0), (0.5, 0.5, 0)]
    after = renderer.render(scene, FRONT, size=size, outputs=("flow", "face"), color=False, previous=before)
    x, y = [22, 10, 30], [32, 20, 10]
    hits = [renderer.pick(scene, FRONT, pixel, size=size) for pixel in zip(x, y, strict=True)]
    assert [hit.copy for hit in hits] == [0, 1, 2]
    assert [hit.face for hit in hits[1:]] == after.face[y, x][1:].tolist() == [-1, -1]
    assert np.allclose(after.flow[y, x], [(-2, 0), (0, 0), (0, 10)], atol=0.01)
