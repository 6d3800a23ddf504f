"""Colour maps, sections, background pictures and shaded points."""

import matplotlib
import numpy as np
import pytest
import trimesh
from helpers import FRONT, matte, radiance, scene_of, sheet
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from reference.formulas import assert_close, linear, shade, srgb
from reference.rays import unit
from traced_scenes import clear_glass

import wgpu_shading as ws
from wgpu_shading.cli import main

X, Y = np.meshgrid((np.arange(32) + 0.5) / 16 - 1, 1 - (np.arange(32) + 0.5) / 16)


@pytest.mark.parametrize("name", ["viridis", "coolwarm", "magma_r"])
def test_a_mapped_face_shows_the_colour_of_matplotlibs_bar(renderer, name):
    mesh = sheet(face_colors=ws.colormap([2, 7], name, (0, 10)))
    picture = renderer.render(scene_of(mesh, ws.UnlitMaterial(1.0)), FRONT, size=(8, 8)).color
    assert np.abs(picture[[6, 1], [6, 1]] - 255 * matplotlib.colormaps[name]([0.2, 0.7])).max() < 1.5


@given(st.sampled_from(["viridis", "gray", "turbo", "coolwarm", "spring", "tab10"]))
def test_nan_gets_a_colour_that_the_map_lacks(name):
    *colors, nan = ws.colormap([*np.linspace(0, 1, 300), np.nan], name).astype(int)
    assert np.linalg.norm(colors - nan, axis=1).min() > 30 and nan[3] == 255


def test_limits_and_odd_values():
    low, middle, high = ws.colormap([0, 1, 2]).tolist()
    assert ws.colormap([-np.inf, 5, 7, np.inf]).tolist() == [low, low, high, high]
    assert ws.colormap([3, 3]).tolist() == [middle] * 2 and ws.colormap([]).shape == (0, 4)
    assert ws.colormap([0, 9], limits=(1, 0)).tolist() == [high, low]
    assert ws.colormap([0, 1], limits=(None, 2)).tolist() == [low, middle]
    assert ws.colormap(np.ma.array([1, 2], mask=[0, 1]), nan_color="red")[1].tolist() == [255, 0, 0, 255]
    with pytest.raises(ws.ArgumentError, match="did you mean 'viridis'"):
        ws.colormap([1], "virdis")


@pytest.mark.parametrize("opacity", [1, 0.5])
def test_planes_cut_colour_depth_and_ids_and_can_be_dragged(smooth_renderer, opacity):
    scene = scene_of(sheet(0, 2), ws.UnlitMaterial(1.0, opacity=opacity), background="black")
    smooth_renderer.render(scene, FRONT, size=(32, 32))
    scene.clip_planes.append(((0, 0.5, 0), (0, -3, 0)))
    for x in (0.25, -0.5):
        scene.clip_planes[1:] = [((x, 0, 0), (1, 0, 0))]
        frame = smooth_renderer.render(scene, FRONT, size=(32, 32), outputs=("linear", "ids"))
        kept = (x < X) & (Y < 0.5)
        assert np.array_equal(frame.ids > 0, kept)
        assert_close(frame.linear[..., 0], opacity * kept)
    scene.clip_planes = []
    assert_close(radiance(smooth_renderer, scene), opacity)


def test_a_cut_edge_is_anti_aliased_far_from_the_origin(smooth_renderer):
    far = np.full(3, 1e7)
    scene = scene_of(sheet(0, 2), ws.UnlitMaterial(1.0), background="black", position=far)
    scene.clip_planes = [(far + np.array([1 / 32, 0, 0]), (1, 0, 0))]
    camera = ws.OrthographicCamera(far + FRONT.position, far)
    assert radiance(smooth_renderer, scene, camera)[9, 15:18, 0].tolist() == [0, 0.5, 1]


