import base64
import math

import numpy as np
import pytest
from model_files import (
    CUBE,
    CUBE_TRIANGLES,
    QUADRANTS,
    SQUARE,
    TRIANGLE,
    Gltf,
    area,
    draco_gltf,
    encoded,
    is_faceted,
    load,
    only,
    placed,
    refused,
    write,
)

import wgpu_shading as ws

QUARTER_TURN_ABOUT_Z = [0, 0, math.sqrt(0.5), math.sqrt(0.5)]
UP = [[0, 1, 0]] * 3


def test_hierarchy_and_sharing(tmp_path):
    gltf = Gltf(scenes=[{"nodes": [0, 2]}, {"name": "other", "nodes": [3]}])
    mesh = gltf.mesh(material=gltf.add("materials"))
    gltf.add("nodes", children=[1], translation=[10, 0, 0], rotation=QUARTER_TURN_ABOUT_Z, scale=[2, 3, 1])
    gltf.add("nodes", mesh=mesh, name="child", translation=[1, 0, 0])
    gltf.add("nodes", mesh=mesh, name="plain", matrix=[1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 5, 6, 7, 1])
    gltf.add("nodes", mesh=mesh)
    child, plain = load(gltf.save(tmp_path), "'other'").instances
    assert (child.name, plain.name) == ("child", "plain")
    assert child.mesh is plain.mesh and child.material is plain.material
    assert np.allclose(placed(child), [[10, 2, 0], [10, 4, 0], [7, 2, 0]])
    assert plain.position.tolist() == [5, 6, 7]


def test_gpu_instancing(tmp_path):
    gltf = Gltf(extensionsRequired=["EXT_mesh_gpu_instancing"])
    copies = {"attributes": {"TRANSLATION": gltf.accessor([[1, 0, 0], [2, 0, 0]])}}
    gltf.add("nodes", mesh=gltf.mesh(), scale=[3, 3, 3], extensions={"EXT_mesh_gpu_instancing": copies})
    assert [instance.position[0] for instance in load(gltf.save(tmp_path)).instances] == [3, 6]


@pytest.mark.parametrize("indexed", [False, True])
@pytest.mark.parametrize(
    ("mode", "segments"),
    [(1, [[0, 1], [2, 3]]), (2, [[0, 1], [1, 2], [2, 3], [3, 0]]), (3, [[0, 1], [1, 2], [2, 3]])],
)
def test_line_modes(tmp_path, indexed, mode, segments):
    instance = only(Gltf().show(SQUARE, range(4) if indexed else None, mode=mode).save(tmp_path))
    assert instance.mesh.segments.tolist() == segments and isinstance(instance.material, ws.UnlitMaterial)


@pytest.mark.parametrize("indexed", [False, True])
@pytest.mark.parametrize(("mode", "order"), [(4, [0, 1, 2, 0, 2, 3]), (5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])])
def test_triangle_modes_keep_their_winding(tmp_path, indexed, mode, order):
    gltf = Gltf().show(SQUARE, order, mode=mode) if indexed else Gltf().show(SQUARE[order], mode=mode)
    mesh = only(gltf.save(tmp_path)).mesh
    assert area(mesh) == 1 and np.allclose(mesh.face_normals, (0, 0, 1))


def test_points_are_unlit_in_their_colours(tmp_path):
    gltf = Gltf(materials=[{"pbrMetallicRoughness": {"baseColorFactor": [1, 0.5, 0, 1]}}])
    instance = only(gltf.show(SQUARE, [1, 3], {"COLOR_0": SQUARE}, mode=0, material=0).save(tmp_path))
    assert isinstance(instance.mesh, ws.Points) and np.array_equal(
        instance.mesh.colors[:, :3], SQUARE[[1, 3]]
    )
    assert instance.material.color.tolist() == [1, 0.5, 0]


def test_without_normals_a_mesh_is_flat(tmp_path):
    shallow = (CUBE + CUBE.prod(axis=1, keepdims=True) * 0.1).astype(np.float32)
    assert is_faceted(only(Gltf().show(shallow, CUBE_TRIANGLES.ravel()).save(tmp_path)).mesh)


