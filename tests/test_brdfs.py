"""The WGSL reflectance models against float64, Mitsuba's terms, and physics."""

import numpy as np
import pytest
from helpers import radiance, scene_of, sheet
from reference import formulas
from reference.formulas import assert_close
from reference.mitsuba_scenes import mitsuba
from reference.rays import dot, unit

import wgpu_shading as ws

GOLD = (0.18 + 3.4j, 0.42 + 2.35j, 1.37 + 1.77j)
MATERIALS = {
    "phong": ws.PhongMaterial((0.2, 0.4, 0.6), 0.5, 30),
    "blinn-phong": ws.BlinnPhongMaterial((0.2, 0.4, 0.6), 0.5, 200),
    "schlick": ws.CookTorranceMaterial((0.1, 0.2, 0.3), 0.8, 0.3, f0=(0.9, 0.5, 0.04)),
    "dielectric": ws.CookTorranceMaterial(0.01, 1, 0.05, ior=1.5),
    "inside glass": ws.CookTorranceMaterial(0.01, 1, 0.5, ior=0.7),
    "conductor": ws.CookTorranceMaterial(0.01, 1, 0.6, ior=GOLD),
    "ward": ws.WardMaterial(0.1, (0.3, 0.2, 0.1), 0.15),
    "brushed": ws.WardMaterial(0.1, 0.3, (0.08, 0.4)),
    "lafortune": ws.LafortuneMaterial(0.1, [(-1.05, -0.9, 0.8, 12), ((0.5, 0.6, 0.7), 0.5, 0.6, (2, 3, 4))]),
    "plastic": ws.PBRMaterial((0.8, 0.3, 0.1), 0, 0.2),
    "half metal": ws.PBRMaterial((0.8, 0.3, 0.1), 0.5, 0.7),
    "specular-glossiness": ws.SpecularGlossinessMaterial((0.5, 0.4, 0.1), (0.3, 0.2, 0.1), 0.6),
}


