"""The public models, against trimesh's reading of them and in a picture."""

import numpy as np
import pytest
import trimesh
from model_files import load_noting, only, placed, refused

import wgpu_shading as ws

EMPTY = {"empty.obj", "empty.stl", "empty_nodes.glb"}


@pytest.fixture
def models(assets):
    paths = [
        path for path in sorted(assets.glob("models/**/*")) if path.suffix.lower() in ws.loading.SUFFIXES
    ]
    assert len(paths) >= 40
    return [path for path in paths if path.name not in EMPTY]


@pytest.mark.parametrize("name", sorted(EMPTY))
def test_empty_models_get_an_error(assets, name):
    refused(assets / "models/formats" / name, "no triangles")


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # from trimesh, for NaN colours
@pytest.mark.slow
def test_triangles_and_bounds_agree_with_trimesh(models):
    for path in models:
        scene, _ = load_noting(path)
        reference = trimesh.load_scene(path, process=False)
        meshes = [mesh for mesh in reference.dump() if isinstance(mesh, trimesh.Trimesh)]
        triangles = sum(len(getattr(instance.mesh, "faces", ())) for instance in scene.instances)
        assert triangles == sum(len(mesh.faces) for mesh in meshes), path.name
        if meshes:
            theirs = np.concatenate([mesh.triangles.reshape(-1, 3) for mesh in meshes])
            if path.name == "blue_cube.dae" or path.suffix == ".3mf":  # Z up, which trimesh leaves as it is
                theirs = theirs[:, [0, 2, 1]] * (1, 1, -1)
            ours = np.concatenate([placed(instance) for instance in scene.instances])
            for extreme in (np.min, np.max):
                error = np.abs(extreme(ours, axis=0) - extreme(theirs, axis=0)).max()
                assert error < 1e-5 * np.ptp(theirs), path.name


@pytest.mark.slow
def test_every_model_shows_in_its_picture(models, renderer):
    for path in models:
        scene, _ = load_noting(path)
        pixels = renderer.render(scene, size=(96, 96)).color
        covered = pixels[pixels[..., 3] > 0]
        least = 5 if isinstance(scene.instances[0].mesh, ws.Points) else 200
        assert len(covered) >= least and covered[:, :3].max() > 100, path.name


@pytest.mark.parametrize("name", ["fuze.obj", "capsule.obj"])
def test_meshlab_materials_are_opaque_and_matte(assets, name):
    material = only(assets / "models/formats" / name).material
    assert material.opacity == 1 and not material.specular.any() and material.diffuse_texture is not None


def test_spot_takes_its_texture(assets, renderer):
    with pytest.warns(ws.LoadWarning, match="names no material, so 'spot_texture.png'"):
        scene = ws.load(assets / "models/spot/spot_triangulated.obj")
    scene.lights = [ws.AmbientLight()]
    muzzle = renderer.render(
        scene, ws.OrthographicCamera((0, 0.2, -5), (0, 0.2, 0), height=0.05), size=(4, 4)
    )
    pink = np.array([255, 198, 167])
    assert np.abs(muzzle.color[..., :3] - pink).max() <= 2


def test_a_scan_is_smooth_and_a_machined_part_keeps_its_edges(assets):
    for name, angle in (("stanford-bunny.obj", 80), ("fandisk.obj", 35), ("formats/featuretype.STL", 35)):
        chosen, given = only(assets / "models" / name), only(assets / "models" / name, crease_angle=angle)
        assert np.array_equal(chosen.mesh.normals, given.mesh.normals)


def test_the_alpha_blend_mode_test_shows_its_ticks_and_cutoffs(assets, smooth_renderer):
    scene = ws.load(assets / "models/formats/AlphaBlendModeTest.glb")
    camera = ws.OrthographicCamera((0, 1, 9), (0, 1, 0), height=3)
    red, green, blue, _ = (
        smooth_renderer.render(scene, camera, size=(1500, 500)).color.astype(int).transpose(2, 0, 1)
    )
    ticks, crosses = (green > red + 60) & (green > blue + 60), (red > green + 80) & (red > blue + 80)
    assert ticks[402:430, 298:336].sum() > 50 and ticks[402:430, 548:586].sum() > 50 and not crosses.any()
    stripes = blue > red + 80
    for left in (710, 960, 1210):  # each cut-out begins at its green arrow
        arrow = np.nonzero(ticks[:390, left + 120 : left + 145])[0].mean()
        assert abs(np.nonzero(stripes[:, left : left + 115])[0].min() - arrow) <= 3
