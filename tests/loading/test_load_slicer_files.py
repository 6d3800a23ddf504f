"""3MF as CAD programs and slicers write it."""

import numpy as np
import pytest
from model_files import SQUARE, area, load, model_xml, only, placed, refused, square_object, threemf, write


@pytest.fixture
def package(tmp_path):
    return lambda resources, others=None: write(tmp_path / "a.3mf", threemf(model_xml(resources), others))


def assembly(*identifiers):
    components = (
        f'<component objectid="{i}" transform="1 0 0 0 1 0 0 0 1 {n} 0 0"/>'
        for n, i in enumerate(identifiers)
    )
    return f'<object id="1"><components>{"".join(components)}</components></object>'


def test_it_stands_up_unless_told_otherwise_and_keeps_its_numbers(tmp_path):
    path = write(tmp_path / "a.3mf", threemf(model_xml(square_object(), attributes='unit="inch"')))
    for options in ({}, {"up": "z"}):
        assert np.allclose(placed(only(path, **options)), SQUARE[:, [0, 2, 1]] * (1, 1, -1))
    assert np.allclose(placed(only(path, up="y")), SQUARE)


@pytest.mark.parametrize(
    "group",
    [
        '<basematerials id="5"><base displaycolor="#FF000000"/>'
        '<base displaycolor="#00FF0033"/></basematerials>',
        '<m:colorgroup id="5"><m:color color="#FF000000"/><m:color color="#00FF0033"/></m:colorgroup>',
    ],
)
def test_an_alpha_of_zero_is_opaque(package, group):
    mesh = only(package(group + square_object(1, 'pid="5" pindex="0"', "", 'p1="1"')), "alpha of 0").mesh
    assert np.allclose(mesh.face_colors, [(1, 0, 0, 1), (0, 1, 0, 0.2)])


@pytest.mark.parametrize("kind", ["modifier_part", "negative_part", "support_blocker", "support_enforcer"])
@pytest.mark.parametrize("second", [2, 3], ids=["shared mesh", "own mesh"])
def test_bambu_parts(package, kind, second):
    parts = f'<part id="{second}" subtype="{kind}"/><part id="2" subtype="normal_part"/>'
    settings = {"Metadata/model_settings.config": f'<config><object id="1">{parts}</object></config>'}
    path = package(square_object(2) + square_object(3) + assembly(second, 2), settings)
    assert only(path, kind).position[0] == 1


@pytest.mark.parametrize(
    ("key", "value", "named"),
    [
        ("volume_type", "ParameterModifier", "ParameterModifier"),
        ("volume_type", "SupportBlocker", "SupportBlocker"),
        ("volume_type", "NegativeVolume", "not subtracted"),
        ("modifier", "1", ": modifier"),
    ],
)
def test_prusa_triangle_ranges(package, key, value, named):
    volumes = "".join(
        f'<volume firstid="{n}" lastid="{n}"><metadata type="volume" key="{k}" value="{v}"/></volume>'
        for n, (k, v) in enumerate([(key, value), ("volume_type", "ModelPart")])
    )
    settings = {"Metadata/Slic3r_PE_model.config": f'<config><object id="1">{volumes}</object></config>'}
    mesh = only(package(square_object(), settings), named).mesh
    assert mesh.source_vertices[mesh.faces].tolist() == [[0, 2, 3]]


def test_curas_blockers_and_objects_of_type_other(package):
    mark = '<metadatagroup><metadata name="cura:anti_overhang_mesh">True</metadata></metadatagroup><mesh>'
    objects = square_object(2).replace("<mesh>", mark) + square_object(3, 'type="other"') + square_object(4)
    assert only(package(objects + assembly(2, 3, 4)), "anti_overhang_mesh").position[0] == 2


def test_damaged_settings_warn(package):
    load(package(square_object(), {"Metadata/model_settings.config": "<config"}), "may be drawn as solids")


def test_slice_stacks_warn(package):
    outline = '<s:vertices><s:vertex x="0" y="0"/></s:vertices>'
    stack = f'<s:slicestack id="2"><s:slice ztop="1">{outline}</s:slice></s:slicestack>'
    assert area(only(package(stack + square_object(1, 's:slicestackid="2"')), "slice stacks").mesh) == 1
    refused(package(square_object().replace(' z="0.0"', "", 1)), "has no 'z'")


def test_a_file_that_requires_its_slices_is_drawn_from_its_mesh(tmp_path):
    required = 'xmlns:s="http://schemas.microsoft.com/3dmanufacturing/slice/2015/07" requiredextensions="s"'
    resources = '<s:slicestack id="2"/>' + square_object(1, 's:slicestackid="2" s:meshresolution="lowres"')
    path = write(tmp_path / "a.3mf", threemf(model_xml(resources, attributes=required)))
    assert area(only(path, "slice stacks").mesh) == 1
