"""Texture slots, sampling and colour spaces."""

import numpy as np
import pytest
from helpers import FRONT, matte, radiance, scene_of, sheet
from PIL import Image
from reference.formulas import assert_close, linear, shade
from reference.rays import unit

import wgpu_shading as ws

CORNERS = np.uint8([[(255, 0, 0), (0, 128, 0)], [(0, 0, 64), (200, 200, 200)]])


def unlit(renderer, texture, size, **options):
    return radiance(
        renderer, scene_of(sheet(**options), ws.UnlitMaterial(1.0, color_texture=texture)), size=size
    )


def test_uv_zero_is_top_left_and_each_depth_has_its_colour_space(renderer):
    for image in (CORNERS, CORNERS.astype(np.uint16) * 257, linear(CORNERS)):
        assert_close(unlit(renderer, image, (2, 2)), linear(CORNERS), relative=0.01)


@pytest.mark.parametrize(
    ("wrap", "expected"), [("repeat", [0, 1, 0, 1]), ("clamp", [0, 1, 1, 1]), ("mirror", [0, 1, 1, 0])]
)
def test_wrap_modes_and_transforms(renderer, wrap, expected):
    texture = ws.Texture([[0.0, 1.0]], wrap=wrap, transform=[(2, 0, 0), (0, 1, 0)])
    assert_close(unlit(renderer, texture, (4, 4))[0, :, 0], np.array(expected))


def test_filters_and_the_second_uv_set(renderer):
    texture = ws.Texture([[0.0, 1.0]], wrap="clamp")
    assert_close(unlit(renderer, texture, (4, 4))[0, :, 0], np.array([0, 0.25, 0.75, 1]))
    texture.filter, texture.uv_set = "nearest", 1
    assert unlit(renderer, texture, (4, 4), uvs2=1 - sheet().uvs)[0, :, 0].tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize(("rows", "side"), [(64, 64), (45, 45), (4, 64), (3, 64), (64, 48)])
