"""glTF's material extensions and He's model."""

import numpy as np
import pytest
from helpers import radiance, scene_of, sheet
from reference import formulas
from reference.formulas import assert_close
from reference.layered import ggx, he_brdf, layered_brdf
from reference.rays import dot, unit
from test_brdfs import GOLD, albedo, direction_pairs, half_vectors, polar

import wgpu_shading as ws

RED = (0.8, 0.2, 0.1)
LAYERED = {
    "ior": ws.PBRMaterial(RED, 0, 0.3, ior=2.4),
    "ior 0": ws.PBRMaterial(RED, 0, 0.5, ior=0, specular_color=(0.2, 0.3, 0.4)),
    "specular": ws.PBRMaterial(RED, 0.3, 0.4, specular=0.6, specular_color=(30, 2, 0.5)),
    "transmission": ws.PBRMaterial(RED, 0.2, 0.3, transmission=0.7),
    "anisotropy": ws.PBRMaterial(RED, 1, 0.25, anisotropy=0.7, anisotropy_rotation=30),
    "sheen": ws.PBRMaterial(RED, 0, 0.8, sheen_color=(0.2, 0.5, 0.9), sheen_roughness=0.5),
    "velvet": ws.PBRMaterial(0, 0, 1, specular=0, sheen_color=1, sheen_roughness=0.9),
    "film": ws.PBRMaterial(RED, 0, 0.3, iridescence=1, iridescence_ior=1.8),
    "film on metal": ws.PBRMaterial(RED, 1, 0.3, iridescence=0.7, iridescence_thickness=600),
    "clearcoat": ws.PBRMaterial(RED, 1, 0.6, clearcoat=0.8, clearcoat_roughness=0.25),
    "clearcoat over all": ws.PBRMaterial(
        RED,
        0.5,
        0.5,
        clearcoat=1,
        clearcoat_roughness=0.3,
        sheen_color=0.3,
        sheen_roughness=0.6,
        anisotropy=0.5,
        iridescence=0.5,
    ),
}
HE = {
    "polished": ws.HeMaterial(0.1, 0.02, 1, 1.5),
    "between": ws.HeMaterial(0, 0.15, 3, GOLD),
    "aluminium": ws.HeMaterial(0, 0.28, 1.77, 0.77 + 6.08j),
    "rough": ws.HeMaterial(0.2, 1.2, 8, 1.6),
    "very rough": ws.HeMaterial(0, 3, 40, GOLD),
}
UNIFORM = ws.EnvironmentLight(np.ones((2, 4, 3)))


def off_the_mirror():
    l, v = direction_pairs(1500)
    kept = unit(l + v)[:, 2] < np.cos(0.01)
    return l[kept], v[kept]


@pytest.mark.parametrize("name", LAYERED)
def test_a_layer_matches_float64(name):
    l, v = direction_pairs()
    assert_close(LAYERED[name].evaluate(l, v), layered_brdf(LAYERED[name], l, v), absolute=1e-5)


@pytest.mark.parametrize("name", HE)
def test_he_matches_its_series_in_float64(name):
    l, v = off_the_mirror()
    assert_close(HE[name].evaluate(l, v), he_brdf(HE[name], l, v), relative=0.01, absolute=1e-5)


@pytest.mark.parametrize("name", [name for name in LAYERED | HE if "clearcoat" not in name])
def test_reciprocity(name):
    """The specification weights a clear coat by the viewer's angle alone."""
    (l, v), material = off_the_mirror(), (LAYERED | HE)[name]
    assert_close(material.evaluate(l, v), material.evaluate(v, l), relative=2e-3, absolute=1e-6)


def test_rough_he_is_beckmann_and_smooth_he_is_a_fresnel_mirror():
    l, v = off_the_mirror()
    steep = np.minimum(l[:, 2], v[:, 2]) > 0.6  # where neither model masks
    beckmann = ws.CookTorranceMaterial(0, 1, 2 * 10 / 100, ior=GOLD)
    expected = sum(formulas.brdf(beckmann, l[steep], v[steep]))
    assert_close(ws.HeMaterial(0, 10, 100, GOLD).evaluate(l[steep], v[steep]), expected, absolute=1e-4)
    for degrees in (0, 45, 75):
        mirror = formulas.fresnel_exact(GOLD[0], np.cos(np.radians(degrees)))
        assert albedo(ws.HeMaterial(0, 1e-4, 1, GOLD), degrees) == pytest.approx(mirror, rel=0.01)


@pytest.mark.parametrize(
    ("material", "least", "most"),
    [
        (ws.PBRMaterial(1, 0, 0.5, clearcoat=1, clearcoat_roughness=0.2), 0.97, 1.1),
        (ws.PBRMaterial(1, 0, 0.5, specular=0, sheen_color=1, sheen_roughness=0.5), 0.84, 1.0),
        (ws.PBRMaterial(1, 1, 0.3, anisotropy=0.6), 0.83, 1.0),
        (ws.PBRMaterial(1, 1, 0.2, iridescence=1), 0.95, 1.03),
        (ws.PBRMaterial(1, 0, 0.5, ior=2.4), 0.95, 1.07),
        (ws.PBRMaterial(1, 1, 1, multiple_scattering=True), 0.995, 1.005),
        (ws.PBRMaterial(1, 1, 0.5, multiple_scattering=True), 0.995, 1.005),
        (ws.HeMaterial(0, 0.03, 2, 1e-3 + 900j), 0.97, 1.01),
        (ws.HeMaterial(0, 1, 12, 1e-3 + 900j), 0.85, 1.01),
    ],
)
def test_a_white_materials_albedo_is_bounded(material, least, most):
    albedos = [albedo(material, degrees) for degrees in (0, 30, 60, 70)]
    assert least < min(albedos) and max(albedos) < most, albedos


