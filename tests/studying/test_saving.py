"""`Scene.save`. tests/portability/check_saved_files.py gives the same files to Khronos's validator."""

import json
import warnings

import numpy as np
import pytest
from helpers import host_buffer, scene_of, sheet
from hypothesis import given
from hypothesis import strategies as st
from saved_scenes import all_that_gltf_holds, all_that_is_converted, pointed_at, samples, two_foxes

import wgpu_shading as ws

SIZE = (96, 72)
pytestmark = pytest.mark.filterwarnings("error::wgpu_shading.SaveWarning", "error::wgpu_shading.LoadWarning")
either_way = pytest.mark.parametrize("hierarchy", [False, True])


def reloaded(scene, folder, name="saved.glb", warning="$^", **options):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", f".*{warning}")
        scene.save(folder / name)
    return ws.load(folder / name, scene_up=scene.up, **options)


def assert_same_picture(renderer, scene, again, camera=None):
    again.exposure = scene.exposure
    first, second = (renderer.render(each, camera, size=SIZE).color.astype(int) for each in (scene, again))
    assert first[..., 3].mean() > 2 and (np.abs(first - second).max(axis=2) > 1).sum() <= 2


def corners(scene):
    """Of all triangles, in the world, whatever the order of the instances."""
    placed = [
        (each.mesh.positions[each.mesh.faces].reshape(-1, 3), each.world_transform)
        for each in scene.instances
    ]
    return np.sort(
        np.concatenate([points @ world[:3, :3].T + world[:3, 3] for points, world in placed]), axis=0
    )


def assert_same_motion(scene, again):
    assert [clip.name for clip in again.animations] == [clip.name for clip in scene.animations]
    for index, clip in enumerate(scene.animations):
        for each in (scene, again):
            each.pose(0.37 * clip.duration, index)
        assert np.abs(corners(again) - corners(scene)).max() < 1e-5 * np.ptp(scene.bounds, axis=0).max()


@pytest.mark.slow
def test_every_sample_draws_and_moves_the_same_when_loaded_again(renderer, assets, tmp_path):
    paths = samples(assets)
    assert len(paths) >= 22
    for number, path in enumerate(paths):
        with warnings.catch_warnings(action="ignore", category=ws.LoadWarning):
            scene = ws.load(path, hierarchy=bool(number % 2))
        again = reloaded(scene, tmp_path)
        assert_same_picture(
            renderer, scene, again, None if scene.camera else ws.PerspectiveCamera().framed(scene, SIZE)
        )
        assert_same_motion(scene, again)


@pytest.mark.parametrize(("up", "name"), [("y", "scene.glb"), ("z", "scene.gltf")])
def test_a_scene_made_in_python_comes_back_whole(renderer, tmp_path, up, name):
    scene = all_that_gltf_holds(up)
    again = reloaded(scene, tmp_path, name, hierarchy=True)
    assert_same_picture(renderer, scene, again)
    assert len(again.lights) == 3 and again.find("arm").children
    assert sum(not each._is_shown() for each in again.instances) == 1


@either_way
def test_animated_properties_survive_also_from_a_pose(renderer, tmp_path, hierarchy):
    scene = ws.load(pointed_at(tmp_path), hierarchy=hierarchy)
    scene.pose(0.8, 0)
    again = reloaded(scene, tmp_path)
    assert_same_picture(renderer, scene, again)
    for time, clip in ((0.4, 0), (1, 1), (0, 1)):
        for each in (scene, again):
            each.pose(time, clip)
        assert_same_picture(renderer, scene, again)


@either_way
def test_copies_of_a_skinned_model_keep_their_places_and_clips(assets, tmp_path, hierarchy):
    scene = two_foxes(assets, hierarchy)
    again = reloaded(scene, tmp_path)
    assert np.abs(corners(again) - corners(scene)).max() < 1e-3
    assert [clip.name for clip in again.animations] == ["Survey", "Walk", "Run"]
    for clip in ("Walk", "Survey"):
        for each in (scene, again):
            each.pose(0.2, clip)
        assert np.abs(corners(again) - corners(scene)).max() < 1e-3


