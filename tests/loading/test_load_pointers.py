"""KHR_node_visibility and KHR_animation_pointer, against their specifications."""

import copy
import pickle

import numpy as np
import pytest
from helpers import matte
from hypothesis import given
from hypothesis import strategies as st
from model_files import SQUARE, TRIANGLE, Gltf, load, refused
from PIL import Image

import wgpu_shading as ws
from wgpu_shading.cli import main

BOTH = ["KHR_animation_pointer", "KHR_node_visibility"]
HIDDEN = {"KHR_node_visibility": {"visible": False}}
LIGHTS = "/extensions/KHR_lights_punctual/lights"
ABOVE = ws.OrthographicCamera((0.25, 0.75, 9), (0.25, 0.75, 0), height=0.01)  # a texture's red quadrant
either_way = pytest.mark.parametrize("hierarchy", [False, True])


def clip(gltf, *channels, interpolation="LINEAR"):
    """Each channel is a pointer and its keys, which are a second apart."""
    samplers, targets = [], []
    for pointer, keys in channels:
        times = range(
            len(keys) // (3 if interpolation == "CUBICSPLINE" else 2 if pointer.endswith("weights") else 1)
        )
        samplers += [
            {"input": gltf.accessor(times), "output": gltf.accessor(keys), "interpolation": interpolation}
        ]
        targets += [{"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": pointer}}}]
    gltf.json |= {"extensionsUsed": BOTH, "extensionsRequired": BOTH}
    gltf.add(
        "animations", samplers=samplers, channels=[{"sampler": n, "target": t} for n, t in enumerate(targets)]
    )
    return gltf


def blink(gltf, node, *states):
    pointer = f"/nodes/{node}/extensions/KHR_node_visibility/visible"
    return clip(gltf, (pointer, np.uint8(states)), interpolation="STEP")


def pixel(renderer, scene, camera=ABOVE):
    return renderer.render(scene, camera, size=(1, 1), outputs=("linear",)).linear[0, 0]


def lit_square(light):
    """The light is 2 above the point that `ABOVE` sees, in node 1 under node 2."""
    gltf = Gltf(extensions={"KHR_lights_punctual": {"lights": [light]}}).show_square()
    gltf.add(
        "nodes", extensions={"KHR_lights_punctual": {"light": 0}}, translation=[0.25, 0.75, 2], name="lamp"
    )
    gltf.add("nodes", children=[1], name="stand")
    return gltf


@either_way
@given(seed=st.integers(0, 2**32 - 1), animated=st.booleans())
def test_a_node_shows_only_if_it_and_all_its_ancestors_are_visible(
    tmp_path_factory, hierarchy, seed, animated
):
    random, gltf = np.random.default_rng(seed), Gltf(extensionsUsed=BOTH)
    parents, own = [None, *(int(random.integers(n)) for n in range(1, 7))], random.random(7) < 0.7
    own[0] = True
    bound = {"JOINTS_0": np.zeros((3, 4), np.uint8), "WEIGHTS_0": [(1, 0, 0, 0)] * 3}
    meshes = [
        {"mesh": gltf.mesh()},
        {"mesh": gltf.mesh(attributes=bound), "skin": gltf.add("skins", joints=[0])},
    ]
    for n in range(7):
        children = [child for child, parent in enumerate(parents) if parent == n]
        gltf.add(
            "nodes", name=str(n), children=children, extensions={} if own[n] else HIDDEN, **meshes[n % 2]
        )
    toggled = int(random.integers(7))
    if animated:
        clip(blink(gltf, toggled, 0, 7), ("/nodes/0/translation", [(0, 0, 0), (1, 0, 0)]))
    scene, whole = load(gltf.save(tmp_path_factory.mktemp("model")), hierarchy=hierarchy), ws.Scene()
    whole.add(scene)

    def shown(n, flags):
        return n is None or (flags[n] and shown(parents[n], flags))

    for each in (scene, whole, pickle.loads(pickle.dumps(scene))):
        for pose, state in [(None, None), *[((0.9, 0), False), ((1, 0), True), ((0, 1), None)] * animated]:
            if pose:
                each.pose(*pose)
            flags = [state if n == toggled and state is not None else own[n] for n in range(7)]
            assert {int(i.name): i._is_shown() for i in each.instances} == {
                n: shown(n, flags) for n in range(7)
            }


