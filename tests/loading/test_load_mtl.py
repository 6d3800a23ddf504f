import numpy as np
import pytest
from model_files import QUADRANTS, SQUARE_OBJ, SQUARE_VERTICES, encoded, obj_with_material, only, write

import wgpu_shading as ws


@pytest.fixture
def material(tmp_path):
    return lambda statements, *expected: only(obj_with_material(tmp_path, statements), *expected).material


def test_every_coefficient(material):
    loaded = material(
        "Ka 0.1 0.2 0.3\nKd 0.4 0.5 0.6 # blue\nKs 0.7\nKe 2 0 0\nNs 30\nNi 1.45\nd 0.75\nillum 2"
    )
    assert type(loaded) is ws.BlinnPhongMaterial and (loaded.shininess, loaded.opacity) == (30, 0.75)
    colors = [loaded.ambient, loaded.diffuse, loaded.specular, loaded.emissive]
    assert np.allclose(colors, [(0.1, 0.2, 0.3), (0.4, 0.5, 0.6), (0.7, 0.7, 0.7), (2, 0, 0)])


@pytest.mark.parametrize(
    ("statements", "opacity"), [("Tr 0.25", 0.75), ("Tr 0", 1), ("Tr 1", 1), ("d 0.25\nTr 0.25", 0.25)]
)
def test_opacity(material, statements, opacity):
    assert material(statements).opacity == opacity


def test_an_invisible_model_says_so(material):
    assert material("d 0", "nothing will show").opacity == 0


@pytest.mark.parametrize("statements", ["Ks 1 1 1\nNs 0", "Ks 1 1 1\nNs 50\nillum 1", "Kd 1 1 1"])
def test_matte_materials_have_no_highlight(material, statements):
    assert not material(statements).specular.any()


def test_a_white_ambient_follows_the_diffuse_colour(material):
    assert material("Ka 1 1 1\nKd 0.8 0 0").ambient is None


@pytest.mark.parametrize(("color", "factor"), [("", 1), ("Kd 0 0 0", 1), ("Kd 0.5 0.5 0.5", 0.5)])
def test_the_factor_of_a_texture(material, color, factor):
    assert material(f"{color}\nmap_Kd image.png").diffuse.tolist() == [factor] * 3


def test_maps_share_one_image(material):
    loaded = material("\n".join(f"map_{key} image.png" for key in ("Ka", "Kd", "Ks", "Ke", "Ns", "d")))
    for slot in ("ambient", "specular", "emissive", "shininess"):
        assert getattr(loaded, f"{slot}_texture").image is loaded.diffuse_texture.image
    assert loaded.opacity_texture is None  # or the diffuse alpha would count twice
    assert material("map_d image.png").opacity_texture is not None


def test_placement_options(material):
    texture = material("map_Kd -s 2 3 1 -o 0.1 0.2 -clamp on -blendu on -t 0 0 0 image.png").diffuse_texture
    u, v = 0.3, 0.4  # as the file has them, with v upward
    assert np.allclose(texture.transform @ (u, 1 - v, 1), (2 * u + 0.1, 1 - (3 * v + 0.2)))
    assert texture.wrap == ("clamp", "clamp")


def test_value_options(material):
    green = material("map_d -imfchan g image.png").opacity_texture.image
    assert np.array_equal(green[..., 0], QUADRANTS[..., 1])
    assert material("map_Kd -mm 0.2 0.4 image.png").diffuse_texture.image[0, 0].tolist() == [153, 51, 51, 255]


def test_a_bump_map_is_a_normal_map_or_a_height_map(material, tmp_path):
    write(tmp_path / "normals.png", encoded(np.full((2, 2, 3), (100, 128, 250), np.uint8)))
    loaded = material("map_Bump -bm 0.5 normals.png")
    assert loaded.normal_scale == 0.5 and loaded.normal_texture.image[0, 0, :3].tolist() == [100, 128, 250]
    rising_right_and_down = (np.add.outer(np.arange(8), np.arange(8)) * 18).astype(np.uint8)
    write(tmp_path / "heights.png", encoded(rising_right_and_down))
    loaded = material("bump heights.png -bm 2")
    red, green, blue, _ = loaded.normal_texture.image[4, 4]
    assert loaded.normal_scale == 2 and red < 127.5 < green < blue


def test_what_is_left_out_is_named(material):
    loaded = material(
        "Kd 2 0 0\nKs spectral a.rfl\naniso 0.5\nmap_Ke -boost 3 image.png\nmap_Kd gone.png\nillum 7",
        *("Kd of 'paint'", "spectral", "'aniso'", "-boost 3", "'gone.png' was not found", "refraction"),
    )
    assert loaded.diffuse.tolist() == [1, 0, 0] and loaded.diffuse_texture is None