@pytest.mark.slow
@pytest.mark.parametrize(
    "shadow", [ws.ShadowMap(), ws.RayShadow(), ws.ShadowVolume(), ws.PlanarShadow(), None]
)
def test_what_is_cut_away_casts_no_shadow_and_the_ground_is_whole(device, shadow):
    scene = scene_of(ws.shapes.plane(1), matte(0), position=(0, 1, 0))
    scene.add_ground(matte(), height=0)
    scene.lights.append(ws.DirectionalLight((0, -1, 0), shadow=shadow))
    camera = ws.OrthographicCamera((0, 0.5, 0), (0, 0, 0), up=(0, 0, -1))
    renderer = ws.Renderer(device, tracing=None if shadow else ws.Tracing(4, denoise=False))
    for x in (-9, 0, 0.25):
        scene.clip_planes = [((x, 0, 0), (1, 0, 0))]
        dark = (np.abs(X) < 0.5) & (np.abs(Y) < 0.5) & (x < X)
        assert np.abs(radiance(renderer, scene, camera)[..., 0] - ~dark).max() < 0.1


@pytest.mark.parametrize(
    ("planes", "message"),
    [
        ([(0, 0, 0)], "must be .point, normal"),
        ([((0, 0, 0),) * 2], "a normal in"),
        ([np.eye(3)[:2]] * 9, "limit is 8"),
    ],
)
def test_bad_planes_are_refused(renderer, planes, message):
    scene = ws.Scene()
    scene.clip_planes.extend(planes)
    with pytest.raises(ws.ArgumentError, match=message):
        radiance(renderer, scene)


@pytest.mark.parametrize("tracing", [None, ws.Tracing(1024)], ids=["rasterised", "traced"])
def test_a_photograph_keeps_its_bytes_behind_the_scene(device, tmp_path, tracing):
    photo = np.random.default_rng(0).integers(0, 256, (32, 48, 3), np.uint8)
    Image.fromarray(photo).save(tmp_path / "photo.png")
    renderer = ws.Renderer(device, tone_mapping="aces", exposure=3, tracing=tracing)
    scene = scene_of(sheet(0, 0.25), ws.UnlitMaterial(0), background=str(tmp_path / "photo.png"))
    expected = photo[:, 8:40].astype(float)  # cropped to the frame's shape
    expected[12:20, 12:20] = 0
    assert np.array_equal(renderer.render(scene, FRONT, size=(32, 32)).color[..., :3], expected)
    scene.instances[0].material.opacity, scene.background = 0.5, photo
    expected[12:20, 12:20] = srgb(linear(photo[12:20, 20:28]) / 2)
    off = np.abs(renderer.render(scene, FRONT, size=(32, 32)).color[..., :3] - expected)
    assert off.max() <= (3 if tracing else 1)  # paths meet the sheet by chance


def test_glass_bends_a_photograph(renderer):
    ramp = np.tile(np.linspace(0, 1, 32)[:, None], (32, 1, 3))
    scene = scene_of(ws.shapes.sphere(), clear_glass(), [ws.AmbientLight(0)], ramp)
    row = radiance(renderer, scene)[16, :, 0]
    assert row[8] > ramp[0, 8, 0] + 0.04 and row[23] < ramp[0, 23, 0] - 0.04


def grid_of_points(heights):
    return np.column_stack([X.ravel(), Y.ravel(), np.broadcast_to(heights, X.shape).ravel()])


def test_points_with_normals_are_lit_on_the_side_that_is_seen(renderer):
    normals = unit(np.random.default_rng(0).normal(size=(1024, 3)) * (0.3, 0.3, 0) + (0, 0, 1))
    cloud = ws.Points(grid_of_points(0), size=1, normals=normals * np.resize([2, -1], (1024, 1)))
    lights, material = [ws.PointLight((1, 1, 2), intensity=4)], ws.PBRMaterial("tan")
    frame = renderer.render(
        scene_of(cloud, material, lights), FRONT, size=(32, 32), outputs=("linear", "normal")
    )
    expected = shade(material, lights, cloud.positions, normals, cloud.positions + np.array([0, 0, 1]))
    assert_close(frame.linear[..., :3].reshape(-1, 3), expected)
    assert_close(frame.normal.reshape(-1, 3), normals)