@either_way
def test_a_hidden_mesh_is_not_drawn_until_it_is_shown(renderer, tmp_path, hierarchy):
    gltf = Gltf().show_square()
    gltf.json["nodes"][0] |= {"extensions": HIDDEN, "name": "card"}
    scene = load(gltf.save(tmp_path), "all of it is hidden", hierarchy=hierarchy)
    assert pixel(renderer, scene)[3] == 0 and scene.bounds is None
    scene.find("card").visible = True
    assert pixel(renderer, scene)[3] == 1


@either_way
def test_a_light_under_a_hidden_node_lights_nothing(renderer, tmp_path, hierarchy):
    gltf = lit_square({"type": "point", "intensity": np.pi})
    gltf.json["nodes"][2]["extensions"] = HIDDEN
    still = load(gltf.save(tmp_path), "lights are all off", hierarchy=hierarchy)
    blinking, moved = load(blink(gltf, 2, 0, 1, 0).save(tmp_path), hierarchy=hierarchy), ws.Scene()
    still.instances[0].material = blinking.instances[0].material = matte()
    moved.add(blinking, position=(0, 0, 3))
    assert not pixel(renderer, still)[:3].any()
    for scene in (blinking, moved):
        for time, expected in ((0, 0), (1, 1 / 2**2), (2, 0)):
            scene.pose(time)
            assert pixel(renderer, scene)[0] == pytest.approx(expected, abs=0.001)


def test_a_hidden_face_is_no_twin_of_a_shown_one(tmp_path):
    gltf = Gltf()
    material = gltf.add("materials", doubleSided=True)
    gltf.show(TRIANGLE, material=material).show(TRIANGLE[::-1].copy(), material=material)
    assert not load(gltf.save(tmp_path)).instances[0].material.double_sided
    assert load(blink(copy.deepcopy(gltf), 1, 1, 0).save(tmp_path)).instances[0].material.double_sided
    gltf.json["nodes"][1]["extensions"] = HIDDEN
    assert load(gltf.save(tmp_path)).instances[0].material.double_sided


@either_way
def test_pointers_to_a_nodes_transform_and_weights(tmp_path, hierarchy):
    gltf, turn = Gltf(), [(0, 0, 0, 1), (0, 0, 1, 0)]
    gltf.show(targets=[{"POSITION": gltf.accessor(np.float32([offset] * 3))} for offset in np.eye(3)[:2]])
    gltf.json["meshes"][0]["weights"] = [0.5, 0.5]
    gltf.add("nodes", mesh=0, weights=[0, 0])
    clip(gltf, ("/nodes/0/weights", [0, 0, 4, 8]))
    clip(gltf, ("/nodes/0/weights/1", [0, 8]))
    clip(gltf, ("/meshes/0/weights/0", [0, 4]), ("/meshes/0/weights/1", [0, -4]))
    clip(gltf, ("/nodes/0/rotation", turn), ("/nodes/0/scale", [(1, 1, 1), (5, 5, 5)]))
    scene = load(gltf.save(tmp_path), hierarchy=hierarchy)
    for index, offset in enumerate([(1, 2, 0), (0.5, 2, 0), (1, -1, 0), (0.5, 0.5, 0)]):
        scene.pose(0.25, index)
        assert np.allclose([i.mesh.positions - TRIANGLE for i in scene.instances], [[offset], [(0, 0, 0)]])
    assert np.allclose(scene.instances[0].world_transform[:3, 0], (2**0.5, 2**0.5, 0))


