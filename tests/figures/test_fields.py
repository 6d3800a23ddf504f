"""Colour maps and colour bars, against Matplotlib's colours for the values that a formula gives."""

import matplotlib
import numpy as np
import pytest
from helpers import FRONT, host_buffer, matte, radiance, scene_of, sheet, skinned
from PIL import Image
from reference.formulas import linear

import wgpu_shading as ws
from wgpu_shading.cli import main
from wgpu_shading.rendering.overlays.color_bars import ticks_between

SIZE = (64, 64)
Y, X = (np.mgrid[:64, :64] + 0.5) / 32 - 1
RAMP = 0.37 * X - 0.13 * Y + 0.5  # from 0 to 1 over `sheet`
AT_CORNERS = np.array([0, 0.74, 1, 0.26])


def error(picture, colormap, shares):
    """In levels. Within a hundredth of a step of a border, a pixel's samples may be on either side."""
    sides = [255 * colormap(np.atleast_1d(shares + way / colormap.N))[..., :3] for way in (-0.01, 0.01)]
    return np.abs(picture[..., :3] - picture[..., :3].clip(np.minimum(*sides), np.maximum(*sides))).max()


def field(color_map, values=AT_CORNERS, **options):
    return scene_of(sheet(values=values, **options), ws.UnlitMaterial(1.0, color_map=color_map))


@pytest.mark.parametrize("samples", [1, 4])
@pytest.mark.parametrize("name", ["viridis", "coolwarm", "turbo_r", "tab10"])
@pytest.mark.parametrize(
    ("low", "span"), [(0, 1), (-3e-9, 7e-9), (1.7e9, 2), (1e19, 3e24), (-1e45, 3e45), (0, 1e-42)]
)
def test_each_pixel_has_matplotlibs_colour_for_its_interpolated_value(device, samples, name, low, span):
    picture = (
        ws.Renderer(device, samples=samples)
        .render(field(name, low + span * AT_CORNERS), FRONT, size=SIZE)
        .color
    )
    assert error(picture, matplotlib.colormaps[name], RAMP) <= 1


@pytest.mark.parametrize("marker", [9.97e36, -3.4e38, 1e300])
def test_a_marker_of_missing_data_leaves_the_other_values_as_they_are(renderer, marker):
    scene = field(ws.ColorMap(limits=(0, 1e-3)))
    square = sheet()
    scene.instances[0].mesh = ws.Mesh(
        [*square.positions, (0, 0, 0)], square.faces, values=[*1e-3 * AT_CORNERS, marker]
    )
    assert error(renderer.render(scene, FRONT, size=SIZE).color, matplotlib.colormaps["viridis"], RAMP) <= 1


def test_limits_of_any_size_and_one_limit_beyond_all_values(renderer):
    assert ws.colormap([0, 1e24], "gray")[:, 0].tolist() == [0, 255]
    for limits, share in (((0, 1e30), 0.0), ((2, None), 0.0), ((None, -1), 1.0)):
        picture = renderer.render(field(ws.ColorMap(limits=limits)), FRONT, size=SIZE).color
        assert error(picture, matplotlib.colormaps["viridis"], share) <= 1


@pytest.mark.parametrize(
    ("name", "steps"), [("RdBu_r", None), ("rainbow", None), ("twilight", None), ("jet", 10), ("tab10", 4)]
)
def test_a_name_gives_matplotlibs_map_and_logs_nothing(renderer, caplog, name, steps):
    theirs = matplotlib.colormaps[name]
    picture = renderer.render(field(ws.ColorMap(name, steps=steps)), FRONT, size=SIZE).color
    assert error(picture, theirs.resampled(steps or theirs.N), RAMP) <= 1
    assert not [each for each in caplog.records if each.name.startswith("cmap")]