@pytest.mark.parametrize("scale", [1, 1e4])
def test_eye_dome_lighting_darkens_a_slope_at_any_scale(renderer, scale):
    cloud = ws.Points(scale * grid_of_points(np.maximum(X, 0) * 2), size=1, eye_dome=True)
    camera = ws.OrthographicCamera((0, 0, 5 * scale), (0, 0, 0), height=2 * scale)
    row = radiance(renderer, scene_of(cloud, ws.UnlitMaterial(1.0)), camera)[16, :, 0]
    # Three of the eight neighbours are nearer, by 2, 1 and 1 pixels of slope 2, over a radius of 1.5.
    assert_close(row[:13], 1.0)
    assert_close(row[18:29], np.exp(-0.9 * (2 + 1 + 1) * 2 / 1.5 / 8))


@pytest.mark.parametrize("suffix", ["ply", "xyz", "obj"])
def test_the_command_shows_a_clouds_shape_with_and_without_normals(tmp_path, suffix):
    points = trimesh.creation.icosphere(4).vertices
    header = "ply\nformat ascii 1.0\nelement vertex 2562\n{}end_header\n"
    for has_normals in (True, False):
        names, rows = (
            ["x", "y", "z", "nx", "ny", "nz"][: 3 + 3 * has_normals],
            [" ".join(map(str, p)) for p in points],
        )
        if suffix == "obj":
            text = "".join(f"{word} {row}\n" for word in ("v", "vn")[: 1 + has_normals] for row in rows)
        else:
            text = header.format("".join(f"property float {n}\n" for n in names)) * (suffix == "ply")
            text += "".join(f"{row} {row * has_normals}\n" for row in rows)
        (path := tmp_path / f"ball.{suffix}").write_text(text)
        instance = ws.load(path).instances[0]
        assert (instance.mesh.normals is not None) == has_normals and isinstance(
            instance.material, ws.UnlitMaterial
        )
        spreads = []
        for flags in ([], ["--material", "unlit"]):
            assert main(["render", str(path), "-o", str(tmp_path / "a.png"), "--size", "48x48", *flags]) == 0
            picture = np.array(Image.open(tmp_path / "a.png"))
            spreads.append(picture[picture[..., 3] == 255, 1].std())
        assert spreads[0] > 10 and spreads[1] < 1


def test_a_wireframe_has_every_edge_on_a_single_sided_mesh(smooth_renderer):
    """Its edges add up to a known length, and each is 1.2 pixels wide."""
    material = ws.UnlitMaterial(1, double_sided=False)
    grid = scene_of(
        ws.shapes.plane(1.2, 4), material, background="white", wireframe="black", rotation=(50, 0, 20)
    )
    corners = (
        grid.instances[0].mesh.bounds[1] * [(1, 1, 0), (0, 1, 1)] @ grid.instances[0].transform[:3, :3].T
    )
    length = 4 * 2 * np.linalg.norm(corners[:, :2], axis=1).sum() * 100  # the rim has half its width
    dark = 1 - radiance(smooth_renderer, grid, FRONT, (200, 200))[..., 0]
    assert dark.sum() == pytest.approx(1.2 * length, rel=0.04)


@pytest.mark.parametrize("tracing", [None, ws.Tracing(4)], ids=["rasterised", "traced"])
def test_a_plane_that_opens_a_single_sided_solid_shows_its_inside(device, tracing):
    renderer, material = ws.Renderer(device, tracing=tracing), ws.UnlitMaterial(1, double_sided=False)
    scene = scene_of(ws.shapes.sphere(0.9), material)
    for height, radius in ((0.3, 0.9), (-0.5, np.sqrt(0.9**2 - 0.5**2)), (2, 0.9)):
        scene.clip_planes = [((0, 0, height), (0, 0, -1))]
        covered = renderer.render(scene, FRONT, size=(64, 64)).color[..., 3].mean() / 255
        assert covered == pytest.approx(np.pi * radius**2 / 4, rel=0.02)
    facing_away = scene_of(sheet(), material, rotation=(0, 180, 0))
    facing_away.clip_planes = [((0, 0, 0), (1, 0, 0))]
    assert not renderer.render(facing_away, FRONT, size=(8, 8)).color.any()