def test_attributes(tmp_path):
    gltf = Gltf()
    attributes = {
        "NORMAL": gltf.accessor(np.array([[0, 32767, 0]] * 3, np.int16), normalized=True),
        "TANGENT": [[1, 0, 0, -1]] * 3,
        "TEXCOORD_0": [[0.25, 0.125]] * 3,
        "TEXCOORD_1": gltf.accessor(np.array([[65535, 0]] * 3, np.uint16), normalized=True),
        "COLOR_0": gltf.accessor(np.array([[255, 51, 0, 102]] * 3, np.uint8), normalized=True),
    }
    mesh = only(gltf.show(attributes=attributes).save(tmp_path)).mesh
    assert np.allclose(mesh.normals, UP) and np.allclose(mesh.tangents, (1, 0, 0, -1))
    assert np.allclose(mesh.uvs, (0.25, 0.125)) and np.allclose(mesh.uvs2, (1, 0))
    assert np.allclose(mesh.colors, (1, 0.2, 0, 0.4))  # linear, although stored as bytes


def test_interleaved_accessors(tmp_path):
    gltf = Gltf()
    view = gltf.view(np.hstack([np.array(UP, np.float32), TRIANGLE]).tobytes(), byteStride=24)
    normals, positions = (
        gltf.add("accessors", bufferView=view, byteOffset=offset, componentType=5126, type="VEC3", count=3)
        for offset in (0, 12)
    )
    mesh = only(gltf.show(positions, None, {"NORMAL": normals}).save(tmp_path)).mesh
    assert np.array_equal(mesh.positions, TRIANGLE) and np.array_equal(mesh.normals, UP)


@pytest.mark.parametrize("has_base", [False, True])
def test_sparse_accessors(tmp_path, has_base):
    gltf = Gltf()
    sparse = {
        "count": 2,
        "indices": {"bufferView": gltf.view(bytes([1, 2])), "componentType": 5121},
        "values": {"bufferView": gltf.view((5 * TRIANGLE[1:]).tobytes())},
    }
    positions = gltf.accessor(TRIANGLE + 1, sparse=sparse)
    if not has_base:
        del gltf.json["accessors"][positions]["bufferView"]
    mesh = only(gltf.show(positions).save(tmp_path)).mesh
    assert mesh.positions.tolist() == [[int(has_base)] * 3, [5, 0, 0], [0, 5, 0]]


def test_morph_weights_of_the_mesh_and_of_the_node(tmp_path):
    gltf = Gltf()
    gltf.show(targets=[{"POSITION": gltf.accessor([[0, 0, 4]] * 3)}, {"POSITION": gltf.accessor(UP)}])
    gltf.json["meshes"][0]["weights"] = [0.5, 0]
    gltf.add("nodes", mesh=0, weights=[0.25, 1])
    default, overridden = load(gltf.save(tmp_path)).instances
    assert np.allclose(placed(default) - TRIANGLE, (0, 0, 2))
    assert np.allclose(placed(overridden) - TRIANGLE, (0, 1, 1))


def test_a_skin_follows_its_joints_and_not_its_node(tmp_path):
    gltf = Gltf()
    attributes = {
        "NORMAL": UP,
        "JOINTS_0": np.array([[0, 1, 0, 0]] * 3, np.uint8),
        "WEIGHTS_0": [[1, 0, 0, 0], [0, 1, 0, 0], [0.5, 0.5, 0, 0]],
    }
    gltf.add("nodes", mesh=gltf.mesh(attributes=attributes), skin=0, translation=[99, 99, 99])
    gltf.add("nodes", translation=[0, 0, 2], children=[2])
    gltf.add("nodes", rotation=QUARTER_TURN_ABOUT_Z)
    lowered = np.eye(4, dtype=np.float32)
    lowered[3, 2] = -1
    gltf.add("skins", joints=[1, 2], inverseBindMatrices=gltf.accessor(np.array([lowered, lowered])))
    instance = only(gltf.save(tmp_path))
    assert np.allclose(placed(instance), [[0, 0, 1], [0, 1, 1], [-0.5, 0.5, 1]])
    assert np.allclose(instance.mesh.normals[:2], [[0, 1, 0], [-1, 0, 0]], atol=1e-6)