def test_matplotlibs_objects_lists_steps_and_limits(renderer):
    extremes = matplotlib.colormaps["twilight"].with_extremes(under="red", over="lime")
    blend = matplotlib.colors.LinearSegmentedColormap.from_list("", ["navy", "white", "#c04000"])
    for ours, theirs, shares in (
        (ws.ColorMap(extremes, (0.2, 0.7)), extremes, (RAMP - 0.2) / 0.5),
        (ws.ColorMap(["navy", "white", "#c04000"]), blend, RAMP),
        (ws.ColorMap("plasma", (None, 2), steps=7), matplotlib.colormaps["plasma"].resampled(7), RAMP / 2),
        (ws.ColorMap("magma", (1, 0)), matplotlib.colormaps["magma"], 1 - RAMP),
    ):
        assert error(renderer.render(field(ours), FRONT, size=SIZE).color, theirs, shares) <= 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "way", ["phong", "gouraud", "flat", "traced", "transparent", "skinned", "buffer", "colormap"]
)
def test_a_lit_field_is_mapped_for_each_pixel_in_every_way(device, tmp_path, way):
    material = matte(color_map=ws.ColorMap(limits=(0, 1)), opacity=0.5 if way == "transparent" else 1)
    scene = skinned(tmp_path, sheet()) if way == "skinned" else scene_of(sheet())
    instance, scene.lights = scene.instances[0], [ws.DirectionalLight((0, 0, -1))]
    instance.material, instance.shading = material, way if way in ("gouraud", "flat") else "phong"
    if way == "colormap":
        instance.material, instance.mesh.colors = matte(), ws.colormap(AT_CORNERS)
    else:
        instance.mesh.values = host_buffer(device, AT_CORNERS) if way == "buffer" else AT_CORNERS
    if way == "skinned":
        scene.find("joint").position = (0, 0, 1)
    renderer = ws.Renderer(device, tracing=ws.Tracing(16) if way == "traced" else None)
    frame, viridis = (
        renderer.render(scene, FRONT, size=SIZE, outputs=("albedo",)),
        matplotlib.colormaps["viridis"],
    )
    assert error(frame.color, viridis, RAMP) <= (3 if way == "traced" else 1)  # whose pixels span two steps
    assert np.abs(frame.albedo - linear(255 * viridis(RAMP)[..., :3])).mean() < 1e-3


def test_faces_lines_and_nan(renderer):
    scale, viridis = ws.ColorMap(limits=(0, 1), nan_color="red"), matplotlib.colormaps["viridis"]
    for scene in (
        field(scale, None, face_values=[np.nan, 0.3]),
        field(scale, np.ma.array([0.3] * 4, mask=[0, 1, 0, 0])),
    ):
        picture = renderer.render(scene, FRONT, size=SIZE).color
        assert (picture[X + Y > 0.01] == (255, 0, 0, 255)).all() and error(
            picture[X + Y < -0.01], viridis, 0.3
        ) <= 1
    line = scene_of(ws.Lines([(-1, 0, 0), (1, 0, 0)], [(0, 1)], values=[0, 1], width=4))
    assert error(renderer.render(line, FRONT, size=SIZE).color[32], viridis, (X[0] + 1) / 2) <= 1


def test_new_values_limits_and_maps_show_and_compile_nothing(device):
    renderer, scale = ws.Renderer(device), ws.ColorMap()
    scene = field(scale)
    scene.add(
        sheet(values=[2] * 4), scene.instances[0].material, position=(9, 0, 0)
    )  # which shares the limits
    assert (
        error(renderer.render(scene, FRONT, size=SIZE).color, matplotlib.colormaps["viridis"], RAMP / 2) <= 1
    )
    for scene.instances[0].mesh.values, scale.limits, scale.name, shares in (
        (4 - 4 * AT_CORNERS, None, "viridis", 1 - RAMP),
        (1e8 + AT_CORNERS, (1e8, 1e8 + 4), "cividis", RAMP / 4),
    ):
        picture = renderer.render(scene, FRONT, size=SIZE).color
        assert (
            error(picture, matplotlib.colormaps[scale.name], shares) <= 1
            and not renderer.stats.pipelines_compiled
        )
    scene.instances[0].mesh.values = 1e8 + 2 * AT_CORNERS
    assert (
        error(renderer.render(scene, FRONT, size=SIZE).color, matplotlib.colormaps["cividis"], RAMP / 2) <= 1
    )


def test_colours_that_were_edited_after_mapping_are_kept(renderer):
    colors = ws.colormap(AT_CORNERS)
    colors[:] = (255, 0, 0, 255)
    assert (
        renderer.render(scene_of(sheet(colors=colors), ws.UnlitMaterial(1.0)), FRONT, size=SIZE).color
        == colors[0]
    ).all()


def test_values_and_colours_may_be_in_the_files_order(assets):
    path = assets / "models/fandisk.obj"
    heights = np.array(
        [line.split()[2] for line in path.read_text().splitlines() if line.startswith("v ")], float
    )
    mesh = ws.load(path).instances[0].mesh
    mesh.values, mesh.colors = heights, ws.colormap(heights)
    assert len(heights) < len(mesh.positions) and np.allclose(mesh.values, mesh.positions[:, 1])
    assert np.allclose(mesh.colors[:, :3], linear(ws.colormap(mesh.positions[:, 1])[:, :3]), atol=0.02)
    mesh.values = heights[1:]
    with pytest.raises(ws.ArgumentError, match=r"6474 rows.*7201.*6475"):
        ws.render(scene_of(mesh), size=(8, 8))


