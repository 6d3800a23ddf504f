"""Transmission and volumes, against closed forms."""

import itertools

import numpy as np
import pytest
from helpers import FRONT, encode, matte, radiance, scene_of, sheet, texture
from reference.formulas import assert_close, schlick, srgb
from reference.rays import rotation

import wgpu_shading as ws

TINTS = np.array([(0.9, 0.3, 0.5), (0.4, 0.95, 0.6), (0.7, 0.8, 0.2)])
DARK = [ws.AmbientLight(0)]


def glass(color=1.0, roughness=0.0, **options):
    return ws.PBRMaterial(color, 0, roughness, transmission=1, **options)


def over_white(material, mesh=None, **options):
    return scene_of(mesh or sheet(), material, DARK, "white", **options)


@pytest.mark.parametrize("backing", [None, ws.UnlitMaterial(1)])
def test_tinted_sheets_multiply_in_any_order(renderer, smooth_renderer, backing):
    for order, each in itertools.product(itertools.permutations(range(3)), (renderer, smooth_renderer)):
        scene = ws.Scene("white") if backing is None else scene_of(sheet(-1), backing)
        for z, tint in zip(order, TINTS, strict=True):
            scene.add(sheet(z), glass(tint, 0.5, ior=1))
        assert (
            np.abs(each.render(scene, FRONT, size=(8, 8)).color[..., :3] - srgb(TINTS.prod(axis=0))).max()
            <= 1
        )


@pytest.mark.parametrize("count", [3, 200])
def test_glass_and_plain_opacity_composite_together(smooth_renderer, count):
    scene, random, expected = ws.Scene((0.2, 0.5, 0.9)), np.random.default_rng(0), np.array([0.2, 0.5, 0.9])
    scene.lights += DARK
    for z, (tint, glow, alpha) in enumerate(
        zip(
            random.uniform(0.8, 1, (count, 3)),
            random.random((count, 3)) / 9,
            random.random(count),
            strict=True,
        )
    ):
        material = (
            glass(tint, ior=1, emissive=glow, opacity=alpha)
            if z % 2
            else ws.UnlitMaterial(glow, opacity=alpha)
        )
        scene.add(sheet(z / count), material)
        expected += alpha * (glow + tint * expected * (z % 2) - expected)
    assert_close(radiance(smooth_renderer, scene, size=(4, 4)), expected)


@pytest.mark.slow
@pytest.mark.parametrize("degrees", [0, 60])
@pytest.mark.parametrize("shading", ["phong", "gouraud", "flat"])
def test_what_is_not_reflected_goes_through(renderer, degrees, shading):
    scene = over_white(
        glass(TINTS[0]), sheet(half=3), transform=rotation((0, 1, 0), degrees), shading=shading
    )
    fresnel = schlick(0.04, np.cos(np.radians(degrees)))
    assert_close(radiance(renderer, scene), TINTS[0] * (1 - fresnel))
    scene.lights = [ws.EnvironmentLight(np.full((2, 4, 3), 9.0))]
    assert_close(radiance(renderer, scene), TINTS[0] * (1 - fresnel) + 9 * fresnel, 0.01)


@pytest.mark.parametrize("degrees", [0, 50])
@pytest.mark.parametrize("scaled", [False, True])
def test_a_slab_absorbs_by_beers_law(smooth_renderer, degrees, scaled):
    material = glass(
        thickness=1 if scaled else 0.6, attenuation_color=TINTS[0], attenuation_distance=0.4, specular=0
    )
    mesh, scale = (ws.shapes.box(), (9, 9, 0.6)) if scaled else (ws.shapes.box((9, 9, 0.6)), (1, 1, 1))
    scene = over_white(material, mesh, transform=rotation((0, 1, 0), degrees) @ np.diag([*scale, 1]))
    path = 0.6 / np.sqrt(1 - (np.sin(np.radians(degrees)) / 1.5) ** 2)
    assert_close(radiance(smooth_renderer, scene), TINTS[0] ** (path / 0.4), absolute=0)


def before_an_edge(material, mesh, **options):
    """The wall is black left of x = 0, and white right of it."""
    scene = scene_of(mesh, material, DARK, "black", **options)
    scene.add(sheet(-4, 2), ws.UnlitMaterial(1), position=(2, 0, 0))
    return scene