@pytest.mark.parametrize("options", [{}, {"preserve_order": True}, {"create_metadata": True}])
def test_draco(tmp_path, options):
    mesh = only(draco_gltf(**options).save(tmp_path)).mesh
    assert area(mesh) == pytest.approx(1, abs=1e-3) and np.allclose(
        mesh.uvs, mesh.positions[:, :2], atol=1e-3
    )


def test_metallic_roughness_material(tmp_path):
    gltf = Gltf()
    image = {"index": gltf.texture()}
    factors = {"baseColorFactor": [0.1, 0.2, 0.3, 0.4], "metallicFactor": 0.5, "roughnessFactor": 0.6}
    gltf.show_square(
        pbrMetallicRoughness=factors | {"baseColorTexture": image, "metallicRoughnessTexture": image},
        normalTexture=image | {"scale": 0.7},
        occlusionTexture=image | {"strength": 0.8},
        emissiveTexture=image,
        emissiveFactor=[1, 0.5, 0],
        extensions={"KHR_materials_emissive_strength": {"emissiveStrength": 4}},
        doubleSided=True,
    )
    loaded = only(gltf.save(tmp_path)).material
    numbers = [
        loaded.opacity,
        loaded.metallic,
        loaded.roughness,
        loaded.normal_scale,
        loaded.occlusion_strength,
    ]
    assert np.allclose([*loaded.base_color, *numbers], np.arange(1, 9) / 10)
    assert loaded.emissive.tolist() == [4, 2, 0] and loaded.double_sided
    for slot in ("metallic_roughness", "normal", "occlusion", "emissive"):
        assert getattr(loaded, f"{slot}_texture").image is loaded.base_color_texture.image


@pytest.mark.parametrize(
    ("source", "mode", "cutoff"),
    [
        ({}, "opaque", None),
        ({"alphaMode": "BLEND", "alphaCutoff": 0.2}, "blend", None),
        ({"alphaMode": "MASK"}, "mask", 0.5),
        ({"alphaMode": "MASK", "alphaCutoff": 0.2}, "mask", 0.2),
    ],
)
def test_alpha_modes(tmp_path, source, mode, cutoff):
    loaded = only(Gltf().show_square(**source).save(tmp_path)).material
    assert (loaded.alpha_mode, loaded.alpha_cutoff, loaded.double_sided) == (mode, cutoff, False)


def test_unlit_and_specular_glossiness(tmp_path):
    gltf = Gltf().show_square(extensions={"KHR_materials_unlit": {}}, emissiveFactor=[1, 0, 0])
    glossy = {"diffuseFactor": [1, 0, 0, 0.5], "specularFactor": [0, 1, 0], "glossinessFactor": 0.25}
    glossy["specularGlossinessTexture"] = {"index": gltf.texture()}
    gltf.show_square(extensions={"KHR_materials_pbrSpecularGlossiness": glossy})
    unlit, loaded = (instance.material for instance in load(gltf.save(tmp_path)).instances)
    assert type(unlit) is ws.UnlitMaterial and not unlit.emissive.any()
    assert type(loaded) is ws.SpecularGlossinessMaterial and loaded.specular_texture is not None
    assert [*loaded.diffuse, *loaded.specular, loaded.glossiness, loaded.opacity] == [
        1,
        0,
        0,
        0,
        1,
        0,
        0.25,
        0.5,
    ]


def test_samplers_and_texture_transform(tmp_path):
    gltf = Gltf(samplers=[{"magFilter": 9728, "minFilter": 9729, "wrapS": 33071, "wrapT": 33648}])
    placement = {"offset": [0, 1], "rotation": math.pi / 2, "scale": [0.5, 0.25], "texCoord": 1}
    reference = {"index": gltf.texture(sampler=0), "extensions": {"KHR_texture_transform": placement}}
    gltf.show_square({"TEXCOORD_1": SQUARE[:, :2]}, emissiveTexture=reference)
    texture = only(gltf.save(tmp_path)).material.emissive_texture
    assert (texture.filter, texture.min_filter, texture.mip_filter) == ("nearest", "linear", None)
    assert texture.wrap == ("clamp", "mirror") and texture.uv_set == 1
    # As in the extension's own example, this picks the image's lower left.
    assert np.allclose(texture.transform @ (1, 1, 1), (0.25, 0.5))