@pytest.mark.parametrize(
    "options", [{}, {"exposure": 1.5, "tone_mapping": "aces"}, {"pixel_ratio": 2}], ids=str
)
def test_a_colour_bar_has_the_colours_of_an_unlit_surface_and_room_of_its_own(device, options):
    scene, renderer = field(scale := ws.ColorMap("turbo", steps=9)), ws.Renderer(device, **options)
    size = (np.array([480, 270]) * renderer.pixel_ratio).astype(int)
    surface = np.unique(renderer.render(scene, FRONT, size=SIZE).color.reshape(-1, 4), axis=0).astype(int)
    scene.instances[0].scale = (3, 1, 1)
    scene.add(ws.ColorBar(scale, "σ (MPa)"))
    frame = renderer.render(scene, size=size, outputs=("ids",))
    beside = frame.color[:, frame.boxes()[1][2] + 1 :].astype(int)
    bar = beside[(np.ptp(beside[..., :3], axis=2) > 10) & (beside[..., 3] == 255)]
    assert len(bar) == 18 * 162 * renderer.pixel_ratio**2
    assert (
        np.abs(np.unique(bar, axis=0)[:, None] - surface).max(axis=2).min(axis=0).max() <= 1
        and len(surface) == 9
    )
    assert bar[0, 0] > bar[0, 2] and bar[-1, 0] < bar[-1, 2]


@pytest.mark.parametrize(
    ("low", "high", "labels"),
    [
        (0, 1, "0.0 0.2 0.4 0.6 0.8 1.0"),
        (-13, 118, "0 50 100"),
        (0.3, -0.3, "−0.2 0.0 0.2"),
        (0, 2.1e8, "0 5.0e7 1.0e8 1.5e8 2.0e8"),
        (1.1e-6, 3.4e-6, "1.5e−6 2.0e−6 2.5e−6 3.0e−6"),
        (1700000000.2, 1700000002.9, "1700000001 1700000002"),
        (7, 7, "7"),
    ],
)
def test_ticks_are_round(low, high, labels):
    assert " ".join(ticks_between(low, high, 5).values()) == labels


@pytest.mark.parametrize("element", ["vertex", "face"])
def test_the_command_colours_by_a_plys_property(tmp_path, capsys, element):
    header = "ply\nformat ascii 1.0\nelement vertex 4\n" + "".join(
        f"property float {n}\n" for n in ("x", "y", "z", "vertex_heat")
    )
    header += "element face 2\nproperty list uchar int vertex_indices\nproperty float face_heat\nend_header\n"
    (path := tmp_path / "a.ply").write_text(
        header + "-1 -1 0 5\n1 -1 0 9\n1 1 0 9\n-1 1 0 5\n3 0 1 2 8\n3 0 2 3 2\n"
    )
    flags = [
        "render",
        str(path),
        "-o",
        str(out := tmp_path / "a.png"),
        "--size",
        "200x100",
        "--material",
        "unlit",
        "--edges",
    ]
    flags += ["--position", "0", "0", "5", "--view-height", "2", "--color-map", "gray", "--color-by"]
    assert main([*flags, f"{element}_heat"]) == 0
    row = np.array(Image.open(out))[50, :, 0]
    assert (
        np.allclose(row[[75, 125]], (65, 193) if element == "vertex" else (0, 255), atol=1)
        and row[160:].any()
    )
    assert main([*flags, "cold"]) == 1 and "vertex_heat, face_heat" in capsys.readouterr().err


def test_a_bar_keeps_its_scale_in_another_scene_and_with_its_field_hidden_or_on_top(renderer):
    scene, other = field(scale := ws.ColorMap("magma"), 70 * AT_CORNERS), ws.Scene()
    scene.add(ws.ColorBar(scale))
    other.add(scene)

    def bar(scene):
        return renderer.render(scene, FRONT, size=(300, 120)).color[:, 240:]

    expected, (instance,) = bar(scene), scene.instances
    assert expected.any() and np.array_equal(bar(other), expected)
    for instance.visible, instance.on_top in ((False, False), (True, True)):
        assert np.array_equal(bar(scene), expected)