def test_a_slanted_slab_shifts_the_view_as_snells_law_says(smooth_renderer):
    scene = before_an_edge(
        glass(thickness=1, specular=0), ws.shapes.box((6, 6, 1)), transform=rotation((0, 1, 0), 40)
    )
    angle = np.radians(40)
    inside = np.arcsin(np.sin(angle) / 1.5)
    edge = 1 - 2 * radiance(smooth_renderer, scene, size=(128, 128))[64, :, 0].mean()
    assert edge == pytest.approx(np.sin(angle - inside) / np.cos(inside), abs=0.004)
    scene.add(sheet(4, 0.1), ws.UnlitMaterial((1, 0, 0)), position=(-0.6, 0, 0))
    picture = radiance(smooth_renderer, scene, size=(128, 128))
    assert (picture[..., 0] - picture[..., 1]).sum() == pytest.approx(12.8**2, rel=0.05)  # it is seen once


def test_rough_glass_blurs_and_keeps_the_light(renderer):
    widths = []
    for roughness in (0, 0.3, 0.5, 0.7):
        row = radiance(renderer, before_an_edge(glass(1, roughness, specular=0), sheet()), size=(256, 256))[
            99, :, 0
        ]
        assert row.mean() == pytest.approx(0.5, abs=0.01) and np.diff(row).min() > -2e-3
        widths.append(((row > 0.1) & (row < 0.9)).sum())
    assert widths[0] == 0 and widths[1] > 3 and (np.diff(widths) > 3).all()


def test_a_lamp_behind_frosted_glass_glows(renderer):
    scene = scene_of(sheet(), glass(TINTS[0], 0.5, specular=0), [ws.DirectionalLight((0, 0, 1))], "black")
    assert_close(radiance(renderer, scene), TINTS[0] / (4 * 0.25**2))  # π·D·V at GGX's peak


def test_on_a_clear_background_it_is_exact_over_white_and_keeps_highlights(renderer):
    scene = scene_of(sheet(), glass(TINTS[0], ior=1), DARK)
    seen = renderer.render(scene, FRONT, size=(4, 4), outputs=["linear"]).linear[0, 0]
    assert_close(np.append(seen[:3] * seen[3] + 1 - seen[3], seen[3]), np.append(TINTS[0], 0.7))
    scene = scene_of(sheet(), glass(), [ws.EnvironmentLight(np.full((2, 4, 3), 50.0))])
    for tone_mapping in (None, "neutral"):
        assert ws.render(scene, FRONT, size=(4, 4), tone_mapping=tone_mapping).color.min() > 240


def test_encode_and_tiles_give_the_same_glass(device, smooth_renderer):
    scene = before_an_edge(glass(TINTS[1], 0.3, thickness=1.5), ws.shapes.sphere(0.9))
    expected = radiance(smooth_renderer, scene, size=(400, 400))
    tiled = ws.Renderer(device, transparency_memory=1 << 20)
    assert np.array_equal(radiance(tiled, scene, size=(400, 400)), expected) and tiled.stats.tiles > 1
    assert_close(
        encode(ws.Renderer(device), scene, FRONT, texture(device, (400, 400), "rgba16float", 4))[..., :3],
        expected,
    )


@pytest.mark.slow
@pytest.mark.parametrize("solid", [False, True])
def test_its_shadow_is_tinted_by_rays_and_grey_in_a_map(renderer, solid):
    scene = scene_of(sheet(), matte(), [sun := ws.DirectionalLight((0, 0, -1))])
    volume = glass(thickness=1, attenuation_color=TINTS[0], attenuation_distance=0.5)
    mesh, material = (ws.shapes.box(), volume) if solid else (sheet(), glass(TINTS[0]))
    scene.add(mesh, material, transform=np.diag([3, 3, 0.5, 1]), position=(0, 0, 9))
    for sun.shadow, passed in (
        (ws.RayShadow(), TINTS[0]),
        (ws.ShadowMap(), TINTS[0] @ (0.2126, 0.7152, 0.0722)),
    ):
        assert_close(radiance(renderer, scene), 0.96 * passed)


def test_a_metal_or_a_cut_out_lets_nothing_or_all_through(renderer):
    assert_close(radiance(renderer, over_white(ws.PBRMaterial(1, 1, transmission=1))), 0)
    holes = ws.Texture(np.array([[(0.5, 0.8), (0.5, 0.2)]]), filter="nearest")
    row = radiance(
        renderer, over_white(glass(ior=1, base_color_texture=holes, alpha_cutoff=0.5)), size=(2, 2)
    )[0, :, 0]
    assert_close(row, np.array([0.5, 1]))


