"""A change shows in the next frame, costs little, and leaks nothing."""

import gc
import pickle

import numpy as np
import psutil
import pytest
from helpers import FRONT, matte, radiance, scene_of, sheet
from hypothesis import given
from hypothesis import strategies as st

import wgpu_shading as ws
from wgpu_shading.gpu.recorder import Recorder

EDITS = {
    "move": lambda s, i, r: setattr(i, "position", r.uniform(-1, 1, 3)),
    "mirror": lambda s, i, r: setattr(i, "transform", i.transform @ np.diag([-1, 1, 1, 1])),
    "hide": lambda s, i, r: setattr(i, "visible", not i.visible),
    "remove": lambda s, i, r: s.remove(i) if len(s.instances) > 1 else None,
    "add": lambda s, i, r: s.add(i.mesh, matte(r.random(3)), position=r.uniform(-1, 1, 3)),
    "share": lambda s, i, r: setattr(i, "material", s.instances[0].material),
    "recolour": lambda s, i, r: setattr(i.material, "diffuse", r.random(3)),
    "opacity": lambda s, i, r: setattr(i.material, "opacity", r.choice([0.3, 0.6, 1])),
    "sides": lambda s, i, r: setattr(i.material, "double_sided", not i.material.double_sided),
    "reshape": lambda s, i, r: setattr(i.mesh, "positions", i.mesh.positions * r.uniform(0.7, 1.4, 3)),
    "casts": lambda s, i, r: setattr(i, "casts_shadow", not i.casts_shadow),
    "light": lambda s, i, r: setattr(s.lights[0], "direction", (*r.uniform(-1, 1, 2), -1)),
    "dim": lambda s, i, r: setattr(s.lights[0], "intensity", r.random()),
    "background": lambda s, i, r: setattr(s, "background", r.random(3)),
    "camera": lambda s, i, r: setattr(s.camera, "position", (*r.uniform(-2, 2, 2), 5)),
}


@pytest.mark.slow
@given(st.lists(st.sampled_from(sorted(EDITS)), min_size=2, max_size=6), st.integers(0, 99))
def test_any_edits_give_the_picture_of_a_fresh_renderer(renderer, edits, seed):
    random = np.random.default_rng(seed)
    scene = scene_of(
        sheet(-1.5, 3), matte(0.8), [ws.DirectionalLight((0.3, -0.4, -1), shadow=ws.ShadowMap(128))]
    )
    scene.camera, box = ws.PerspectiveCamera((0, 0, 5), (0, 0, 0)), ws.shapes.box(0.8)
    for _ in range(3):
        scene.add(box, matte(random.random(3)), position=random.uniform(-1, 1, 3))
    for edit in edits:
        renderer.render(scene, size=(40, 40))
        EDITS[edit](scene, scene.instances[random.integers(len(scene.instances))], random)
    fresh = ws.Renderer(renderer.device, samples=1).render(pickle.loads(pickle.dumps(scene)), size=(40, 40))
    assert np.abs(renderer.render(scene, size=(40, 40)).color - fresh.color.astype(int)).max() <= 1


def test_assignments_show_in_the_next_frame(renderer):
    picture = ws.Texture(np.full((1, 1), 0.5))
    scene = scene_of(sheet(), matte(diffuse_texture=picture), [ws.DirectionalLight((0, 0, -1))])
    (instance,), values = scene.instances, []
    for change in (
        lambda: None,
        lambda: setattr(picture, "image", np.full((1, 1), 0.25)),
        lambda: setattr(instance.mesh, "colors", np.full((4, 3), 0.5)),
        lambda: setattr(instance.mesh, "normals", [(0.6, 0, 0.8)] * 4),
        lambda: setattr(instance, "shading", "flat"),
        lambda: scene.lights.append(ws.AmbientLight()),
        lambda: setattr(instance, "material", ws.UnlitMaterial(0.6)),
    ):
        change()
        values.append(radiance(renderer, scene)[16, 16, 0])
    np.testing.assert_allclose(values, [0.5, 0.25, 0.125, 0.1, 0.125, 0.25, 0.3], rtol=2e-3)


def test_arrays_may_disagree_between_assignments_but_not_in_a_frame(renderer):
    scene = scene_of(sheet(uvs=None), ws.UnlitMaterial())
    mesh = scene.instances[0].mesh
    whole = renderer.render(scene, FRONT, size=(8, 8)).color[..., 3].sum()
    mesh.positions = mesh.positions[:3]
    with pytest.raises(ws.ShadingError, match="index 3, out of range"):
        renderer.render(scene, FRONT, size=(8, 8))
    mesh.faces = [(0, 1, 2)]
    assert renderer.render(scene, FRONT, size=(8, 8)).color[..., 3].sum() / whole == pytest.approx(
        0.5, abs=0.07
    )


def test_a_crowd_is_one_draw_and_a_move_uploads_one_row(renderer, monkeypatch):
    scene, box = ws.Scene(), ws.shapes.box(0.01)
    for position in np.random.default_rng(0).uniform(-1, 1, (2000, 3)):
        scene.add(box, matte(np.abs(position)), position=position)
    renderer.render(scene, FRONT, size=(8, 8))
    written, write = [], Recorder.write
    monkeypatch.setattr(
        Recorder,
        "write",
        lambda self, *arguments: (written.append(arguments[2].nbytes), write(self, *arguments)),
    )
    scene.instances[700].position = (0, 0, 0)
    renderer.render(scene, FRONT, size=(8, 8))
    assert renderer.stats.draw_calls == 1 and 80 in written and sum(written) < 1000