def test_a_long_title_is_broken_and_keeps_the_bar_in_its_room(renderer):
    scene = ws.Scene("white")
    scene.add(ws.ColorBar(ws.ColorMap(limits=(0, 250)), "Equivalent von Mises stress (MPa)"))
    rows, columns = np.nonzero(renderer.render(scene, FRONT, size=(640, 400)).color[..., 0] < 250)
    assert columns.min() >= 0.84 * 640 - 16 and rows.min() > 0


def test_polygons_take_a_value_each():
    corners, cells = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (2, 0, 0)], [(0, 1, 2, 3), (1, 4, 2)]
    mesh = ws.Mesh.from_polygons(corners, cells, face_values=[7, 9])
    assert mesh.face_values.tolist() == [9 if 4 in face else 7 for face in mesh.faces]
    with pytest.raises(ws.ArgumentError, match="3 rows, but polygons has 2"):
        ws.Mesh.from_polygons(corners, cells, face_values=[7, 7, 9])


def test_bad_fields_are_refused(renderer, device):
    bar = ws.Scene()
    bar.add(ws.ColorBar(ws.ColorMap()))
    for words, act in {
        "did you mean 'viridis'": lambda: ws.ColorMap("viridiss"),
        "list of 2 to": lambda: ws.ColorMap(["red"]),
        r"\(low, high\)": lambda: ws.ColorMap(limits=3),
        "finite number": lambda: ws.ColorMap(limits=((0, 1), 2)),
        "one number in each row": lambda: sheet(values=np.zeros((4, 2))),
        "not both": lambda: sheet(values=AT_CORNERS, face_values=[0, 1]),
        "colours nothing": lambda: renderer.render(bar, size=SIZE),
        "no limits needs": lambda: renderer.render(
            field("magma", host_buffer(device, AT_CORNERS)), size=SIZE
        ),
    }.items():
        with pytest.raises(ws.ArgumentError, match=words):
            act()
    with pytest.warns(ws.LoadWarning, match="no values"):
        renderer.render(field("magma", None), size=SIZE)


def test_a_picture_records_its_dpi(renderer, tmp_path):
    frame = renderer.render(field("magma"), size=SIZE)
    frame.save(tmp_path / "a.png", dpi=300)
    assert np.allclose(Image.open(tmp_path / "a.png").info["dpi"], 300, atol=0.01)
    with pytest.raises(ws.ArgumentError, match="dpi"):
        frame.save(tmp_path / "a.webp", dpi=300)


MAPPED = {
    "unlit": lambda: ws.UnlitMaterial(1.0),
    "measured": lambda: ws.MeasuredMaterial(np.full((90, 90, 180, 3), 0.2, "f4")),
    "PBR metal": lambda: ws.PBRMaterial(1.0, metallic=1),
    "gold": lambda: ws.CookTorranceMaterial.preset("gold"),
    "exact metal": lambda: ws.CookTorranceMaterial(0, ior=0.2 + 3.9j),
    "Phong metal": lambda: ws.PhongMaterial(0),
    "Blinn-Phong metal": lambda: ws.BlinnPhongMaterial(0),
    "Ward metal": lambda: ws.WardMaterial(0),
    "He metal": lambda: ws.HeMaterial(0, ior=0.96 + 6.7j),
    "Lafortune metal": lambda: ws.LafortuneMaterial(0),
    "specular-glossiness metal": lambda: ws.SpecularGlossinessMaterial(0, specular=0.8),
}
TINT = np.array([0.8, 0.4, 0.1])


def plain_and_mapped(renderer, material):
    """The light at the middle of a sheet that is lit and seen head on."""
    scene = scene_of(sheet(values=AT_CORNERS), material, [ws.DirectionalLight((0, 0, -1))])
    for material.color_map in (None, ws.ColorMap([TINT, TINT])):
        yield radiance(renderer, scene, size=(8, 8))[4, 4]


@pytest.mark.parametrize("name", MAPPED)
def test_a_map_multiplies_all_the_light_of_what_has_one_colour(renderer, name):
    plain, mapped = plain_and_mapped(renderer, MAPPED[name]())
    assert plain.min() > 0.01 and np.allclose(mapped / plain, TINT, rtol=0.01)


@pytest.mark.parametrize(
    "model",
    ["Phong", "BlinnPhong", "CookTorrance", "Ward", "He", "Lafortune", "SpecularGlossiness", "PBR"],
)
def test_a_map_multiplies_a_plastics_matte_colour_and_not_its_highlight(renderer, model):
    kind = getattr(ws, f"{model}Material")
    # Under the map, it is the material that has the map's colour.
    (_, mapped), (colored, _) = (plain_and_mapped(renderer, kind(color)) for color in (1.0, TINT))
    assert np.allclose(mapped, colored, rtol=0.01)