def test_mipmaps_average_in_linear_light(renderer, rows, side):
    image = np.zeros((rows, side), np.uint8)
    image[:, -side // 3 :] = 255
    texture = ws.Texture(image, transform=[(18, 0, 0), (0, 18, 0)])  # whole repeats in each pixel
    assert_close(unlit(renderer, texture, (2, 2)), (image / 255).mean(), relative=0.02)
    texture.mip_filter, texture.filter = None, "nearest"
    assert set(unlit(renderer, texture, (2, 2)).ravel()) <= {0, 1}


def texel(*levels):
    return np.uint8([[levels]])


@pytest.mark.parametrize("shading", ["flat", "gouraud", "phong"])
def test_pbr_slots_multiply_their_factors_in_every_mode(renderer, shading):
    material = ws.PBRMaterial(
        0.9,
        0.8,
        0.9,
        emissive=0.2,
        normal_scale=0.5,
        occlusion_strength=0.5,
        base_color_texture=texel(200, 100, 50),
        metallic_roughness_texture=texel(0, 153, 102),
        normal_texture=texel(204, 51, 230),
        occlusion_texture=texel(51, 0, 0),
        emissive_texture=texel(0, 128, 255),
    )
    sun = ws.DirectionalLight((-1, 0.5, -1))
    plain = ws.PBRMaterial(
        0.9 * linear((200, 100, 50)), 0.8 * 0.4, 0.9 * 0.6, emissive=0.2 * linear((0, 128, 255))
    )
    normal = unit((np.array([204, 51, 230]) / 127.5 - 1) * (0.5, 0.5, 1))
    expected = shade(plain, [sun, ws.AmbientLight(0.3 * 0.6)], np.zeros((1, 3)), normal[None], FRONT.position)
    assert_close(
        radiance(renderer, scene_of(sheet(), material, [sun, ws.AmbientLight(0.3)], shading=shading)),
        expected,
        relative=0.01,
    )


def test_a_normal_map_follows_mirrored_uvs_and_transforms(renderer):
    material, from_above_right = matte(normal_texture=[[(0.8, 0.7, 0.85)]]), ws.DirectionalLight((-1, -2, -2))
    for mesh, scale, mirror in (
        (sheet(), 1, 1),
        (sheet(uvs=sheet().uvs * (-1, 1)), 1, -1),
        (sheet(), -1, -1),
    ):
        scene = scene_of(mesh, material, [from_above_right], transform=np.diag([scale, 1, 1, 1]))
        assert_close(radiance(renderer, scene), unit((0.6 * mirror, 0.4, 0.7)) @ unit((1, 2, 2)))


def test_phong_slots(renderer):
    textures = {
        "diffuse_texture": texel(200, 100, 50),
        "specular_texture": texel(10, 128, 250),
        "ambient_texture": texel(90, 90, 0),
    }
    material = ws.BlinnPhongMaterial(0.9, 0.8, 50, shininess_texture=texel(51), **textures)
    plain = ws.BlinnPhongMaterial(
        0.9 * linear((200, 100, 50)), 0.8 * linear((10, 128, 250)), 10, 0.9 * linear((90, 90, 0))
    )
    lights = [ws.DirectionalLight((0.5, 0, -1)), ws.AmbientLight(0.5)]
    expected = shade(plain, lights, np.zeros((1, 3)), np.array([[0, 0, 1.0]]), FRONT.position)
    assert_close(radiance(renderer, scene_of(sheet(), material, lights)), expected, relative=0.01)


def test_a_cut_out_is_solid_or_absent_and_has_no_dark_fringe(smooth_renderer):
    leaf = ws.Texture(np.uint8([[(0, 0, 0, 0), (0, 255, 0, 200)]]), wrap="clamp")
    scene = scene_of(sheet(), ws.UnlitMaterial(1.0, color_texture=leaf, alpha_cutoff=0.4))
    frame = smooth_renderer.render(scene, FRONT, size=(20, 4 * 5), outputs=["ids"])
    assert not frame.color[:, :9].any() and (frame.color[:, 11:, 3] == 255).all()
    assert (frame.color[frame.color[..., 3] > 0, 1] >= 253).all()
    assert not frame.ids[:, :10].any() and frame.ids[:, 10:].all() and smooth_renderer.stats.fragments == 0


def test_a_texture_past_the_device_limit_is_scaled_down_with_a_warning(renderer):
    image = np.zeros((2, 9000), np.uint8)
    image[:, 4500::2] = 255
    with pytest.warns(ws.LoadWarning, match="9000×2 .* scaled down"):
        assert_close(unlit(renderer, image, (16, 16))[0, [4, 12], 0], np.array([0, 0.5]))


def test_textures_on_a_mesh_without_uvs_warn(renderer):
    with pytest.warns(ws.LoadWarning, match="no UVs"):
        assert (unlit(renderer, CORNERS, (2, 2), uvs=None) == 1).all()


@pytest.mark.parametrize("wrap", ["repeat", "clamp", "mirror"])
@pytest.mark.parametrize(("filter", "zoom"), [("linear", 2), ("nearest", 2), ("linear", 30)])
def test_textures_past_the_bindings_are_filtered_as_a_sampler_does(renderer, wrap, filter, zoom):
    """The smallest of eight textures is read from the shared array; alone, it has a sampler."""
    image = np.random.default_rng(0).integers(0, 256, (8, 16, 3), np.uint8)
    glow = ws.Texture(image, wrap=wrap, filter=filter, transform=[(zoom / 2, 0, -0.51), (0, zoom, -0.49)])
    slots = ("diffuse", "specular", "ambient", "shininess", "normal", "occlusion", "opacity")
    others = {f"{slot}_texture": np.ones((32, 32, 3)) for slot in slots}
    alone, crowded = (
        radiance(renderer, scene_of(sheet(), material, [ws.AmbientLight(0)]), size=(64, 64))
        for material in (
            ws.PhongMaterial(emissive=1, emissive_texture=glow, alpha_mode="opaque", **more)
            for more in ({}, others)
        )
    )
    assert alone.std() > 0.02 and np.abs(alone - crowded).max() < (0.01 if zoom == 2 else 0.03)


@pytest.mark.parametrize("turn", [0, 35, 90])
@pytest.mark.parametrize("crowded", [False, True])
def test_a_floor_at_a_grazing_angle_stays_sharp(renderer, turn, crowded):
    """Stripes run away from the camera. A pixel is an eighth of a period wide, and six times as long."""
    cosine, sine = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    u, v = np.meshgrid(*[np.arange(256) + 0.5] * 2)
    stripes = 0.5 + 0.5 * np.sin((u * cosine + v * sine) * np.pi / 8)
    glow = ws.Texture(stripes, transform=[(cosine / 2, -sine / 2, 0.25), (sine / 2, cosine / 2, 0.25)])
    slots = ("diffuse", "specular", "ambient", "shininess", "normal", "occlusion") * crowded
    material = ws.PhongMaterial(
        emissive=1, emissive_texture=glow, **{f"{slot}_texture": np.ones((300, 300, 3)) for slot in slots}
    )
    camera = ws.OrthographicCamera((0, -np.sqrt(35), 1), (0, 0, 0))
    row = radiance(renderer, scene_of(sheet(), material, [ws.AmbientLight(0)]), camera, (64, 64))[32, 8:56, 0]
    # The mean over a pixel keeps sinc(1/8) of the contrast. Blurring both ways alike would leave a tenth.
    assert row.std() * np.sqrt(8) == pytest.approx(np.sinc(1 / 8), abs=0.13)


def foliage(pattern, share):
    random = np.random.default_rng(1)
    alpha = {
        "noise": lambda: random.random((512, 512)) < share,
        "soft": lambda: (random.random((512, 512)) + share - 0.5).clip(0, 1),
        "mesh": lambda: np.tile(np.arange(512) % 8 < 8 * share, (512, 1)),
    }[pattern]()
    image = np.dstack([np.ones((512, 512, 3)), alpha])
    return matte(diffuse_texture=ws.Texture(image, filter="nearest", min_filter="linear"), alpha_cutoff=0.5)


@pytest.mark.parametrize(
    ("pattern", "share"), [("noise", 0.3), ("noise", 0.8), ("soft", 0.3), ("mesh", 0.25)]
)
def test_a_distant_cut_out_keeps_its_coverage_and_so_does_its_shadow(
    renderer, smooth_renderer, pattern, share
):
    scene = scene_of(sheet(), foliage(pattern, share))
    for each in (renderer, smooth_renderer):
        assert each.render(scene, FRONT, size=(32, 32)).color[..., 3].mean() / 255 == pytest.approx(
            share, abs=0.04
        )
    scene.instances[0].position = (-3, 0, 3)
    scene.add(sheet(), matte())
    for shadow in (ws.ShadowMap(64), ws.RayShadow()):
        scene.lights = [ws.DirectionalLight((1, 0, -1), intensity=np.sqrt(2), shadow=shadow)]
        lit = radiance(smooth_renderer, scene, size=(50, 50))[4:-4, 4:-4]
        assert lit.mean() == pytest.approx(1 - share, abs=0.04)


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "L", "LA", "P", "1", "CMYK"])
def test_an_image_that_is_converted_in_bands_is_as_pillow_converts_it_whole(mode):
    noise = np.random.default_rng(0).integers(0, 256, (701, 999, 4), np.uint8)
    image = Image.fromarray(noise).convert("RGB" if mode == "P" else "RGBA").convert(mode)
    image.info |= {"transparency": 7} if mode in ("P", "L") else {}
    assert np.array_equal(ws.Texture(image).image, np.asarray(image.convert("RGBA")))