def direction_pairs(count=4000):
    """Half at random, and half near each other's mirror direction."""
    random = np.random.default_rng(0)
    l, v = random.normal(size=(2, count, 3))
    v[::2] = unit(l[::2]) * (-1, -1, 1) + 0.1 * random.normal(size=(count // 2, 3))
    l[:, 2], v[:, 2] = np.abs(l[:, 2]) + 0.03, np.abs(v[:, 2]) + 0.03
    return unit(l), unit(v)


def polar(degrees):
    return np.stack(
        [np.sin(np.radians(degrees)), 0 * np.asarray(degrees), np.cos(np.radians(degrees))], axis=-1
    )


def half_vectors():
    """Directions that crowd toward the normal, and their solid angles."""
    t, azimuth = np.meshgrid((np.arange(300) + 0.5) / 300, (np.arange(64) + 0.5) * np.pi / 32)
    theta = np.pi / 2 * t**2
    h = np.stack([np.sin(theta) * np.cos(azimuth), np.sin(theta) * np.sin(azimuth), np.cos(theta)], axis=-1)
    return h.reshape(-1, 3), (np.sin(theta) * np.pi * t / 300 * np.pi / 32).ravel()


def albedo(material, degrees):
    (h, solid_angles), v = half_vectors(), polar(degrees)
    l = 2 * dot(h, v)[:, None] * h - v
    return (material.evaluate(l, v)[:, 0] * l[:, 2] * 4 * dot(h, v)) @ solid_angles


@pytest.mark.parametrize("name", MATERIALS)
def test_matches_float64(name):
    l, v = direction_pairs()
    assert_close(MATERIALS[name].evaluate(l, v), sum(formulas.brdf(MATERIALS[name], l, v)), absolute=1e-6)


@pytest.mark.parametrize("name", [name for name in MATERIALS if "phong" not in name])
def test_reciprocity(name):
    l, v = direction_pairs()
    assert_close(MATERIALS[name].evaluate(l, v), MATERIALS[name].evaluate(v, l), relative=1e-3, absolute=1e-6)


def test_the_presets_have_their_reflectance():
    f0 = {
        "water": 0.02,
        "plastic": 0.03,
        "glass": 0.08,
        "diamond": 0.17,
        "gold": (1, 0.71, 0.29),
        "silver": (0.95, 0.93, 0.88),
    }
    f0 |= {"copper": (0.95, 0.64, 0.54), "iron": (0.56, 0.57, 0.58), "aluminium": (0.91, 0.92, 0.92)}
    assert set(f0) == set(ws.CookTorranceMaterial.PRESETS)
    for name, expected in f0.items():
        material = ws.CookTorranceMaterial.preset(name, roughness=0.5)
        assert_close(
            np.pi * material.evaluate((0, 0, 1), (0, 0, 1)) - material.diffuse,
            np.array(expected),
            absolute=1e-5,
        )
        assert material.diffuse.any() == (np.ndim(expected) == 0)


def distribution(kind, alpha, h):
    """D, taken from the shader at l = v = h, where Fresnel is F0."""
    cosine = h[:, 2]
    if kind == "ggx":
        return ws.PBRMaterial(1.0, 1, alpha**0.5).evaluate(h, h)[:, 0] / formulas.smith_visibility(
            alpha, cosine, cosine
        )
    return (
        ws.CookTorranceMaterial(0, 1, alpha, f0=1).evaluate(h, h)[:, 0]
        * 4
        * cosine**2
        / formulas.v_groove(h, h)
    )


@pytest.mark.parametrize("kind", ["beckmann", "ggx"])
@pytest.mark.parametrize("alpha", [0.05, 0.3, 0.9])
def test_distributions_are_normalised_and_agree_with_mitsuba(kind, alpha):
    h, solid_angles = half_vectors()
    assert (distribution(kind, alpha, h) * h[:, 2]) @ solid_angles == pytest.approx(1, abs=2e-3)
    mi = mitsuba()
    theirs = mi.MicrofacetDistribution(
        mi.MicrofacetType.GGX if kind == "ggx" else mi.MicrofacetType.Beckmann, alpha
    )
    h = polar(np.linspace(0, 80, 60))
    assert_close(distribution(kind, alpha, h), np.array([theirs.eval(m) for m in h.tolist()]), 1e-3, 1e-6)


def test_smith_masking_agrees_with_mitsuba():
    mi, (l, v) = mitsuba(), direction_pairs(200)
    theirs, h = mi.MicrofacetDistribution(mi.MicrofacetType.GGX, 0.36), unit(l + v)
    g_l, g_v = (
        np.array([theirs.smith_g1(a, m) for a, m in zip(w.tolist(), h.tolist(), strict=True)]) for w in (l, v)
    )
    expected = (
        np.array([theirs.eval(m) for m in h.tolist()]) / (1 / g_l + 1 / g_v - 1) / (4 * l[:, 2] * v[:, 2])
    )
    assert_close(ws.PBRMaterial(1.0, 1, 0.6).evaluate(l, v)[:, 0], expected, 1e-3, 1e-6)


@pytest.mark.parametrize("ior", [1.5 + 0j, 2.4 + 0j, *GOLD])
def test_exact_fresnel_agrees_with_mitsuba(ior):
    mi, l = mitsuba(), polar(np.linspace(0, 88, 45))
    ours = (
        ws.CookTorranceMaterial(0, 1, 0.5, ior=ior).evaluate(l, l * (-1, 1, 1))[:, 0] * np.pi * l[:, 2] ** 2
    )
    cosines = l[:, 2].tolist()
    theirs = [
        mi.fresnel_conductor(c, mi.Complex2f(ior.real, ior.imag)) if ior.imag else mi.fresnel(c, ior.real)[0]
        for c in cosines
    ]
    assert_close(ours, np.array(theirs), 1e-3, 1e-6)


# For white materials: the least and greatest albedo that each roughness may have from 0° to 75°.
ALBEDO_BOUNDS = [
    (lambda r: ws.PBRMaterial(1.0, 1, r), {0.1: (0.99, 1.001), 0.5: (0.82, 0.93), 1.0: (0.30, 0.61)}),
    (lambda r: ws.PBRMaterial(1.0, 0, r), {0.1: (0.99, 1.21), 0.5: (0.99, 1.07), 1.0: (0.96, 1.0)}),
    (
        lambda r: ws.CookTorranceMaterial(0, 1, r, f0=1),
        {0.05: (0.99, 1.001), 0.3: (0.88, 1.001), 0.8: (0.6, 0.95)},
    ),
    (lambda r: ws.WardMaterial(0, 1, r), {0.05: (0.25, 1.0), 0.3: (0.25, 0.8), 0.6: (0.25, 0.5)}),
]


@pytest.mark.parametrize(
    ("make", "bounds"), ALBEDO_BOUNDS, ids=["ggx metal", "ggx dielectric", "cook-torrance", "ward"]
)
def test_directional_albedo_is_bounded_on_both_sides(make, bounds):
    for roughness, (low, high) in bounds.items():
        found = [albedo(make(roughness), degrees) for degrees in (0, 30, 60, 75)]
        assert low <= min(found) and max(found) <= high, (roughness, found)


def test_finite_at_grazing_angles_and_roughness_zero(renderer):
    l = np.vstack([polar([0, 45, 89.9, 89.99999, 90]), (1, 0, 0), (1, 0, 1e-30), (0, 0, -1)])
    l = np.vstack([l, l * (-1, 1, 1)])
    sharp = [
        ws.PBRMaterial(1.0, 1, 0),
        ws.CookTorranceMaterial(roughness=0),
        ws.CookTorranceMaterial(roughness=0, ior=1),
        ws.WardMaterial(roughness=0),
    ]
    for material in [
        *sharp,
        ws.PhongMaterial(shininess=0),
        ws.LafortuneMaterial(0, [(-3, -3, 3, 500)]),
        *MATERIALS.values(),
    ]:
        f = material.evaluate(l[:, None], l[None])
        assert np.isfinite(f).all() and f.min() >= 0 and not f[7].any()
    mirror = radiance(renderer, scene_of(sheet(), sharp[0], [ws.DirectionalLight((0, 0, -1), intensity=1e6)]))
    assert np.isfinite(mirror).all() and mirror.min() > 1


@pytest.mark.parametrize(
    ("uvs", "along"),
    [(None, 0), ([(0, 1), (1, 1), (1, 0), (0, 0)], 0), ([(0, 0), (0, 1), (1, 1), (1, 0)], 1)],
)
def test_anisotropy_follows_the_tangent(renderer, uvs, along):
    image = radiance(
        renderer, scene_of(sheet(uvs=uvs), ws.WardMaterial(0, 0.2, (0.3, 0.05)), [ws.PointLight((0, 0, 1))])
    )[..., 0]
    spreads = (image[16] > 0.1).sum(), (image[:, 16] > 0.1).sum()
    assert spreads[along] > 3 * spreads[1 - along] > 0


def merl_directions():
    """l and v at the centre of each cell."""
    theta_h, theta_d, phi_d = np.meshgrid(
        np.pi / 2 * ((np.arange(90) + 0.5) / 90) ** 2,
        np.radians(np.arange(90) + 0.5),
        np.radians(np.arange(180) + 0.5),
        indexing="ij",
        sparse=True,
    )
    x, y, z = np.broadcast_arrays(
        np.sin(theta_d) * np.cos(phi_d), np.sin(theta_d) * np.sin(phi_d), np.cos(theta_d) + 0 * theta_h
    )
    l, v = (
        np.stack(
            [
                s * x * np.cos(theta_h) + z * np.sin(theta_h),
                s * y,
                z * np.cos(theta_h) - s * x * np.sin(theta_h),
            ],
            axis=-1,
        )
        for s in (1, -1)
    )
    return l, v


@pytest.fixture(scope="module")
def merl_file(tmp_path_factory):
    """No real table is at hand, so this one is written from an analytic model."""
    l, v = merl_directions()
    with np.errstate(all="ignore"):
        table = sum(formulas.brdf(MATERIALS["half metal"], l, v)) * 1500 / (1, 1.15, 1.66)
    table[(l[..., 2] <= 0) | (v[..., 2] <= 0)] = -1
    path = tmp_path_factory.mktemp("merl") / "analytic.binary"
    path.write_bytes(np.int32([90, 90, 180]).tobytes() + np.moveaxis(table, -1, 0).tobytes())
    return path


def test_merl_cells_read_back_up_to_the_horizon(merl_file):
    l, v = (directions[::7, ::3, ::11] for directions in merl_directions())
    above = np.minimum(l[..., 2], v[..., 2]) > 0.01
    expected = sum(formulas.brdf(MATERIALS["half metal"], l[above], v[above]))
    assert_close(ws.MeasuredMaterial.load(merl_file).evaluate(l[above], v[above]), expected, absolute=1e-6)


def test_a_merl_table_gives_back_its_model(renderer, merl_file):
    measured, model = ws.MeasuredMaterial.load(merl_file), MATERIALS["half metal"]
    l, v = direction_pairs()
    away = np.minimum(l[:, 2], v[:, 2]) > 0.2  # nearer the horizon, cells of 1° cannot follow the model
    assert_close(measured.evaluate(l, v)[away], sum(formulas.brdf(model, l, v))[away], absolute=1e-6)
    assert measured.evaluate(l, v).min() > 0  # unmeasured cells beside the horizon do not leak in
    for shading in ("gouraud", "phong"):
        pictures = (
            radiance(renderer, scene_of(sheet(), m, [ws.PointLight((0.3, 0, 1))], shading=shading))
            for m in (measured, model)
        )
        assert_close(*pictures)


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (lambda data: data[:1000], "truncated"),
        (lambda data: b"", "truncated"),
        (lambda data: b"not a table at all", "sizes"),
    ],
)
def test_a_bad_merl_table_is_refused(merl_file, tmp_path, contents, cause):
    (path := tmp_path / "bad.binary").write_bytes(contents(merl_file.read_bytes()))
    with pytest.raises(ws.ShadingError, match=f"bad.binary.*{cause}"):
        ws.MeasuredMaterial.load(path)


def test_a_merl_table_reflects_an_environment_about_as_its_model_does(renderer, merl_file):
    lights = [ws.EnvironmentLight(np.ones((8, 16, 3), "f4"))]
    pictures = (
        radiance(renderer, scene_of(ws.shapes.sphere(2), m, lights))
        for m in (ws.MeasuredMaterial.load(merl_file), MATERIALS["half metal"])
    )
    assert_close(*pictures, relative=0.1)
