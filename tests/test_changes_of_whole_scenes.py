"""A renderer keeps trees, maps and traced light between frames. None of them may outlast an edit."""

import pickle

import numpy as np
import pytest

import wgpu_shading as ws

SIZE, OUTPUTS = (48, 40), ("color", "depth", "ids")
CHECKS = np.uint8([[[255, 255, 255, 255], [255, 0, 0, 0]], [[0, 255, 0, 0], [0, 0, 255, 255]]])


def edits(scene):
    """Each changes the picture: an object, its attribute, and the new value."""
    arm, hand, box, ball, loose = map(scene.find, ("arm", "hand", "box", "ball", "loose"))
    sun, sky, lamp = scene.lights
    return [
        (arm, "position", (0.3, 0.2, 0)),
        (hand, "rotation", (0, 0.6, 0, 0.8)),
        (arm, "scale", (-1, 1.2, 1)),
        (loose, "parent", hand),
        (hand, "visible", False),
        (hand, "visible", True),
        (ball.mesh, "positions", ball.mesh.positions * (1.4, 0.8, 1)),
        (ball.mesh, "positions", ball.mesh.positions * (0.8, 1.5, 1)),
        (loose, "mesh", ws.shapes.torus(0.5, 0.2, 12, 8)),
        (box.material.base_color_texture, "image", CHECKS[::-1]),
        (box.material, "alpha_cutoff", 0.1),
        (ball.material, "opacity", 0.4),
        (ball.material, "opacity", 1),
        (ball.material, "transmission", 1),
        (ball.material, "base_color", "red"),
        (loose.material, "emissive", 2),
        (box, "casts_shadow", False),
        (scene, "clip_planes", [((0, 0.1, 0), (0, -1, 0))]),
        (scene, "clip_planes", [((0, -0.1, 0), (0, 1, 0))]),
        (sun, "direction", (-0.5, -1, 0.2)),
        (lamp, "attached_to", None),
        (sky, "rotation", 140),
        (sky, "image", sky.image[::-1]),
        (scene, "fog", ws.Fog(end=12)),
        (scene, "background", CHECKS[..., :3]),
        (scene, "exposure", "auto"),
    ]


def arm_on_a_ground():
    scene = ws.Scene(background=0.8)
    scene.camera = ws.PerspectiveCamera((1, 2.5, 4), (0, -0.3, 0))
    arm = scene.add_node(name="arm")
    hand = scene.add_node(parent=arm, position=(0.6, 0, 0), name="hand")
    cut_out = ws.PBRMaterial(1, base_color_texture=ws.Texture(CHECKS), alpha_mode="mask")
    scene.add(ws.shapes.box(0.9), cut_out, parent=arm, position=(-0.6, 0, 0), name="box")
    ball = ws.shapes.sphere(0.5, 12).smoothed()
    scene.add(ball, ws.PBRMaterial(0.8), parent=hand, position=(0.3, 0, 0), name="ball")
    scene.add(ball, ws.PBRMaterial("teal"), position=(0, 0, 1), name="loose")
    scene.add_ground(height=-1)
    sky = np.random.default_rng(0).random((4, 8, 3), np.float32) ** 4
    scene.lights = [
        ws.DirectionalLight((0.3, -1, -0.4), shadow=ws.ShadowMap(128)),
        ws.EnvironmentLight(sky, shadow=ws.RayShadow(4)),
        ws.PointLight((0, 1.5, 1), intensity=2, shadow=ws.RayShadow(), attached_to=hand),
    ]
    return scene


@pytest.mark.slow
@pytest.mark.parametrize("tracing", [None, ws.Tracing(4, bounces=2)], ids=["rasterised", "traced"])
def test_each_edit_gives_the_picture_of_a_fresh_renderer(renderer, tracing):
    scene = arm_on_a_ground()
    with ws.Renderer(renderer.device, tracing=tracing) as kept:
        before = kept.render(scene, size=SIZE, outputs=OUTPUTS)
        for owner, name, value in edits(scene):
            setattr(owner, name, value)
            after = kept.render(scene, size=SIZE, outputs=OUTPUTS)
            with ws.Renderer(renderer.device, tracing=tracing) as new:
                fresh = new.render(pickle.loads(pickle.dumps(scene)), size=SIZE, outputs=OUTPUTS)
            assert np.abs(fresh.color - before.color.astype(int)).max() > 4, f"{name} shows nothing"
            assert np.abs(fresh.color - after.color.astype(int)).max() <= 2, name
            assert np.allclose(fresh.depth, after.depth, atol=1e-3), name
            assert np.array_equal(fresh.ids, after.ids), name
            before = after