def test_images_in_files_data_uris_and_webp(tmp_path):
    write(tmp_path / "my image.png", encoded())
    webp = "data:image/webp;base64," + base64.b64encode(encoded(form="WEBP", lossless=True)).decode()
    gltf = Gltf(images=[{"uri": "my%20image.png"}, {"uri": webp}], extensionsRequired=["EXT_texture_webp"])
    gltf.json["textures"] = [{"source": 0}, {"extensions": {"EXT_texture_webp": {"source": 1}}}]
    gltf.show_square(emissiveTexture={"index": 0}, normalTexture={"index": 1})
    write(tmp_path / "the data.bin", gltf.binary)
    loaded = only(write(tmp_path / "model.gltf", gltf.text("the%20data.bin"))).material
    assert np.array_equal(loaded.emissive_texture.image[..., :3], QUADRANTS)
    assert np.array_equal(loaded.normal_texture.image[..., :3], QUADRANTS)


def with_lights(*lights):
    gltf = Gltf(extensions={"KHR_lights_punctual": {"lights": lights}}).show()
    for index in range(len(lights)):
        reference = {"KHR_lights_punctual": {"light": index}}
        gltf.add(
            "nodes", extensions=reference, translation=[1, 2, 3], scale=[5, 5, 5], rotation=[-1, 0, 0, 1]
        )
    return gltf


def test_lights(tmp_path):
    gltf = with_lights(
        {"type": "directional", "intensity": math.pi, "color": [1, 0, 0]},
        {"type": "point", "intensity": 2 * math.pi, "range": 7},
    )
    sun, bulb = load(gltf.save(tmp_path)).lights
    assert np.allclose([*sun.direction, *sun.color, sun.intensity], [0, -1, 0, 1, 0, 0, 1])
    assert np.allclose([*bulb.position, bulb.intensity, bulb.range], [1, 2, 3, 2, 7])


@pytest.mark.parametrize(("inner", "outer"), [(0, math.pi / 4), (0.3, 0.35), (0.01, 0.02), (0, math.pi / 2)])
def test_a_spot_light_keeps_its_cone(tmp_path, inner, outer):
    gltf = with_lights({"type": "spot", "spot": {"innerConeAngle": inner, "outerConeAngle": outer}})
    (spot,) = load(gltf.save(tmp_path)).lights
    assert (spot.inner_cutoff, spot.cutoff) == pytest.approx(np.degrees([inner, outer]))


def test_cameras(tmp_path):
    gltf = Gltf().show()
    gltf.add("cameras", type="perspective", perspective={"yfov": math.pi / 3, "znear": 0.5})
    gltf.add("nodes", camera=0, translation=[0, 0, 5], rotation=QUARTER_TURN_ABOUT_Z)
    camera = load(gltf.save(tmp_path)).camera
    assert np.allclose([camera.position, camera.target, camera.up], [[0, 0, 5], [0, 0, 0], [-1, 0, 0]])
    assert (camera.fov_y, camera.near, camera.far) == (pytest.approx(60), 0.5, None)
    lens = {"xmag": 1, "ymag": 1.5, "znear": 0, "zfar": 9}
    gltf.json["cameras"].insert(0, {"type": "orthographic", "orthographic": lens})
    gltf.add("nodes", camera=1)
    camera, *others = (scene := load(gltf.save(tmp_path))).cameras
    assert camera is scene.camera and [type(each) for each in others] == [ws.PerspectiveCamera]
    assert type(camera) is ws.OrthographicCamera and (camera.height, camera.far) == (3, 9)


def test_up_z_turns_instances_lights_and_the_camera(tmp_path):
    gltf = with_lights({"type": "spot"})
    gltf.add(
        "nodes",
        camera=gltf.add("cameras", type="perspective", perspective={"yfov": 1}),
        translation=[0, 0, 5],
    )
    scene = load(gltf.save(tmp_path), up="z")
    assert np.allclose(placed(scene.instances[0]), [[0, 0, 0], [1, 0, 0], [0, 0, -1]])
    assert np.allclose([scene.lights[0].position, scene.lights[0].direction], [[1, 3, -2], [0, 0, 1]])
    assert np.allclose([scene.camera.position, scene.camera.up], [[0, 5, 0], [0, 0, -1]])