LAYER = "extensions/KHR_materials_"
MATERIAL_POINTERS = [
    ("pbrMetallicRoughness/baseColorFactor", (0.2, 0.4, 0.6, 0.8)),
    ("pbrMetallicRoughness/metallicFactor", 0.3),
    ("pbrMetallicRoughness/roughnessFactor", 0.3),
    ("alphaCutoff", 0.3),
    ("emissiveFactor", (0.2, 0.4, 0.6)),
    ("normalTexture/scale", -3),
    ("occlusionTexture/strength", 0.3),
    (f"{LAYER}emissive_strength/emissiveStrength", 7),
    (f"{LAYER}anisotropy/anisotropyStrength", 0.3),
    (f"{LAYER}anisotropy/anisotropyRotation", 2),
    (f"{LAYER}clearcoat/clearcoatFactor", 0.3),
    (f"{LAYER}clearcoat/clearcoatNormalTexture/scale", 3),
    (f"{LAYER}ior/ior", 2.4),
    (f"{LAYER}iridescence/iridescenceThicknessMinimum", 250),
    (f"{LAYER}iridescence/iridescenceThicknessMaximum", 900),
    (f"{LAYER}sheen/sheenColorFactor", (0.2, 0.4, 0.6)),
    (f"{LAYER}specular/specularColorFactor", (2, 0.4, 0.6)),
    (f"{LAYER}transmission/transmissionFactor", 0.3),
    (f"{LAYER}volume/attenuationDistance", 3),
    (f"{LAYER}pbrSpecularGlossiness/diffuseFactor", (0.2, 0.4, 0.6, 0.8)),
    (f"{LAYER}pbrSpecularGlossiness/glossinessFactor", 0.3),
    ("normalTexture/extensions/KHR_texture_transform/offset", (0.2, 0.4)),
    ("occlusionTexture/extensions/KHR_texture_transform/rotation", 2),
    (f"{LAYER}clearcoat/clearcoatNormalTexture/extensions/KHR_texture_transform/scale", (2, 3)),
]


def numbers_of(material):
    values = {name: value for name, value in vars(material).items() if name[0] != "_"}
    values = {name: getattr(value, "transform", value) for name, value in values.items()}
    return {
        n: np.round(np.float64(v), 4).tolist() for n, v in values.items() if not isinstance(v, str | None)
    }


@pytest.mark.parametrize(("pointer", "value"), MATERIAL_POINTERS)
def test_an_animated_material_is_the_material_with_that_value_written_in(tmp_path, pointer, value):
    gltf = Gltf()
    placed = {
        "index": gltf.texture(),
        "extensions": {"KHR_texture_transform": {"rotation": 1, "offset": [3, 4]}},
    }
    layers = {"emissive_strength": {"emissiveStrength": 2}}
    layers |= (
        {"pbrSpecularGlossiness": {}}
        if "Gloss" in pointer
        else {"clearcoat": {"clearcoatNormalTexture": placed}}
    )
    gltf.show_square(
        alphaMode="MASK",
        emissiveFactor=[1, 0.5, 0],
        normalTexture=copy.deepcopy(placed),
        occlusionTexture=copy.deepcopy(placed),
        extensions={f"KHR_materials_{name}": layer for name, layer in layers.items()},
    )
    written = copy.deepcopy(gltf)
    item, (*keys, last) = written.json["materials"][0], pointer.split("/")
    for key in keys:
        item = item.setdefault(key, {})
    item[last] = value
    expected = numbers_of(load(written.save(tmp_path)).instances[0].material)
    clip(gltf, (f"/materials/0/{pointer}", [value, value]))
    scene = load(clip(gltf, ("/nodes/0/scale", [(1, 1, 1)])).save(tmp_path))
    rest = numbers_of(material := scene.instances[0].material)
    scene.pose(0.5)
    assert numbers_of(material) == expected != rest
    scene.pose(0, 1)
    assert numbers_of(material) == rest


