"""Small files that other tools have drawn wrongly, checked in the picture."""

import numpy as np
import pytest
import trimesh
from model_files import (
    CORNERS,
    CUBE,
    CUBE_NORMALS,
    CUBE_QUADS,
    CUBE_TRIANGLES,
    QUADRANTS,
    RGB,
    SQUARE,
    SQUARE_VERTICES,
    XYZ,
    Gltf,
    collada,
    encoded,
    lines,
    load,
    obj_with_material,
    ply,
    write,
)

import wgpu_shading as ws

SIZE = 32
INSIDE = np.s_[1:-1, 1:-1]
SHARP_QUADRANTS = QUADRANTS.repeat(16, axis=0).repeat(16, axis=1)


@pytest.fixture
def picture(renderer):
    """Linear pixels of the unit square from the front, under a white light that meets it head on."""

    def render(scene, camera=None):
        scene.lights = scene.lights or [ws.DirectionalLight((0, 0, -1))]
        camera = camera or ws.OrthographicCamera((0.5, 0.5, 5), (0.5, 0.5, 0), height=1)
        return renderer.render(scene, camera, size=(SIZE, SIZE), outputs=("linear",)).linear

    return render


def quadrants(pixels):
    return pixels[SIZE // 4 :: SIZE // 2, SIZE // 4 :: SIZE // 2, :3]


def test_a_texture_without_kd_is_upright_and_not_darkened(picture, tmp_path):
    write(tmp_path / "sharp.png", encoded(SHARP_QUADRANTS))
    scene = load(obj_with_material(tmp_path, "map_Kd sharp.png"))
    assert np.allclose(quadrants(picture(scene)), QUADRANTS / 255, atol=0.002)


@pytest.mark.parametrize("statement", ["d 0.5", "Tr 0.5"])
def test_half_transparent(picture, tmp_path, statement):
    scene = load(obj_with_material(tmp_path, f"Kd 1 0 0\n{statement}"))
    scene.background = (0, 0, 1)
    assert np.allclose(picture(scene), (0.5, 0, 0.5, 1), atol=0.002)


@pytest.mark.parametrize("corner", ["{v}//{n}", "{v}/1/{n}"])
def test_a_cube_with_six_normals_has_hard_edges(picture, tmp_path, corner):
    faces = [[corner.format(v=v + 1, n=n + 1) for v in quad] for n, quad in enumerate(CUBE_QUADS)]
    geometry = lines(CUBE, "v") + lines(CUBE_NORMALS, "vn") + "vt 0 0\n" + lines(faces, "f")
    scene = load(obj_with_material(tmp_path, "Kd 1 1 1", geometry), crease_angle=180)
    scene.lights = [ws.DirectionalLight((-0.6, 0, -0.8))]
    pixels = picture(scene, ws.OrthographicCamera((3, 0.5, 3), (0.5, 0.5, 0.5), height=1))[INSIDE]
    front, side = np.split(pixels[..., :3], 2, axis=1)
    assert np.allclose(front, 0.8, atol=0.002) and np.allclose(side, 0.6, atol=0.002)


@pytest.mark.parametrize("shading", ["flat", "gouraud", "phong"])
@pytest.mark.parametrize("source", ["ply", "trimesh"])
def test_one_red_triangle_among_black_ones(picture, tmp_path, source, shading):
    colors = np.zeros((12, 3), np.uint8)
    colors[10, 0] = 255  # the lower right half of the front
    if source == "ply":
        faces = [[face, *color] for face, color in zip(CUBE_TRIANGLES.tolist(), colors.tolist(), strict=True)]
        elements = {"vertex": (XYZ, CUBE.tolist()), "face": ([*CORNERS, *RGB], faces)}
        scene = load(write(tmp_path / "box.ply", ply("ascii", elements)))
    else:
        scene = load(trimesh.Trimesh(CUBE, CUBE_TRIANGLES, face_colors=colors))
    scene.instances[0].shading, scene.instances[0].material.specular = shading, 0
    pixels, diagonal = picture(scene), np.add.outer(np.arange(SIZE), np.arange(SIZE)) - (SIZE - 1)
    assert np.allclose(pixels[diagonal > 0], (1, 0, 0, 1), atol=0.002)
    assert np.allclose(pixels[diagonal < 0], (0, 0, 0, 1), atol=0.002)


def test_both_halves_of_a_ply_quad_have_its_colour(picture, tmp_path):
    elements = {"vertex": (XYZ, SQUARE.tolist()), "face": ([*CORNERS, *RGB], [[[0, 1, 2, 3], 0, 255, 0]])}
    scene = load(write(tmp_path / "quad.ply", ply("ascii", elements)))
    scene.instances[0].material.specular = 0
    assert np.allclose(picture(scene), (0, 1, 0, 1), atol=0.002)


@pytest.mark.filterwarnings("ignore:.*UVs")  # the renderer may say it again
def test_a_textured_material_without_uvs_is_drawn_plain(picture, tmp_path):
    path = obj_with_material(tmp_path, "Kd 0.5 0.5 0.5\nmap_Kd image.png", SQUARE_VERTICES + "f 1 2 3 4\n")
    assert np.allclose(picture(load(path, "no UVs")), (0.5, 0.5, 0.5, 1), atol=0.002)


@pytest.mark.parametrize("first", range(6))
def test_the_notch_of_an_l_stays_empty(picture, tmp_path, first):
    outline = [[0, 0, 0], [1, 0, 0], [1, 0.5, 0], [0.5, 0.5, 0], [0.5, 1, 0], [0, 1, 0]]
    text = lines(outline, "v") + lines([np.roll(np.arange(1, 7), first)], "f")
    covered = np.ones((SIZE, SIZE))
    covered[: SIZE // 2, SIZE // 2 :] = 0
    assert np.array_equal(picture(load(write(tmp_path / "l.obj", text)))[..., 3], covered)


def test_a_collada_texture_is_upright(picture, tmp_path):
    write(tmp_path / "image.png", encoded(SHARP_QUADRANTS))
    text = collada(effect='<lambert><diffuse><texture texture="sampler"/></diffuse></lambert>')
    scene = load(write(tmp_path / "a.dae", text))
    assert np.allclose(quadrants(picture(scene)), QUADRANTS / 255, atol=0.002)


def test_gltf_vertex_colour_times_factor_times_texture(picture, tmp_path):
    gltf = Gltf()
    base = {
        "baseColorFactor": [0.5, 1, 1, 1],
        "baseColorTexture": {"index": gltf.texture(encoded(SHARP_QUADRANTS))},
    }
    unlit = {"KHR_materials_unlit": {}}
    gltf.show_square({"COLOR_0": [[0.5, 0.5, 1]] * 4}, pbrMetallicRoughness=base, extensions=unlit)
    expected = QUADRANTS / 255 * (0.25, 0.5, 1)
    assert np.allclose(quadrants(picture(load(gltf.save(tmp_path)))), expected, atol=0.002)


@pytest.mark.parametrize(("mode", "alpha"), [("OPAQUE", 1), ("MASK", 0), ("BLEND", 0.25)])
def test_gltf_alpha_modes(picture, tmp_path, mode, alpha):
    gltf = Gltf().show_square(pbrMetallicRoughness={"baseColorFactor": [1, 1, 1, 0.25]}, alphaMode=mode)
    assert np.allclose(picture(load(gltf.save(tmp_path)))[..., 3], alpha, atol=0.002)


def test_an_alpha_cutoff_of_zero_keeps_the_colour_of_clear_texels(picture, tmp_path):
    gltf = Gltf()
    base = {"baseColorTexture": {"index": gltf.texture(encoded(np.uint8([[[255, 0, 0, 0]]])))}}
    gltf.show_square(
        pbrMetallicRoughness=base, alphaMode="MASK", alphaCutoff=0, extensions={"KHR_materials_unlit": {}}
    )
    assert np.allclose(picture(load(gltf.save(tmp_path))), (1, 0, 0, 1), atol=0.002)


def test_a_gltf_spot_light_fades_as_specified(picture, tmp_path):
    def lit_by(**light):
        gltf = Gltf(extensions={"KHR_lights_punctual": {"lights": [light]}}).show_square()
        gltf.add("nodes", translation=[0, 0, 1], extensions={"KHR_lights_punctual": {"light": 0}})
        return picture(load(gltf.save(tmp_path)))[..., 0]

    share = lit_by(type="spot", spot={"innerConeAngle": 0.6, "outerConeAngle": 0.7854}) / lit_by(type="point")
    y, x = (np.mgrid[:SIZE, :SIZE] + 0.5) / SIZE
    cosines = 1 / np.sqrt(1 + x**2 + (1 - y) ** 2)
    assert np.allclose(
        share, ((cosines - np.cos(0.7854)) / (np.cos(0.6) - np.cos(0.7854))).clip(0, 1) ** 2, atol=0.003
    )


def test_a_height_map_is_lit_on_the_slope_that_faces_the_light(picture, tmp_path):
    y, x = np.mgrid[-1:1:64j, -1:1:64j]
    write(tmp_path / "hill.png", encoded((255 * np.exp(-3 * (x * x + y * y))).astype(np.uint8)))
    scene = load(obj_with_material(tmp_path, "Kd 1 1 1\nbump -bm 10 hill.png"))
    scene.lights = [ws.DirectionalLight((1, -1, -1))]  # from the upper left
    (upper_left, upper_right), (lower_left, lower_right) = quadrants(picture(scene))[..., 0]
    assert upper_left > max(upper_right, lower_left) and min(upper_right, lower_left) > lower_right


@pytest.mark.parametrize("textured", [False, True])
@pytest.mark.parametrize(("ambient", "own"), [(None, False), ("0 0 0", False), ("0.2 0.2 0.2", True)])
def test_ambient_light_falls_on_materials_with_no_ambient_colour(renderer, tmp_path, textured, ambient, own):
    """I = ka · La, where ka is the diffuse colour unless the file has a real one."""
    statements = ("Kd 1 1 1\nmap_Kd image.png" if textured else "Kd 0.6 0.3 0.1") + f"\nKa {ambient}" * bool(
        ambient
    )
    diffuse = '<texture texture="sampler" texcoord="uv"/>' if textured else "<color>0.6 0.3 0.1 1</color>"
    effect = f"<diffuse>{diffuse}</diffuse>" + f"<ambient><color>{ambient} 1</color></ambient>" * bool(
        ambient
    )
    paths = [obj_with_material(tmp_path, statements)]
    paths += [
        write(tmp_path / f"{m}.dae", collada(effect=f"<{m}>{effect}</{m}>")) for m in ("lambert", "phong")
    ]
    # The camera sees the middle of the texture's red quadrant.
    camera = ws.OrthographicCamera((0.25, 0.75, 1), (0.25, 0.75, 0), height=0.01)
    expected = (
        np.array((1, 0, 0)) * (0.2 if own else 1) if textured else 0.2 if own else np.array((0.6, 0.3, 0.1))
    )
    for path in paths:
        scene = load(path)
        scene.lights = [ws.AmbientLight(intensity=0.5)]
        seen = renderer.render(scene, camera, size=(1, 1), outputs=("linear",)).linear[0, 0, :3]
        assert np.allclose(seen, 0.5 * expected, atol=0.004), path.name