def test_what_is_left_out_is_named(tmp_path):
    gltf = Gltf(
        extensionsUsed=["KHR_materials_subsurface", "KHR_materials_unlit"],
        animations=[{"name": "walk", "channels": [{"target": {"path": "colour"}}]}],
    )
    gltf.json["textures"] = [{"source": gltf.add("images", uri="gone.png")}]
    gltf.show_square(
        emissiveTexture={"index": 0},
        emissiveFactor=[1, 1, 1],
        normalTexture={"index": gltf.texture(), "texCoord": 2},
        occlusionTexture={"index": 1, "texCoord": 1},
    )
    expected = ("KHR_materials_subsurface", "left out: colour", "gone.png", "TEXCOORD_2", "second set of UVs")
    assert not only(gltf.save(tmp_path), *expected).material.emissive.any()


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("extensionsRequired", ["EXT_structural_metadata"], "requires .* EXT_structural_metadata"),
        ("asset.version", "1.0", "glTF 1.0"),
        ("asset.minVersion", "2.1", "minVersion is 2.1"),
        ("asset.minVersion", "10.0", "minVersion is 10.0"),
        ("nodes.0.children", [0], "cycle"),
        ("nodes.0.mesh", 7, "index 7 into 'meshes' is out of range"),
        ("nodes.0.mesh", -1, "whole number"),
        ("nodes.0.scale", [1, 2], "'scale' must be 3"),
        ("accessors.0.count", 2, "vertex index 2 is out of range"),
        ("accessors.0.count", 9, "past the end"),
        ("accessors.0.type", "VEC2", "wrong for its use"),
        ("accessors.0", {"count": 3, "type": "VEC3", "componentType": 5126}, "has no data"),
        ("accessors.1.count", 2, "not a multiple of 3"),
        ("bufferViews.0.byteLength", 999, "buffer view 0 ends"),
        ("meshes.0.primitives.0.mode", 9, "9 is not a primitive mode"),
        ("meshes.0", {}, "'primitives' is missing"),
    ],
)
def test_errors_name_their_cause(tmp_path, path, value, cause):
    gltf = Gltf().show(TRIANGLE, [0, 1, 2])
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
    item = gltf.json
    for key in parents:
        item = item[key]
    item[last] = value
    refused(gltf.save(tmp_path), cause)


def test_missing_and_truncated_data(tmp_path):
    gltf = Gltf().show()
    path = write(tmp_path / "model.gltf", gltf.text("data.bin"))
    refused(path, "buffer 0 is missing: 'data.bin' was not found")
    write(tmp_path / "data.bin", gltf.binary[:-1])
    refused(path, "buffer 0 is truncated")
    refused(write(path, gltf.text()[:-5]), "truncated JSON")
    refused(write(tmp_path / "model.glb", gltf.glb()[:-5]), "truncated")


def test_only_a_file_with_lights_asks_for_automatic_exposure(tmp_path):
    sunny = with_lights({"type": "directional", "intensity": 683, "extensions": None})
    assert (
        load(sunny.save(tmp_path)).exposure == "auto" and load(with_lights().save(tmp_path)).exposure is None
    )


@pytest.mark.parametrize("flattened", ["own scale", "parent's scale", "matrix"])
def test_a_scale_of_zero_leaves_lights_and_cameras_their_aim(tmp_path, flattened):
    gltf = with_lights({"type": "spot"})
    node = gltf.json["nodes"][1]
    node["camera"] = gltf.add("cameras", type="perspective", perspective={"yfov": 1})
    if flattened == "own scale":
        node["scale"] = [0, 0, 0]
    elif flattened == "matrix":
        node["matrix"] = [1, 0, 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, 1, 2, 3, 1]
    else:
        gltf.add("nodes", children=[1], scale=[0, 0, 0], translation=[1, 2, 3])
    scene = load(gltf.save(tmp_path))
    assert np.allclose([scene.lights[0].position, scene.lights[0].direction], [(1, 2, 3), (0, -1, 0)])
    assert np.allclose(scene.camera.target, (1, 0.5, 3))