def test_a_missing_emissive_map_does_not_light_the_whole_surface(material):
    assert not material("Ke 1 1 1\nmap_Ke gone.png", "gone.png").emissive.any()


def test_a_damaged_image_warns(material, tmp_path):
    write(tmp_path / "cut.png", encoded()[:45])
    assert material("map_Kd cut.png", "cut.png").diffuse_texture is None


def test_faces_without_uvs_warn(tmp_path):
    bare = obj_with_material(tmp_path, "map_Kd image.png", SQUARE_VERTICES + "f 1 2 3\n")
    assert only(bare, "no UVs").mesh.uvs is None
    partly = obj_with_material(tmp_path, "map_Kd image.png", SQUARE_OBJ + "f 1 2 3\n")
    assert only(partly, "without UVs").mesh.uvs is not None


def test_several_libraries_and_awkward_names(tmp_path):
    write(
        tmp_path / "my paints/a b.mtl",
        "newmtl Material #25\nmap_Kd image.png\nnewmtl Material #26\nKd 0 0 1\n",
    )
    write(tmp_path / "my paints/image.png", encoded())
    text = f"mtllib gone.mtl my paints\\a b.mtl\nusemtl Material #25\n{SQUARE_OBJ}"
    assert only(write(tmp_path / "m.obj", text), "gone.mtl").material.diffuse_texture.image.shape == (2, 2, 4)


def test_pr_and_pm_make_a_pbr_material(material):
    gold = material(
        "Kd 1 0.77 0.34\nKs 0.5 0.5 0.5\nKe 0 0 2\nd 0.5\nPr 0.15\nPm 1\nPs 0\nPc 0\nPcr 0.03\nillum 3"
    )
    assert type(gold) is ws.PBRMaterial and gold.base_color.tolist() == [1, 0.77, 0.34]
    assert (gold.roughness, gold.metallic, gold.opacity, gold.emissive[2]) == (0.15, 1, 0.5, 2)
    assert material("Pr 0.3").metallic == 0 and material("Pm 1\nNs 30").roughness == pytest.approx(0.5)
    assert material("Pr 0.3\nmap_Ks image.png\nmap_Kd image.png", "map_Ks").base_color_texture


def test_sheen_and_clearcoat(material):
    both = material("Kd 0.5 0 0\nPr 0.7\nPs 0.25\nPc 0.8\nPcr 0.1")
    assert (*both.sheen_color, both.sheen_roughness) == (0.25, 0.25, 0.25, 0.5)
    assert (both.roughness, both.clearcoat, both.clearcoat_roughness) == (0.7, 0.8, 0.1)
    assert material("Ps 0.1 0.2 0.3").sheen_color.tolist() == [0.1, 0.2, 0.3]
    assert material("Pc 3", "Pc of 'paint'").clearcoat == 1
    mapped = material("Ps 0\nmap_Ps image.png\nPc 0.5\nmap_Pc image.png\nmap_Pcr image.png")
    assert (*mapped.sheen_color, mapped.clearcoat, mapped.clearcoat_roughness) == (1, 1, 1, 0.5, 1)
    assert mapped.sheen_color_texture and mapped.clearcoat_texture and mapped.clearcoat_roughness_texture
    assert type(material("Ps 0\nPc 0\nPcr 0.03\naniso 0\nanisor 0")) is ws.BlinnPhongMaterial


def test_roughness_and_metal_maps_become_one(material, tmp_path):
    write(tmp_path / "rough.png", encoded(np.array([[10, 20], [30, 40]], np.uint8)))
    write(tmp_path / "metal.png", encoded(np.full((1, 1), 200 * 257, np.uint16)))
    both = material("map_Pr rough.png\nPm 0.5\nmap_Pm metal.png")
    assert (both.roughness, both.metallic) == (1, 0.5)
    assert both.metallic_roughness_texture.image[..., 1:3].reshape(4, 2).tolist() == [
        [n, 200] for n in (10, 20, 30, 40)
    ]
    one = material("Pr 0.2\nmap_Pm metal.png")
    assert (one.roughness, one.metallic, *one.metallic_roughness_texture.image[0, 0, 1:3]) == (
        0.2,
        1,
        255,
        200,
    )


def test_illum_0_is_unlit(material):
    loaded = material("Kd 1 0 0\nd 0.5\nmap_Kd image.png\nillum 0")
    assert type(loaded) is ws.UnlitMaterial and loaded.color.tolist() == [1, 0, 0]
    assert loaded.opacity == 0.5 and loaded.color_texture is not None


def test_a_transmission_filter_warns_if_it_would_show(material):
    material("Tf 0.9 0.1 0.1\nillum 4", "Tf")
    material("Tf 0.5 0.5 0.5", "Tf")
    for idle in ("Tf 1 1 1", "Tf 0 0 0", "Tf 0.5 0.5 0.5\nd 0.5"):
        material(idle)