def behind_a_slab(material, size=(128, 8), **options):
    """A thick slab at 45°, which shifts what is behind it sideways. The picture is 2 units wide."""
    scene = scene_of(ws.shapes.box((9, 9, 1)), glass(thickness=1, specular=0, **options), DARK, "black")
    scene.instances[0].rotation = (0, 45, 0)
    scene.add(sheet(-6), material, scale=(0.2, 9, 1))
    return scene, ws.OrthographicCamera((0, 0, 9), (0, 0, 0), height=2 * size[1] / size[0]), size


def slab_shift(ior):
    """In pixels, by Snell's law."""
    inside = np.arcsin(np.sqrt(0.5) / ior)
    return 64 * np.sin(np.pi / 4 - inside) / np.cos(inside)


def middles(picture):
    return np.abs((np.arange(128) - 63.5) @ picture[4] / picture[4].sum(axis=0))


@pytest.mark.parametrize("memory", [1 << 20, 1 << 27])
@pytest.mark.parametrize("over_opaque", [False, True])
def test_a_transparent_layer_behind_glass_is_bent_and_shows_once(device, memory, over_opaque):
    scene, camera, size = behind_a_slab(ws.UnlitMaterial(1, opacity=0.5), (128, 1024))
    if over_opaque:
        scene.add(sheet(-7, 20), ws.UnlitMaterial(0))
    picture = radiance(renderer := ws.Renderer(device, transparency_memory=memory), scene, camera, size)[500:]
    assert (renderer.stats.tiles > 1) == (memory == 1 << 20)
    assert_close(middles(picture), slab_shift(1.5), absolute=0.3)
    assert_close(picture[4].sum(axis=0), 0.5 * 0.4 * 64, relative=0.02)


def test_an_object_behind_glass_leaves_no_unbent_outline_in_the_grounds_shadow(renderer):
    scene, camera, size = behind_a_slab(ws.UnlitMaterial((1, 0, 0)))
    scene.instances[0].casts_shadow, scene.background = False, "white"
    scene.add(sheet(-7, 20), ws.ShadowCatcher(0.5))
    scene.add(sheet(12, 20), ws.UnlitMaterial())  # behind the camera, and shades all
    scene.lights = [ws.DirectionalLight((0, 0, -1), shadow=True)]
    green = radiance(renderer, scene, camera, size)[4, 30:-30, 1]
    assert green.min() == 0 and green.max() == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(("ior", "dispersion"), [(1.5, 5), (2.4, 2)])
def test_dispersion_gives_each_channel_the_specifications_index(renderer, ior, dispersion):
    scene, camera, size = behind_a_slab(ws.UnlitMaterial(1), ior=ior, dispersion=dispersion)
    indices = ior + (ior - 1) * 0.025 * dispersion * np.array([-1, 0, 1])
    shifts = middles(radiance(renderer, scene, camera, size))
    assert_close(shifts, slab_shift(indices), absolute=0.3)
    assert shifts[2] - shifts[0] == pytest.approx(np.ptp(slab_shift(indices)), rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    "drawn", [None, ws.ShadowMap(), ws.RayShadow(), ws.Tracing(64, 0)], ids=["plain", "map", "rays", "traced"]
)
def test_diffuse_transmission_shares_the_matte_light_between_the_sides(device, drawn):
    tint, traced = np.array([0.9, 0.5, 0.1]), isinstance(drawn, ws.Tracing)
    renderer, shadow = ws.Renderer(device, tracing=drawn if traced else None), None if traced else drawn
    leaf = ws.PBRMaterial(0.8, specular=0, diffuse_transmission=0.6, diffuse_transmission_color=tint)
    leaf.diffuse_transmission_texture = [[(0, 0, 0, 0.5)]]
    scene = scene_of(sheet(), leaf)
    scene.add(sheet(-2, 0.5), matte(), position=(-2, 0, 0))  # its shadow is from −1 to 0 in x
    for way, expected in (((0.6, 0, -0.8), 0.8 * 0.7 * 0.8), ((0.6, 0, 0.8), tint * 0.3 * 0.8)):
        scene.lights = [ws.DirectionalLight(way, shadow=shadow)]
        picture = radiance(renderer, scene, size=(16, 16))
        assert_close(picture[2:-2, 10:-2].mean(axis=(0, 1)), expected, relative=0.02)
    assert_close(picture[6:10, 2:6], expected if drawn is None else 0, absolute=0.01)