@either_way
@pytest.mark.parametrize("edit", ["colour", "opacity", "camera", "roll", "light", "hidden", "shown"])
def test_what_was_edited_after_a_pose_is_saved_as_it_is_seen(renderer, tmp_path, hierarchy, edit):
    scene = ws.load(pointed_at(tmp_path), hierarchy=hierarchy)
    scene.pose(*((1, 1) if edit == "shown" else (0.5, 0)))
    square, triangle = scene.instances
    owner, name, value = {
        "colour": (square.material, "base_color", "red"),
        "opacity": (square.material, "opacity", 0.4),
        "camera": (scene.camera, "position", (1, 1, 3)),
        "roll": (scene.camera, "up", (1, 1, 0)),
        "light": (scene.lights[0], "position", (-1, 0, 0.7)),
        "hidden": (triangle, "visible", False),
        "shown": (triangle, "visible", True),
    }[edit]
    setattr(owner, name, value)
    again = reloaded(scene, tmp_path, warning="after its last pose")
    assert again.instances[0].material.opacity == pytest.approx(square.material.opacity)
    assert_same_picture(renderer, scene, again)


def test_geometry_far_from_the_origin_keeps_its_shape(tmp_path):
    scene, far = ws.Scene(), np.array([5e6, -3e5, 40.0])
    box = ws.shapes.box(0.1)
    scene.add(ws.Mesh(box.positions + far, box.faces), ws.PBRMaterial(), rotation=(0, 30, 0))
    expected = [corners(scene)]
    transforms = np.tile(np.eye(4), (2, 1, 1))
    transforms[:, :3, 3] = far + 0.3, far + 1.7
    scene.add_many(box, transforms, ws.PBRMaterial())
    expected += [box.positions[box.faces].reshape(-1, 3) + each[:3, 3] for each in transforms]
    again = reloaded(scene, tmp_path, warning="add_many")
    assert np.abs(corners(again) - np.sort(np.concatenate(expected), axis=0)).max() < 1e-6


def test_a_hidden_field_and_a_subclass_keep_their_colours(tmp_path):
    class Brass(ws.PBRMaterial):
        pass

    field = sheet(values=[0, 0, 1, 1])
    scene = scene_of(field, Brass("gold", 1, 0.3, color_map=ws.ColorMap(["red", "blue"])))
    scene.instances[0].visible, scene.lights = False, []
    scene.add(sheet(), ws.PBRMaterial())
    again, _ = reloaded(scene, tmp_path, warning="colour maps").instances
    assert np.allclose(again.mesh.colors[[0, 3], :3], [(1, 0, 0), (0, 0, 1)], atol=0.01)
    assert (again.material.metallic, again.material.roughness) == (1, 0.3)


@pytest.mark.parametrize("path", [None, 3, b"a.glb", "a\0.glb"])
def test_what_is_no_path_is_refused_by_name(path):
    for use in (
        ws.Scene().save,
        ws.Frame(color=np.zeros((2, 2, 4), np.uint8)).save,
        ws.MeasuredMaterial.load,
    ):
        with pytest.raises(ws.ArgumentError, match="path must be"):
            use(path)


@given(seed=st.integers(0, 2**32 - 1))
def test_any_tree_of_affine_transforms_keeps_its_world(tmp_path_factory, seed):
    random, scene, members = np.random.default_rng(seed), ws.Scene(), [None]
    for _ in range(5):
        transform = np.vstack([random.normal(size=(3, 4)), (0, 0, 0, 1)])
        parent = members[random.integers(len(members))]
        members.append(scene.add(sheet(), ws.PBRMaterial(), transform=transform, parent=parent))
    again = reloaded(scene, tmp_path_factory.mktemp("tree"))
    assert np.abs(corners(again) - corners(scene)).max() < 1e-5 * np.abs(corners(scene)).max()