def test_colours_and_texture_transforms_reach_the_picture_and_copies_are_posed_apart(renderer, tmp_path):
    gltf, base = Gltf(), "/materials/0/pbrMetallicRoughness/baseColor"
    texture = {"baseColorTexture": {"index": gltf.texture(sampler=gltf.add("samplers", magFilter=9728))}}
    gltf.show_square(pbrMetallicRoughness=texture, extensions={"KHR_materials_unlit": {}})
    offset = (f"{base}Texture/extensions/KHR_texture_transform/offset", [(0, 0), (1, 0)])
    model, scene = (
        load(clip(gltf, (f"{base}Factor", [(1, 1, 1, 1), (0, 0.5, 0, 1)]), offset).save(tmp_path)),
        ws.Scene(),
    )
    scene.add(model)
    for time, expected in ((0.1, (0.9, 0, 0)), (0.5, (0, 0.75, 0)), (0.8, (0.2, 0, 0))):
        scene.pose(time)
        assert np.allclose(pixel(renderer, scene)[:3], expected, atol=0.002)
    assert np.allclose(pixel(renderer, model)[:3], (1, 0, 0))
    first, second = (each.instances[0].material.color_texture.image for each in (model, scene))
    assert first is second


def test_twins_copies_of_a_material_are_animated_too(tmp_path):
    gltf = Gltf()
    gltf.show(SQUARE, [0, 1, 2, 2, 1, 0], material=gltf.add("materials", doubleSided=True))
    scene = load(clip(gltf, ("/materials/0/emissiveFactor", [(0, 0, 0), (1, 0, 0)])).save(tmp_path))
    scene.pose(0.25)
    material = scene.instances[0].material
    assert not material.double_sided and material.emissive.tolist() == [0.25, 0, 0]


@either_way
def test_pointers_to_a_light(renderer, tmp_path, hierarchy):
    gltf = lit_square({"type": "spot", "intensity": 0, "range": 9, "spot": {"innerConeAngle": 0.5}})
    keys = {
        "intensity": [0, 8 * np.pi],
        "color": [(1, 1, 1), (1, 0, 0)],
        "range": [2, 6],
        "spot/outerConeAngle": [0, 0.8],
    }
    scene = load(
        clip(gltf, *((f"{LIGHTS}/0/{key}", v) for key, v in keys.items())).save(tmp_path), hierarchy=hierarchy
    )
    scene.instances[0].material, light = matte(), scene.lights[0]
    for t in (0.5, 0.75, 0):
        scene.pose(t)
        expected = 8 * t * np.array([1, 1 - t, 1 - t]) / 2**2 * (1 - (2 / (2 + 4 * t)) ** 4)
        assert np.allclose(pixel(renderer, scene)[:3], expected, rtol=0.003)
        assert np.radians([light.inner_cutoff, light.cutoff]) == pytest.approx(
            [min(0.5, 0.8 * t), 0.8 * t], abs=1e-6
        )


@pytest.mark.parametrize(
    ("kind", "key", "focal"),
    [("perspective", "yfov", 1 / np.tan(0.75 / 2)), ("orthographic", "ymag", 1 / 0.75)],
)
def test_pointers_to_a_camera(renderer, tmp_path, kind, key, focal):
    gltf = Gltf().show()
    camera = gltf.add("cameras", type=kind, **{kind: {key: 0.2, "znear": 0.1, "zfar": 50}})
    gltf.add("nodes", camera=camera, translation=[0, 0, 5], extensions=HIDDEN)  # which a camera ignores
    keys = {key: [0.5, 1], "znear": [1, 2], "zfar": [10, 20]}
    scene = load(clip(gltf, *((f"/cameras/0/{kind}/{name}", v) for name, v in keys.items())).save(tmp_path))
    scene.pose(0.5)
    assert (scene.camera.near, scene.camera.far) == (1.5, 15)
    assert renderer.render(scene, size=(4, 4)).camera.projection[1, 1] == pytest.approx(focal)


def test_a_spline_that_overshoots_stays_in_range(tmp_path):
    roughness = "/materials/0/pbrMetallicRoughness/roughnessFactor"
    scene = load(
        clip(Gltf().show_square(), (roughness, [0, 0, 9, 0, 1, 0]), interpolation="CUBICSPLINE").save(
            tmp_path
        )
    )
    scene.pose(0.5)
    assert scene.instances[0].material.roughness == 1
    load(clip(Gltf().show_square(), (roughness, [0, 2])).save(tmp_path), f"clamped: {roughness}")