def seen_at(renderer, material, degrees, light):
    camera = ws.OrthographicCamera(5 * polar(degrees), (0, 0, 0), height=0.01)
    return radiance(renderer, scene_of(sheet(), material, [light], "black"), camera, (2, 2))[0, 0]


@pytest.mark.slow
@pytest.mark.parametrize("name", LAYERED | HE)
def test_each_reflects_about_its_albedo_under_wide_lights(renderer, name):
    material = (LAYERED | HE)[name]
    all_over = ws.AreaLight((0, 0, 1), (0, 0, -1), 1e3)
    for light, degrees in ((UNIFORM, 0), (UNIFORM, 55), (all_over, 30)):
        found, expected = seen_at(renderer, material, degrees, light)[0], albedo(material, degrees)
        assert found == pytest.approx(expected, rel=0.09, abs=0.01), degrees


def test_a_coat_adds_a_sharp_reflection_to_a_rough_base(renderer):
    panel = ws.AreaLight((0, 0, 2), (0, 0, -1), 0.2)
    for coat in (0, 1):
        found = seen_at(renderer, ws.PBRMaterial(0, 1, 1, clearcoat=coat), 0, panel)
        assert_close(found, 0.04 * coat)


@pytest.mark.parametrize(
    ("material", "axis"),
    [
        (ws.PBRMaterial(1, 1, 0.2, anisotropy=0.5), 0),
        (ws.PBRMaterial(1, 1, 0.2, anisotropy=0.5, anisotropy_rotation=90), 1),
        (ws.WardMaterial(0, 1, (0.05, 0.3)), 1),
    ],
)
@pytest.mark.slow
def test_anisotropy_stretches_an_environments_reflection(renderer, material, axis):
    """Against the BRDF's integral over a sky that is bright in a band, 15° to 45° off along one axis."""

    def sky(d, along):
        return 1.0 * (np.abs(np.abs(np.degrees(np.arcsin(d[..., along].clip(-1, 1)))) - 30) < 15)

    polars, turns = np.meshgrid(
        (np.arange(128) + 0.5) * np.pi / 128, (np.arange(256) - 127.5) * np.pi / 128, indexing="ij"
    )
    directions = np.dstack([np.sin(polars) * np.sin(turns), np.cos(polars), -np.sin(polars) * np.cos(turns)])
    (h, solid_angles), v, found = half_vectors(), polar(0), []
    l = 2 * dot(h, v)[:, None] * h - v
    for along in (axis, 1 - axis):
        expected = (material.evaluate(l, v)[:, 0] * sky(l, along) * l[:, 2] * 4 * dot(h, v)) @ solid_angles
        found.append(seen_at(renderer, material, 0, ws.EnvironmentLight(sky(directions, along)))[0])
        assert found[-1] == pytest.approx(expected, abs=0.07)
    assert found[0] > 4 * found[1]


def test_each_texture_scales_its_own_factor_by_its_own_channel(renderer):
    """Fourteen textures, which is past the bindings."""
    texel, light = np.array([0.8, 0.6, 0.4, 0.7]), ws.DirectionalLight((0.3, 0.2, -1))
    channels = {
        "specular": 3,
        "clearcoat": 0,
        "clearcoat_roughness": 1,
        "sheen_roughness": 3,
        "iridescence": 0,
    }
    channels |= {
        "specular_color": slice(3),
        "sheen_color": slice(3),
        "transmission": 0,
        "base_color": slice(3),
    }
    others = ("anisotropy", "iridescence_thickness", "thickness", "occlusion", "emissive")
    textures = {f"{name}_texture": np.full((2, 2, 4), texel) for name in (*channels, *others)}
    textured = ws.PBRMaterial(
        **dict.fromkeys(channels, 0.9), anisotropy=1, anisotropy_rotation=10, alpha_mode="opaque", **textures
    )
    plain = ws.PBRMaterial(
        **{name: 0.9 * texel[channel] for name, channel in channels.items()},
        anisotropy=0.4,
        anisotropy_rotation=10 + np.degrees(np.arctan2(0.2, 0.6)),
        iridescence_thickness=280,
    )
    l, camera = -unit(light.direction), ws.OrthographicCamera(5 * polar(25), (0, 0, 0), height=0.01)
    found = radiance(renderer, scene_of(sheet(), textured, [light], "black"), camera, (2, 2))
    assert_close(found, np.pi * l[2] * layered_brdf(plain, l[None], polar(25)[None]))


def test_a_coat_has_a_normal_of_its_own(renderer):
    tilted = unit(np.array([0.3, 0, 1]))
    bumps, coat = (
        np.full((1, 1, 3), tilted / 2 + 0.5),
        {"clearcoat": 1, "clearcoat_roughness": 0.3, "specular": 0},
    )
    peak = np.pi * 0.04 * ggx(0.09, 0.09, polar(0), polar(0))
    for slot, normal in (("normal_texture", polar(0)), ("clearcoat_normal_texture", tilted)):
        material = ws.PBRMaterial(0, **coat, **{slot: bumps})
        camera = ws.OrthographicCamera(5 * normal, (0, 0, 0), height=0.01)
        assert_close(
            radiance(renderer, scene_of(sheet(), material, [ws.DirectionalLight(-normal)]), camera), peak
        )


def test_a_plain_material_has_none_of_the_layers_code():
    assert "thin_film" not in ws.shader_source(ws.PBRMaterial())
    assert "thin_film" in ws.shader_source(LAYERED["film"])
    with pytest.raises(ws.ArgumentError, match="no standalone source"):
        ws.shader_source(LAYERED["sheen"])
