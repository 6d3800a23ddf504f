"""The command's materials, its sheets of comparisons, and its exposure of environments."""

import numpy as np
import pytest
import trimesh
from PIL import Image

import wgpu_shading as ws
from wgpu_shading.cli import main
from wgpu_shading.cli.lobes import INCIDENCES, lobes_of
from wgpu_shading.staging.materials import MATERIAL_NAMES, MODELS, adjusted, restyle


@pytest.fixture(autouse=True)
def ball(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mesh = trimesh.creation.icosphere(2)
    mesh.visual.vertex_colors = (200, 30, 30, 255)
    mesh.export("ball.ply")


def picture(*words, size="48x48"):
    assert main([*words[:1], "ball.ply", "-o", "out.png", "--size", size, *words[1:]]) == 0
    return np.array(Image.open("out.png")).astype(int)


def test_a_model_keeps_the_files_colour_and_a_preset_or_a_colour_replaces_it():
    def middle(*flags):
        return picture("render", *flags)[20:28, 20:28].mean(axis=(0, 1))

    red, green, blue, _ = middle("--material", "Ward")
    assert red > 2 * green and abs(green - blue) < 3
    red, green, blue, _ = middle("--material", "gold")
    assert red > green > 0.75 * red and blue < 0.8 * green
    assert middle("--material", "unlit", "--color", "#2080c0", "--opacity", "0.5").round().tolist() == [
        32,
        128,
        192,
        191,
    ]


@pytest.mark.parametrize("name", MATERIAL_NAMES)
def test_every_material_takes_every_flag_at_its_ends(name):
    for end in (0, 1):
        instances = list(ws.load("ball.ply").instances)
        restyle(instances, name, "teal", end, end)
        assert instances[0].material.opacity == end and instances[0].mesh.colors is None


@pytest.mark.parametrize("model", MODELS)
def test_one_roughness_gives_every_model_a_highlight_of_about_one_width(model):
    angles = np.radians(np.linspace(0, 60, 241))
    material = adjusted(MODELS[model](), 0, 0.4, None)
    values = material.evaluate(np.column_stack([np.sin(angles), 0 * angles, np.cos(angles)]), (0, 0, 1))[:, 0]
    shares = np.cumsum(values * np.sin(2 * angles))
    # Half of GGX's normals lean by less than atan α.
    assert 0.75 < angles[shares.searchsorted(shares[-1] / 2)] / (2 * np.arctan(0.16)) < 1.25


@pytest.mark.parametrize(
    ("flags", "last", "grid"),
    [
        (["--only", "phong,pbr,copper"], ["--material", "copper"], (3, 1)),
        (["--by", "shading"], ["--shading", "phong"], (3, 2)),
        (["--by", "shadows", "--only", "planar,map"], ["--shadows", "map", "--ground"], (2, 1)),
    ],
)
def test_a_sheet_has_each_variants_own_picture_over_a_label(flags, last, grid):
    sheet = picture("compare", *flags, "--background", "gray", size="80x48")
    below = 48 + 64 * ("--by" not in flags)  # a material has its floor and its lobes too
    assert sheet.shape[:2] == (grid[1] * (below + 16), grid[0] * 80)
    own = picture("render", *last, "--background", "gray", size="80x48")
    if grid[1] == 1:
        assert np.array_equal(sheet[:48, -80:], own)
    else:  # it has a light and a roughness that tell the modes apart, and a row of close-ups
        assert np.array_equal(*((each == own[0, 0]).all(axis=2) for each in (sheet[:48, -80:], own)))
    assert (sheet[:48, :80] != sheet[:48, -80:]).any()
    labels = sheet[below : below + 16, :80, 0], sheet[below : below + 16, -80:, 0]
    assert (
        all(label.min() < 128 and label.max() == 255 for label in labels) and (labels[0] != labels[1]).any()
    )


@pytest.mark.slow
def test_a_sheet_of_materials_shows_how_they_differ():
    sheet = picture("compare", "--only", "phong,ward,cook-torrance,unlit", "--color", "navy", size="160x96")
    *lit, unlit = np.split(sheet[..., 0], 4, axis=1)  # in red, there is only the highlight
    phong, ward, cook = lit
    assert phong[:96, :100].max() > 180 and abs(phong[:96, :100].max() - ward[:96, :100].max()) < 10
    assert cook[:96, 100:].max() == 255 > phong[:96, 100:].max()  # Fresnel's term, at the rim

    # Across a floor, a lobe about the half vector is narrower by the cosine of the light's angle.
    rows = [each[96 + 32] for each in lit]
    widths = [(row > row.max() / 2).sum() for row in rows]
    assert widths[1] / widths[0] == pytest.approx(np.cos(np.radians(70)), abs=0.06)
    assert abs(rows[0].max() - rows[1].max()) < 10 and rows[2].max() > rows[0].max() + 30

    reaches = [np.flatnonzero((each[160:224] > 150).any(axis=0))[-1] for each in lit]
    assert reaches[2] > max(reaches[:2]) + 20 and (unlit[96:224] == 255).all()


def test_a_plotted_lobe_is_the_cube_root_of_the_reflected_light():
    lobes = lobes_of(ws.PhongMaterial(0.5, specular=0))
    radii = np.linalg.norm(lobes, axis=2)
    assert np.allclose(radii**3, 0.5 / np.pi * lobes[..., 1] / radii, rtol=1e-4)
    for degrees, lobe in zip(INCIDENCES, lobes_of(ws.PhongMaterial(0, shininess=2000)), strict=True):
        tip = lobe[np.linalg.norm(lobe, axis=1).argmax()]
        assert np.degrees(np.arctan2(*tip)) == pytest.approx(degrees, abs=0.5)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--only", "velvet"], "material must be"),
        (["--material", "ward"], "--only"),
        (["--roughness", "2"], "roughness must be"),
        (["--color", "blurple"], "not a colour"),
    ],
)
def test_a_bad_sheet_is_refused_in_one_line(capsys, flags, message):
    assert main(["compare", "ball.ply", *flags]) == 1
    assert message in (printed := capsys.readouterr().err) and printed.count("\n") == 1


@pytest.mark.parametrize("radiance", [0.01, 300])
@pytest.mark.slow
def test_an_environment_is_exposed_automatically_and_alike_in_every_view(radiance):
    image = np.ones((8, 16, 4), "f4")
    image[..., :3], image[:, :8, :3] = radiance, 4 * radiance
    ws.Frame(linear=image).save("sky.exr")
    flags = ("render", "--environment", "sky.exr", "--color", "white", "--background", "transparent")
    shown = picture(*flags)
    assert shown[0, 0, 3] == 0 and 130 < shown[shown[..., 3] == 255, 0].mean() < 190
    assert not 40 < picture(*flags, "--exposure", "1")[24, 24, 0] < 255
    assert picture(*flags[:-2])[0, 0, 3] == 255
    assert (
        main(
            [
                flags[0],
                "ball.ply",
                *flags[1:],
                "-o",
                "turn.png",
                "--turntable",
                "2",
                "--azimuth",
                "90",
                "--size",
                "48x48",
            ]
        )
        == 0
    )
    first, second = (np.array(Image.open(f"turn_00{n}.png"))[24, 24, 0].item() for n in (0, 1))
    assert abs(first - second) > 50
