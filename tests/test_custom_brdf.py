"""A BRDF from outside the package."""

import numpy as np
import pytest
from helpers import radiance, scene_of, sheet
from reference.formulas import assert_close

import wgpu_shading as ws

SOURCE = """// A comment, so that the function does not start the file.
fn brdf(m: Material, g: Geometry) -> Reflectance {
    let f = m.diffuse / PI * pow(g.n_dot_l, m.power);
    return Reflectance(f, vec3f(0.0));
}
"""


def material_class(folder, source):
    (folder / "mine.wgsl").write_text(source)

    class Mine(ws.BRDFMaterial):
        wgsl = folder / "mine.wgsl"
        power = ws.Parameter.number(0.0, low=0)

    return Mine


def test_one_function_and_one_class_are_enough(renderer, tmp_path):
    material = material_class(tmp_path, SOURCE)((1, 0.5, 0.25), power=2, diffuse_texture=np.full((1, 1), 0.5))
    scene = scene_of(sheet(), material, [ws.DirectionalLight((0.6, 0, -0.8))])
    assert_close(material.evaluate((0.6, 0, 0.8), (0, 0, 1)), np.array([1, 0.5, 0.25]) * 0.64 / np.pi)
    assert_close(radiance(renderer, scene), np.array([1, 0.5, 0.25]) * 0.5 * 0.8**3)
    material.power, scene.lights = 0, [ws.EnvironmentLight(np.ones((1, 1)))]
    assert_close(radiance(renderer, scene), np.array([1, 0.5, 0.25]) * 0.5)
    with pytest.raises(ValueError, match="power must be at least 0"):
        material.power = -1


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("m.power", "m.powr", 3),
        ("/ PI *", "/ PI * *;", 3),
        ("g.n_dot_l,", "g.l,", 3),
        ("Reflectance(f, vec3f(0.0))", "f", 3),
        ("fn brdf", "fn shade", 1),
        ("g: Geometry", "g: Geometry, extra: f32", 2),
    ],
)
def test_a_mistake_is_reported_with_its_file_and_line(renderer, tmp_path, old, new, line):
    material = material_class(tmp_path, SOURCE.replace(old, new))()
    with pytest.raises(ws.ShaderError, match=rf"mine\.wgsl:{line}: "):
        renderer.render(scene_of(sheet(), material), size=(1, 1))


def test_a_mended_file_works_without_a_restart(renderer, tmp_path):
    scene = scene_of(
        sheet(), material_class(tmp_path, SOURCE.replace("m.power", "m.powr"))(1.0), [ws.AmbientLight(0.5)]
    )
    with pytest.raises(ws.ShaderError):
        radiance(renderer, scene)
    (tmp_path / "mine.wgsl").write_text(SOURCE)
    assert_close(radiance(renderer, scene), 0.5)


@pytest.mark.parametrize("tracing", [None, ws.Tracing(4, 0, False)], ids=["rasterised", "traced"])
def test_a_textbook_formula_is_asked_only_about_directions_above_the_surface(device, tmp_path, tracing):
    def ball(formula):
        (folder := tmp_path / str(len(formula))).mkdir()
        material = material_class(folder, SOURCE.replace("pow(g.n_dot_l, m.power)", formula))(0.5)
        with ws.Renderer(device, tracing=tracing) as renderer:
            return radiance(renderer, scene_of(ws.shapes.sphere(), material), size=(48, 48))

    guarded = ball("pow(max(normalize(g.l + g.v).z, 1e-9), 50.0)")
    assert 0.1 < guarded.max() < 0.5
    assert_close(ball("pow(normalize(g.l + g.v).z, 50.0)"), guarded)


@pytest.mark.parametrize("shading", ["phong", "gouraud"])
def test_nan_is_no_light(renderer, tmp_path, shading):
    material = material_class(tmp_path, SOURCE.replace("pow(g.n_dot_l, m.power)", "sqrt(g.l.x)"))(1.0)
    suns = [ws.DirectionalLight((0.6, 0, -0.8)), ws.DirectionalLight((-0.6, 0, -0.8))]
    assert_close(radiance(renderer, scene_of(sheet(), material, suns, shading=shading)), 0.8 * np.sqrt(0.6))


@pytest.mark.parametrize("tracing", [None, ws.Tracing(2, denoise=False)], ids=["rasterised", "traced"])
def test_a_brdf_can_be_a_string_and_take_textures(device, tracing):
    class Stained(ws.BRDFMaterial):
        wgsl = """
            fn brdf(m: Material, g: Geometry) -> Reflectance {
                return Reflectance(m.stain.rgb * m.wear.g / PI, vec3f(0.0));
            }"""
        stain, wear = ws.Parameter.texture(color=True), ws.Parameter.texture()

    halves = ws.Texture(np.uint8([[(188, 0, 255), (0, 255, 188)]]), filter="nearest")
    material, renderer = Stained(stain=halves), ws.Renderer(device, samples=1, tracing=tracing)
    scene = scene_of(ws.shapes.plane(), material, [ws.DirectionalLight((0, 0, -1))], rotation=(90, 0, 0))
    expected = np.array([(0.503, 0, 1), (0, 1, 0.503)])
    assert_close(radiance(renderer, scene)[16, [8, 24]], expected)
    material.wear = np.full((1, 1), 188, np.uint8)
    assert_close(radiance(renderer, scene)[16, [8, 24]], expected * 188 / 255)


def test_a_mistake_in_a_string_names_the_class_and_the_line():
    class Typed(ws.BRDFMaterial):
        wgsl = SOURCE

    with pytest.raises(ws.ShaderError, match=r"Typed.*:3"):
        Typed().evaluate((0, 0, 1), (0, 0, 1))