@pytest.mark.parametrize(
    "pointer",
    [
        "/materials/0/extras/glow",
        "/materials/0/normalTexture/extensions/KHR_texture_transform/rotation",
        "/nodes/0/weights/3",
        "/nodes/0/matrix",
        "/cameras/0/perspective/aspectRatio",
        "/cameras/0/perspective/zfar",
        f"{LIGHTS}/0/spot/innerConeAngle",
        "/extensions/EXT_lights_image_based/lights/0/intensity",
    ],
)
def test_what_cannot_be_animated_is_named_and_the_rest_plays(tmp_path, pointer):
    gltf = lit_square({"type": "point"})
    gltf.json["nodes"][1]["camera"] = gltf.add(
        "cameras", type="perspective", perspective={"yfov": 1, "znear": 1}
    )
    clip(gltf, (pointer, [1, 2]), ("/nodes/0/translation", [(0, 0, 0), (4, 0, 0)]))
    scene = load(gltf.save(tmp_path), f"cannot be animated are left out: {pointer}")
    scene.pose(0.5)
    assert scene.instances[0].position[0] == 2


def test_the_command_frames_and_lights_only_what_is_shown(tmp_path):
    gltf = lit_square({"type": "point", "intensity": 50})
    gltf.json["nodes"][0]["translation"], gltf.json["nodes"][2]["extensions"] = [40, 0, 0], HIDDEN
    flags = ["-o", str(tmp_path / "a.png"), "--size", "32x32", "--animation", "0", "--fps", "1"]
    assert main(["render", str(blink(gltf, 0, 0, 1, 1).save(tmp_path)), *flags]) == 0
    hidden, shown = (np.array(Image.open(path)) for path in sorted(tmp_path.glob("a_*.png")))
    covered = shown[..., 3] == 255
    assert not hidden[..., 3].any() and covered.mean() > 0.3 and shown[covered][:, :3].min() > 40


def test_a_restyled_material_is_animated_in_all_that_the_command_does_not_set(tmp_path, capsys):
    gltf = Gltf().show_square(alphaMode="BLEND", extensions={"KHR_materials_unlit": {}})
    model = clip(
        gltf, ("/materials/0/pbrMetallicRoughness/baseColorFactor", [(0, 1, 0, 1), (1, 0, 0, 0), (0,) * 4])
    )

    def middles(*flags):
        clip_flags = ["-o", str(tmp_path / "a.png"), "--size", "9x9", "--animation", "0", "--fps", "1"]
        assert main(["render", str(model.save(tmp_path)), *clip_flags, *flags]) == 0
        return [np.array(Image.open(path))[4, 4].tolist() for path in sorted(tmp_path.glob("a_*.png"))]

    assert middles("--opacity", "1") == [[0, 255, 0, 255], [255, 0, 0, 255]]
    first, second = middles("--color", "blue")
    assert first == [0, 0, 255, 255] and second[3] == 0 and "left out" not in capsys.readouterr().err
    middles("--material", "gold")
    assert "animation of its own materials is left out" in capsys.readouterr().err


def test_mistakes_in_pointers_are_named(tmp_path):
    for pointer, cause in (
        ("/materials/4/alphaCutoff", "index 4 into 'materials'"),
        (f"{LIGHTS}/0/intensity", "index 0 into 'lights'"),
        ("/materials/0/emissiveFactor", "wrong for its use"),
    ):
        refused(clip(Gltf().show_square(), (pointer, [0, 1])).save(tmp_path), cause)
    fading = clip(Gltf().show(), ("/nodes/0/extensions/KHR_node_visibility/visible", [0, 1]))
    scene = load(fading.save(tmp_path), "changes in steps")
    scene.pose(0.9)
    assert scene.bounds is None
