"""Scenes with +Z up, and cameras that ride on nodes."""

import numpy as np
import pytest
import trimesh
from helpers import matte, scene_of, sheet
from reference.rays import rotation

import wgpu_shading as ws
from wgpu_shading.viewer import orbit

Z_FROM_Y = rotation((1, 0, 0), 90).round()
SKY = np.random.default_rng(0).uniform(0, 2, (4, 8, 3)).astype(np.float32).repeat(4, 0).repeat(4, 1)
LIGHTS = {
    "default": lambda: [],
    "environment": lambda: [ws.EnvironmentLight(SKY, rotation=40, background=True)],
    "environment with shadows": lambda: [ws.EnvironmentLight(SKY, shadow=True)],
    "studio": lambda: [ws.StudioLight()],
}


def standing(up):
    scene = ws.Scene("white", up=up)
    root = scene.add_node(transform=Z_FROM_Y if up == "z" else np.eye(4))
    scene.add(ws.shapes.box((1, 2, 0.5)), matte((0.8, 0.3, 0.1)), position=(0, 1, 0), parent=root)
    scene.add(ws.shapes.sphere(0.5), ws.PBRMaterial(0.9, 1, 0.3), position=(1.2, 0.5, 0.6), parent=root)
    return scene


@pytest.mark.slow
@pytest.mark.parametrize("tracing", [None, ws.Tracing(32)], ids=["rasterised", "traced"])
@pytest.mark.parametrize("lights", LIGHTS)
def test_a_z_up_scene_looks_as_it_does_when_turned_to_y_up(device, lights, tracing):
    pictures, renderer = [], ws.Renderer(device, tracing=tracing)
    for up in "yz":
        scene = standing(up)
        scene.lights += LIGHTS[lights]()
        scene.add_ground(matte(0.5) if lights == "studio" else None)
        pictures.append(renderer.render(scene, size=(80, 60)).color.astype(int))
    difference = np.abs(pictures[0] - pictures[1])
    # Rays are drawn in the world's axes, so their noise differs.
    assert difference.mean() < (0.8 if tracing or "shadows" in lights else 0.1)
    assert pictures[0].std() > 20


def test_a_camera_takes_the_scenes_up_unless_it_is_given_one(renderer):
    scene = standing("z")
    for options, up in (({}, 2), ({"up": (0, 1, 0)}, 1)):
        camera = ws.PerspectiveCamera((5, 0, 0), (0, 0, 0), **options)
        assert np.allclose(renderer.render(scene, camera, size=(8, 8)).camera.view[1, :3], np.eye(3)[up])
    scene.up = "y"
    camera = ws.PerspectiveCamera((5, 0, 0), (0, 0, 0))
    assert np.allclose(renderer.render(scene, camera, size=(8, 8)).camera.view[1, :3], (0, 1, 0))
    with pytest.raises(ws.ArgumentError, match="up"):
        ws.Scene(up="x")


@pytest.mark.parametrize(("name", "up"), [("tall.glb", None), ("tall.stl", "z"), ("tall.stl", "y")])
def test_a_file_stands_as_it_would_with_y_up(renderer, tmp_path, name, up):
    trimesh.creation.box((1, 2, 3)).apply_translation((1, 2, 3)).export(tmp_path / name)
    upright, turned = (ws.load(tmp_path / name, up=up, scene_up=each) for each in "yz")
    assert turned.up == "z" and np.allclose(
        np.sort(upright.bounds @ Z_FROM_Y[:3, :3].T, axis=0), turned.bounds
    )
    assert (
        np.abs(np.subtract(*(renderer.render(s, size=(40, 30)).color / 1 for s in (upright, turned)))).max()
        <= 1
    )


def test_orbiting_keeps_the_height_along_z():
    camera = ws.PerspectiveCamera().framed(standing("z"))
    before = camera.position
    orbit.orbit(camera, 0.3, 0)
    assert np.isclose(camera.position[2], before[2]) and not np.allclose(camera.position, before)


@pytest.mark.parametrize("kind", ["look-at", "opencv", "matrix"])
def test_an_attached_camera_moves_with_its_node_and_keeps_its_lens(renderer, kind):
    scene = scene_of(sheet(half=9))
    arm = scene.add_node(position=(0, 0, 1))
    hand = scene.add_node(parent=arm, transform=np.diag([2, 2, 2, 1]))
    view = np.eye(4)
    view[2, 3] = -1
    camera = {
        "look-at": ws.PerspectiveCamera((0, 0, 1), (0, 0, 0)),
        "opencv": ws.OpenCVCamera([[9, 0, 4], [0, 9, 4], [0, 0, 1]], np.diag([1, -1, -1]), (0, 0, 1)),
        "matrix": ws.MatrixCamera(view, np.diag([1, 1, -0.1, 1])),
    }[kind]
    camera.attached_to = hand
    for degrees in (0, 30):
        arm.rotation = (0, degrees, 0)
        frame = renderer.render(scene, camera, size=(9, 9), outputs=("position", "depth"))
        assert np.allclose(frame.position[4, 4], (-np.tan(np.radians(degrees)), 0, 0), atol=1e-3)
        assert np.isclose(frame.depth[4, 4], 2 + 1 / np.cos(np.radians(degrees)), atol=1e-3)
    with pytest.raises(ws.ArgumentError, match="attached_to"):
        camera.attached_to = scene


def drag(camera, dx, dy, button):
    controller = ws.OrbitController(camera)
    controller.handle_event({"event_type": "pointer_down", "x": 0, "y": 0})
    controller.handle_event({"event_type": "pointer_move", "x": dx, "y": dy, "buttons": (button,)})


def test_a_hosts_controller_moves_a_camera_about_the_up_that_it_is_drawn_with(renderer):
    orbited, panned = (ws.PerspectiveCamera((0, -4, z), (0, 0, 0)) for z in (3, 0))
    renderer.render_many(ws.Scene(up="z"), [orbited, panned], size=(4, 4), outputs="ids", color=False)
    drag(orbited, 300, 0, button=1)
    drag(panned, 0, 600, button=2)
    assert np.allclose(orbited.position, (-4, 0, 3))
    assert np.allclose(panned.target, (0, 0, 8 * np.tan(np.radians(20))))


@pytest.mark.parametrize("kind", ["file's", "opencv", "given up"])
def test_a_level_camera_that_looks_down_orbits_about_the_scenes_up(kind):
    scene, K = ws.Scene(up="z"), [[9, 0, 4], [0, 9, 4], [0, 0, 1]]
    scene.add(ws.shapes.box())
    camera, expected = {
        "file's": (ws.PerspectiveCamera((0, -4, 3), (0, 0, 0), (0, 0.6, 0.8)), (-4, 0, 3)),
        "opencv": (ws.OpenCVCamera(K, [(1, 0, 0), (0, -0.6, -0.8), (0, 0.8, -0.6)], (0, 0, 5)), (-4, 0, 3)),
        "given up": (ws.PerspectiveCamera((0, -4, 3), (0, 0, 0), (0, 1, 0)), (-3, -4, 0)),
    }[kind]
    drag(own := orbit.movable(camera, scene, (9, 9)), 300, 0, button=1)
    assert np.allclose(own.position, expected)


def test_a_double_click_does_not_turn_a_parallel_view():
    camera = ws.OrthographicCamera((0, -5, 0), (0, 0, 0))
    controller = ws.OrbitController(camera, pick=lambda x, y: np.array([1.0, -1, 2]))
    controller.handle_event({"event_type": "double_click", "x": 0, "y": 0})
    assert np.allclose([camera.position, camera.target], [(1, -5, 2), (1, -1, 2)])