def test_many_different_meshes_are_all_drawn_and_can_move(renderer):
    scene = ws.Scene()
    cells = [(x, y) for y in range(8) for x in range(8)]
    for x, y in cells:
        scene.add(
            sheet(half=0.125), ws.UnlitMaterial((x / 8, y / 8, 0)), position=(x / 4 - 0.875, 0.875 - y / 4, 0)
        )
    expected = np.reshape(cells, (8, 8, 2)) / 8
    np.testing.assert_allclose(radiance(renderer, scene, size=(8, 8))[..., :2], expected)
    for instance in scene.instances:
        instance.position = instance.position * (-1, 1, 1)
    np.testing.assert_allclose(radiance(renderer, scene, size=(8, 8))[..., :2], expected[:, ::-1])


def test_what_is_out_of_view_is_not_drawn(renderer):
    scene = scene_of(ws.shapes.box())
    scene.add(ws.shapes.sphere(), position=(9, 0, 0))
    renderer.render(scene, FRONT, size=(8, 8))
    assert renderer.stats.triangles == 12


def growth_in_megabytes(step, count):
    for index in range(count // 4):
        step(index)
    gc.collect()
    before = psutil.Process().memory_info().rss
    for index in range(count):
        step(index)
    gc.collect()
    return (psutil.Process().memory_info().rss - before) / 2**20


@pytest.mark.slow
def test_memory_is_flat_over_a_thousand_frames(renderer):
    scene = scene_of(ws.shapes.box())

    def step(index):
        scene.instances[0].position = (index / 1000, 0, 0)
        renderer.render(scene, FRONT, size=(96, 96))

    assert growth_in_megabytes(step, 1000) < 8


@pytest.mark.slow
def test_memory_is_flat_over_two_hundred_scenes(renderer):
    def step(index):
        material = ws.UnlitMaterial(color_texture=np.full((256, 256, 3), index, np.uint8))
        renderer.render(scene_of(ws.shapes.sphere(1 + index), material), size=(32, 32))

    assert growth_in_megabytes(step, 200) < 12


@pytest.mark.parametrize("differing", [1, 3, 5])
def test_instances_keep_their_own_materials_however_many_numbers_differ(renderer, differing):
    random, scene, mesh = np.random.default_rng(0), ws.Scene(), sheet(0, 0.25)
    names = ("diffuse", "specular", "emissive", "ambient", "shininess")[:differing]
    scene.lights = [ws.DirectionalLight((0, 0, -1)), ws.AmbientLight(0.5)]
    for x in (-0.75, -0.25, 0.25, 0.75):
        values = {name: random.random(None if name == "shininess" else 3) for name in names}
        scene.add(mesh, ws.PhongMaterial(**{"ambient": 0.2} | values), position=(x, 0, 0))
    expected = [
        m.diffuse + m.specular + m.emissive + m.ambient / 2 for m in (i.material for i in scene.instances)
    ]
    np.testing.assert_allclose(radiance(renderer, scene, size=(12, 12))[6, 1::3], expected, rtol=0.005)


def test_a_long_draw_is_whole_on_the_packages_own_device(renderer):
    """There, draws are cut into pieces."""
    scene = scene_of(ws.shapes.torus(segments=300, sides=150))
    for z in range(40):
        scene.add(scene.instances[-1].mesh if z else ws.shapes.sphere(0.1), position=(z / 20 - 1, 0.6, 0))
    own, host = (r.render(scene, size=(200, 200)).color for r in (ws.Renderer(samples=1), renderer))
    assert np.array_equal(own, host)


@pytest.mark.parametrize("creased", [False, True])
def test_new_positions_update_the_pool_in_place(renderer, monkeypatch, creased):
    ring = ws.shapes.torus(segments=24, sides=8)
    mesh = (
        ws.Mesh(ring.positions, ring.faces).smoothed(30) if creased else ws.Mesh(ring.positions, ring.faces)
    )
    scene, rest = scene_of(mesh, lights=[ws.DirectionalLight((1, -2, -1), shadow=True)]), mesh.positions
    camera, outputs = ws.PerspectiveCamera((1, 3, 4), (0, 0, 0)), ("linear", "normal")
    for step in range(4):
        mesh.positions = rest + 0.3 * np.sin(2 * rest[:, ::-1] + step)
        if not creased:
            mesh.normals = None
        frame = renderer.render(scene, camera, size=(64, 64), outputs=outputs)
        if step == 1:
            monkeypatch.setattr(ws.Mesh, "_unit_normals", None)
            monkeypatch.setattr("wgpu_shading.rendering.geometry.instances.InstanceTable.arrange", None)
    monkeypatch.undo()
    scene.instances[0].mesh = ws.Mesh(mesh.positions, mesh.faces, normals=mesh.normals)
    expected = renderer.render(scene, camera, size=(64, 64), outputs=outputs)
    assert (
        np.abs(frame.normal - expected.normal).max() < 1e-3
        and np.abs(frame.linear - expected.linear).max() < 0.01
    )
