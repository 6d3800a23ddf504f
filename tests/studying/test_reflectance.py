"""`plot_brdf` and `fit_material`."""

import numpy as np
import pytest
from reference.formulas import brdf
from reference.rays import unit

import wgpu_shading as ws

pytestmark = pytest.mark.filterwarnings("error::UserWarning:(wgpu_shading|test_).*")
MATTE, GLOSS = (0.5, 0.2, 0.1), (0.3, 0.25, 0.15)
OWN = {
    ws.PhongMaterial: {"diffuse": MATTE, "specular": GLOSS, "shininess": 23},
    ws.BlinnPhongMaterial: {"diffuse": MATTE, "specular": GLOSS, "shininess": 310},
    ws.WardMaterial: {"diffuse": MATTE, "specular": GLOSS, "roughness": (0.08, 0.31)},
    ws.CookTorranceMaterial: {"diffuse": MATTE, "specular": (0.9, 0.6, 0.7), "roughness": 0.27, "f0": GLOSS},
    ws.PBRMaterial: {"base_color": MATTE, "metallic": 0.4, "roughness": 0.33},
    ws.SpecularGlossinessMaterial: {"diffuse": MATTE, "specular": GLOSS, "glossiness": 0.7},
    ws.LafortuneMaterial: {"diffuse": MATTE, "lobes": [(-1.02, -1.0, 0.95, 25)]},
    ws.HeMaterial: {"diffuse": MATTE, "sigma": 0.12, "tau": 2.2, "ior": 1.7},
}


def test_the_plotted_lobes_are_the_formulas(tmp_path):
    materials = [ws.PhongMaterial(0.4, 0.5, 20), ws.PBRMaterial(0.5, 1, 0.3), ws.PBRMaterial(0.5, 0, 0.6)]
    figure = ws.plot_brdf(*materials, incidence=60)
    for material, line in zip(materials, figure.axes[0].lines, strict=True):
        angles, lobe = line.get_data()
        v = np.column_stack([np.sin(angles), 0 * angles, np.cos(angles)])
        expected = sum(brdf(material, np.broadcast_to((-np.sqrt(0.75), 0, 0.5), v.shape), v))
        assert np.allclose(lobe, expected[:, 0], rtol=0.005)
    assert [line.get_label() for line in figure.axes[0].lines] == ["Phong", "PBR 1", "PBR 2"]
    figure.savefig(tmp_path / "lobes.png")
    assert figure._repr_png_() == (tmp_path / "lobes.png").read_bytes()  # which a notebook shows


@pytest.mark.slow
@pytest.mark.parametrize("kind", OWN, ids=lambda kind: kind.__name__)
def test_a_material_is_fitted_to_itself(kind):
    fit, target = ws.fit_material(kind, kind(**OWN[kind])), kind(**OWN[kind])
    for name in OWN[kind]:
        assert np.allclose(getattr(fit.material, name), getattr(target, name), rtol=0.02), name
    assert fit.error < 0.002 and not fit.undetermined


def test_noisy_samples_of_the_float64_formula_give_its_parameters():
    random, target = np.random.default_rng(0), ws.WardMaterial(MATTE, GLOSS, 0.25)
    l, v = unit(random.normal(size=(2, 3000, 3)) * (1, 1, 0) + (0, 0, 1.2))
    fit = ws.fit_material(
        ws.WardMaterial, (l, v, sum(brdf(target, l, v)) * random.normal(1, 0.03, (3000, 3)))
    )
    assert np.allclose(fit.material.roughness, 0.25, rtol=0.02) and 0.02 < fit.error < 0.04
    assert np.allclose(fit.material.specular, GLOSS, rtol=0.02)


def test_what_the_data_cannot_tell_is_said():
    with pytest.warns(UserWarning, match="cannot tell PhongMaterial's shininess"):
        fit = ws.fit_material(ws.PhongMaterial, ws.WardMaterial(MATTE, 0))
    assert "diffuse" not in fit.undetermined and np.allclose(fit.material.diffuse, MATTE, rtol=0.01)


def test_a_users_large_exponent_is_found_and_counts_as_told():
    class Glossy(ws.BRDFMaterial):
        power = ws.Parameter.number(10.0, low=0)
        wgsl = """fn brdf(m: Material, g: Geometry) -> Reflectance {
            return Reflectance(m.diffuse / PI, vec3f(0.5 * pow(g.n_dot_h, m.power)));
        }"""

    fit = ws.fit_material(Glossy, Glossy(0.2, power=700))
    assert fit.material.power == pytest.approx(700, rel=0.02) and not fit.undetermined


def test_fixed_parameters_stay_and_another_kind_leaves_an_error():
    fit = ws.fit_material(ws.WardMaterial, ws.CookTorranceMaterial.preset("gold"), diffuse=0)
    assert not fit.material.diffuse.any() and 0.01 < fit.error < 0.5
    assert fit.material.specular[0] > fit.material.specular[1] > fit.material.specular[2]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ws.plot_brdf(), "at least one"),
        (lambda: ws.plot_brdf(ws.UnlitMaterial()), "has a BRDF"),
        (lambda: ws.fit_material(ws.WardMaterial(), ws.WardMaterial()), "class"),
        (lambda: ws.fit_material(ws.WardMaterial, ws.WardMaterial(0, 0)), "reflects nothing"),
        (lambda: ws.fit_material(ws.WardMaterial, ([(0, 0, 1)], [(0, 0, 1)], [np.nan])), "finite"),
        (lambda: ws.fit_material(ws.WardMaterial, ([(0, 0, 1)], [(0, 0, 1)], [-1])), "reflects nothing"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ws.ArgumentError, match=message):
        call()
