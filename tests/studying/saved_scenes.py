"""Scenes for the tests of `Scene.save`, and for the check with Khronos's validator."""

import numpy as np
from helpers import sheet
from loading.model_files import Gltf

import wgpu_shading as ws

CHECKS = np.uint8(np.indices((8, 8)).sum(axis=0)[..., None] % 2 * (200, 90, 30) + 40)


def samples(assets):
    """All but the one that has nothing to draw."""
    paths = (path for path in (assets / "models").rglob("*") if path.suffix in (".glb", ".gltf"))
    return sorted(path for path in paths if path.stem != "empty_nodes")


def all_that_gltf_holds(up="y"):
    scene, sheared = ws.Scene(up=up), np.eye(4)
    sheared[:3, :3] = [[-0.6, 0.3, 0], [0, 0.7, 0.2], [0.1, 0, 0.5]]
    turned = ws.Texture(
        CHECKS, wrap=("mirror", "clamp"), filter="nearest", transform=[[0, 2, 0.1], [-1, 0, 0.9]]
    )
    arm = scene.add_node(name="arm", position=(0, 0.4, 0), rotation=(10, 20, 30), scale=(1, 1.3, 0.8))
    ball = ws.shapes.sphere(0.5, 16)
    scene.add(
        ball, ws.PBRMaterial(1, base_color_texture=turned, clearcoat=0.6, emissive=(0, 0, 1.5)), parent=arm
    )
    scene.add(
        ball, ws.PBRMaterial("gold", 1, 0.4, anisotropy=0.8, anisotropy_rotation=30), position=(1.3, 0, 0)
    )
    scene.add(
        ws.shapes.box(), ws.UnlitMaterial("teal", opacity=0.6), transform=sheared, position=(-1.3, 0, 0)
    )
    scene.add(ws.shapes.box(3), ws.PBRMaterial(), parent=arm, name="hidden").visible = False
    cut = ws.SpecularGlossinessMaterial(0.5, opacity_texture=CHECKS, alpha_cutoff=0.5)
    scene.add(ws.shapes.plane(1.5), cut, position=(0, -0.8, 0), rotation=(50, 0, 0))
    scene.add(sheet(half=0.3, face_colors=["red", "lime"]), ws.PBRMaterial(1), position=(1.2, 1.2, 0.4))
    scene.lights = [
        ws.DirectionalLight((1, -2, -3), color=(2, 1, 0.5), intensity=0.3),
        ws.PointLight((0, 1, 2), (0, 0, 2), 9, intensity=3, attached_to=arm),
        ws.SpotLight((2, 2, 2), (-1, -1, -1), 25, inner_cutoff=10, intensity=5),
    ]
    scene.camera = ws.PerspectiveCamera((0.5, -1, 5), (0, 0, 0), (0.1, 1, 0), 38)
    return scene


def all_that_is_converted():
    scene, line = ws.Scene("white", ws.Fog()), np.array([[-1.5, -1, 0], [0, -1.2, 0.3], [1.5, -0.9, 0]])
    scene.add(
        ws.shapes.sphere(0.4, 16),
        ws.WardMaterial("red", specular_texture=CHECKS, diffuse_texture=CHECKS / 255),
        wireframe=True,
        label=3,
    )
    scene.add(ws.shapes.box(0.5), ws.UnlitMaterial(3.0), position=(1, 0, 0), shading="flat")
    scene.add(ws.Lines(line, [[0, 1], [1, 2]], radius=0.15, values=[0, 1, 2]))
    scene.add(ws.Points(np.add(line, (0, 2, 0)), radius=[0.2, 0.3, 0.1], colors=["red", "lime", "blue"]))
    scene.add(ws.Points(line * 0.5, size=9), ws.PBRMaterial(base_color_texture=CHECKS / 255))
    mirrored = ws.shapes.along([(-1, 0, 0), (-1.4, 0, 0)], [(0, 0.7, 0), (0, 0.5, 0.3)]) @ np.diag(
        [-1, 1, 1, 1]
    )
    scene.add_many(
        ws.shapes.arrow(), mirrored, ws.PBRMaterial(1, double_sided=False), colors=["gold", "teal"]
    )
    scene.add(ws.Text("label", (0, 0, 0)))
    scene.add_ground()
    scene.lights = [*ws.studio_lights(shadow=True), ws.AreaLight((0, 3, 0)), ws.SpotLight((0, 3, 3))]
    scene.camera = ws.OrthographicCamera()
    return scene


def pointed_at(folder):
    """A file whose two clips change a material, its texture, a light, a lens, visibility and a weight."""
    gltf = Gltf(extensions={"KHR_lights_punctual": {"lights": [{"type": "point", "intensity": 20}]}})
    texture = {"index": gltf.texture(), "extensions": {"KHR_texture_transform": {}}}
    gltf.show_square(
        pbrMetallicRoughness={"baseColorTexture": texture, "metallicFactor": 0}, emissiveFactor=[0, 0, 0.1]
    )
    gltf.add(
        "nodes",
        mesh=gltf.mesh(targets=[{"POSITION": gltf.accessor([(0, 0, 0.2), (1, 0, 0.2), (0, 0, 0.2)])}] * 2),
        translation=[-1, 0, 0],
    )
    gltf.add("nodes", extensions={"KHR_lights_punctual": {"light": 0}}, translation=[0, 0, 2])
    gltf.add(
        "nodes",
        camera=gltf.add("cameras", type="perspective", perspective={"yfov": 0.8, "znear": 0.1}),
        translation=[0, 0.5, 3],
    )
    clips = (
        {
            "/materials/0/pbrMetallicRoughness/baseColorFactor": [(1, 1, 1, 1), (0.2, 1, 0.5, 1)],
            "/materials/0/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/offset": [
                (0, 0),
                (0.5, 0),
            ],
            "/materials/0/extensions/KHR_materials_emissive_strength/emissiveStrength": [1, 5],
            "/extensions/KHR_lights_punctual/lights/0/intensity": [20, 8],
            "/cameras/0/perspective/yfov": [0.8, 1.1],
            "/nodes/1/weights/1": [0, 0.7],
            "/nodes/2/translation": [(0, 0, 2), (1, 1, 1)],
        },
        {
            "/nodes/1/extensions/KHR_node_visibility/visible": np.uint8([1, 0]),
            "/nodes/3/translation": [(0, 0.5, 3), (0.4, 0.5, 4)],
        },
    )
    for clip, interpolation in zip(clips, ("LINEAR", "STEP"), strict=True):
        times = gltf.accessor([0, 1])
        samplers = [
            {"input": times, "output": gltf.accessor(keys), "interpolation": interpolation}
            for keys in clip.values()
        ]
        targets = [
            {"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": each}}} for each in clip
        ]
        gltf.add(
            "animations",
            samplers=samplers,
            channels=[{"sampler": n, "target": t} for n, t in enumerate(targets)],
        )
    return gltf.save(folder)


def two_foxes(assets, hierarchy):
    """Copies of a skinned model in a world with Z up, saved in mid stride."""
    fox, scene = (
        ws.load(next((assets / "models/khronos/Fox").glob("*.gl*")), hierarchy=hierarchy, scene_up="z"),
        ws.Scene(up="z"),
    )
    scene.add(fox, position=(60, 0, 0), rotation=(0, 0, 40))
    scene.add(fox, position=(-40, 10, 0), scale=0.7)
    scene.pose(0.3, "Run")
    return scene
