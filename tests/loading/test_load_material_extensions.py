"""glTF's material extensions and variants."""

import json
import warnings

import numpy as np
import pytest
import trimesh

import wgpu_shading as ws


def written(folder, change):
    files = trimesh.exchange.gltf.export_gltf(trimesh.creation.box(), embed_buffers=True)
    document = json.loads(files["model.gltf"])
    document["meshes"][0]["primitives"][0]["material"] = 0
    change(document)
    (folder / "a.gltf").write_text(json.dumps(document))
    return folder / "a.gltf"


def with_layers(folder, **layers):
    named = {f"KHR_materials_{name}": layer for name, layer in layers.items()}
    declared = {"extensionsUsed": list(named), "extensionsRequired": list(named)}
    return written(folder, lambda document: document.update(declared, materials=[{"extensions": named}]))


@pytest.mark.filterwarnings("error")
def test_every_factor_is_read(tmp_path):
    path = with_layers(
        tmp_path,
        anisotropy={"anisotropyStrength": 0.1, "anisotropyRotation": np.pi / 2},
        clearcoat={"clearcoatFactor": 0.2, "clearcoatRoughnessFactor": 0.3},
        ior={"ior": 0},
        iridescence={"iridescenceFactor": 0.4, "iridescenceIor": 1.7, "iridescenceThicknessMaximum": 900},
        sheen={"sheenColorFactor": [0.1, 0.2, 0.3], "sheenRoughnessFactor": 0.5},
        specular={"specularFactor": 0.6, "specularColorFactor": [9, 1, 0]},
        transmission={"transmissionFactor": 0.7},
        volume={"thicknessFactor": 8, "attenuationColor": [0.4, 0.5, 0.6], "attenuationDistance": 3},
    )
    expected = {
        "anisotropy": 0.1,
        "anisotropy_rotation": 90,
        "clearcoat": 0.2,
        "clearcoat_roughness": 0.3,
        "ior": 0,
    }
    expected |= {
        "iridescence": 0.4,
        "iridescence_ior": 1.7,
        "iridescence_thickness": (100, 900),
        "specular": 0.6,
    }
    expected |= {
        "sheen_color": (0.1, 0.2, 0.3),
        "sheen_roughness": 0.5,
        "specular_color": (9, 1, 0),
        "thickness": 8,
    }
    expected |= {"transmission": 0.7, "attenuation_color": (0.4, 0.5, 0.6), "attenuation_distance": 3}
    material = ws.load(path).instances[0].material
    assert [name for name, value in expected.items() if not np.allclose(getattr(material, name), value)] == []


def test_a_value_out_of_range_warns_and_one_of_the_wrong_kind_is_refused(tmp_path):
    with pytest.warns(ws.LoadWarning, match="clamped: transmissionFactor"):
        assert (
            ws.load(with_layers(tmp_path, transmission={"transmissionFactor": 2}))
            .instances[0]
            .material.transmission
            == 1
        )
    for bad in ("much", [1, 2], {}):
        with pytest.raises(ws.FileError):
            ws.load(with_layers(tmp_path, clearcoat={"clearcoatFactor": bad}))


def test_a_variant_is_chosen_by_name_or_index(tmp_path):
    def change(document):
        document["materials"] = [{"pbrMetallicRoughness": {"roughnessFactor": n / 4}} for n in range(3)]
        document["extensions"] = {"KHR_materials_variants": {"variants": [{"name": name} for name in "abc"]}}
        mappings = [{"material": 1, "variants": [1]}, {"material": 2, "variants": [0]}]
        document["meshes"][0]["primitives"][0]["extensions"] = {
            "KHR_materials_variants": {"mappings": mappings}
        }

    path = written(tmp_path, change)
    assert [ws.load(path, variant=v).instances[0].material.roughness for v in (None, "a", 1, "c")] == [
        0,
        0.5,
        0.25,
        0,
    ]
    with pytest.raises(ws.FileError, match="no variant 'd': its variants are 'a', 'b'"):
        ws.load(path, variant="d")
    trimesh.creation.box().export(tmp_path / "box.stl")
    with pytest.raises(ws.FileError, match="only glTF has variants"):
        ws.load(tmp_path / "box.stl", variant="a")


def test_the_red_cube_shows_through_its_glass(assets):
    red, green, _, alpha = (
        ws.render(ws.load(assets / "cases/glass.gltf"), size=(64, 64)).color[32, 32].astype(int)
    )
    assert alpha == 255 and red > 120 and red > 1.8 * green


@pytest.mark.slow
def test_the_khronos_samples_load_with_no_word_about_materials(assets):
    paths = sorted((assets / "models/khronos").glob("*/*.gl[bt]*"))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for path in paths:
            ws.load(path)
    assert len(paths) > 20 and [str(w.message) for w in caught if "cameras" not in str(w.message)] == []


@pytest.mark.filterwarnings("error")
def test_dispersion_and_diffuse_transmission_are_read(tmp_path):
    scattering = {"diffuseTransmissionFactor": 0.25, "diffuseTransmissionColorFactor": [1, 0.5, 0]}
    path = with_layers(tmp_path, dispersion={"dispersion": 2.5}, diffuse_transmission=scattering)
    material = ws.load(path).instances[0].material
    assert (material.dispersion, material.diffuse_transmission) == (2.5, 0.25)
    assert material.diffuse_transmission_color.tolist() == [1, 0.5, 0]