@pytest.mark.slow
def test_what_gltf_cannot_hold_is_named_and_keeps_its_shape_and_colour(renderer, tmp_path):
    scene = all_that_is_converted()
    with pytest.warns(ws.SaveWarning) as caught:
        again = reloaded(scene, tmp_path)
    said = " ".join(str(each.message) for each in caught)
    for word in (
        *(
            "background",
            "fog",
            "Text",
            "ShadowCatcher",
            "wireframe",
            "label",
            "WardMaterial",
            "specular_texture",
        ),
        *(
            "brighter than 1",
            "flat",
            "colour maps",
            "spheres and tubes",
            "add_many",
            "size",
            "float32",
            "lack their UVs",
        ),
        *("StudioLight", "follow the camera", "shadow", "AreaLight", "exponent"),
    ):
        assert word in said
    for dropped in (scene.instances[-1], scene.instances[4]):
        scene.remove(dropped)
    again.remove(again.instances[4])
    camera = ws.PerspectiveCamera((0.3, 0.5, 5), (0, 0, 0))
    first, second = (
        renderer.render(each, camera, size=(192, 144), outputs=["depth", "albedo", "normal"])
        for each in (scene, again)
    )
    both = (first.depth > 0) & (second.depth > 0)
    assert both.sum() > 0.97 * (first.depth > 0).sum() > 2000
    for name, bound in (("depth", 0.004), ("normal", 0.02)):
        assert np.abs(getattr(first, name) - getattr(second, name))[both].mean() < bound
    assert np.median(np.abs(first.albedo - second.albedo).max(axis=2)[both][:600]) < 0.01


def test_instances_share_their_data_in_the_file(tmp_path):
    scene, mesh, texture = ws.Scene(), ws.shapes.box(), ws.Texture(np.zeros((2, 2), np.uint8))
    for color in ("red", "blue"):
        material = ws.PBRMaterial(color, base_color_texture=texture)
        scene.add(mesh, material), scene.add(mesh, material)
    scene.save(tmp_path / "shared.gltf")
    file = json.loads((tmp_path / "shared.gltf").read_text())
    assert [len(file[kind]) for kind in ("nodes", "meshes", "images", "accessors")] == [4, 2, 1, 5]


def test_a_failed_save_leaves_the_old_file_whole(device, tmp_path, monkeypatch):
    (path := tmp_path / "kept.glb").write_bytes(b"old")
    on_gpu = ws.Points(host_buffer(device, np.zeros((3, 3), np.float32)), bounds=[[0] * 3, [1] * 3])
    with pytest.raises(ws.ArgumentError, match="saving needs a Points's positions on the CPU"):
        scene_of(on_gpu).save(path)
    with pytest.raises(ws.SaveWarning, match="BlinnPhongMaterial"):
        scene_of(sheet()).save(path)
    with pytest.raises(ws.ArgumentError, match=r"\.glb or \.gltf"):
        ws.Scene().save(tmp_path / "scene.obj")
    monkeypatch.setattr(
        "os.replace", lambda *_: (_ for _ in ()).throw(OSError(28, "No space left on device"))
    )
    with pytest.raises(ws.FileError, match="No space left"):
        ws.Scene().save(path)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


def test_a_tapered_tube_keeps_its_outline(renderer, tmp_path):
    scene = ws.Scene()
    scene.add(ws.Lines([(-0.3, 0, 0), (0.8, 0, 0)], [(0, 1)], radius=[0.7, 0.05]), ws.PBRMaterial())
    with pytest.warns(ws.SaveWarning, match="tubes become triangles"):
        scene.save(tmp_path / "tube.glb")
    camera = ws.OrthographicCamera((0, 0, 5), (0, 0, 0), height=2.2)
    exact, saved = (
        np.count_nonzero(renderer.render(each, camera, size=(96, 96)).color[..., 3])
        for each in (scene, ws.load(tmp_path / "tube.glb"))
    )
    assert saved == pytest.approx(exact, rel=0.015)
