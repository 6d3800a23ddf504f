import numpy as np
import pytest
from model_files import (
    COLLADA_SHAPE,
    SQUARE,
    area,
    at,
    collada,
    encoded,
    load,
    model_xml,
    only,
    placed,
    refused,
    square_object,
    threemf,
    write,
    zipped,
)

import wgpu_shading as ws

PALETTE = '<m:colorgroup id="5"><m:color color="#FF0000"/><m:color color="#0000ff33"/></m:colorgroup>'
RED, BLUE = (1, 0, 0, 1), (0, 0, 1, 0.2)


@pytest.fixture
def package(tmp_path):
    return lambda *arguments: write(tmp_path / "model.3mf", threemf(*arguments))


@pytest.fixture
def dae(tmp_path):
    write(tmp_path / "image.png", encoded())
    return lambda **parts: write(tmp_path / "model.dae", collada(**parts))


def test_3mf_components_in_another_part(package):
    component = '<component objectid="1" p:path="/3D/Objects/a.model" transform="0 1 0 -1 0 0 0 0 1 5 0 0"/>'
    build = '<item objectid="1"/><item objectid="1" transform="2 0 0 0 2 0 0 0 2 0 0 1"/>'
    root = model_xml(f'<object id="1"><components>{component}</components></object>', build)
    other = model_xml(square_object(attributes='name="tile"'), "")
    first, second = load(package(root, {"3D/Objects/a.model": other}), up="y").instances
    assert first.mesh is second.mesh and first.name == "tile"
    assert np.allclose(placed(second), [[10, 0, 1], [10, 2, 1], [8, 2, 1], [8, 0, 1]])


def test_3mf_colours_per_object_face_and_corner(package):
    def mesh(first):
        return only(package(model_xml(PALETTE + square_object(1, 'pid="5" pindex="0"', first)))).mesh

    assert np.allclose(mesh("").face_colors, RED)
    assert np.allclose(mesh('pid="5" p1="1"').face_colors, [BLUE, RED])
    graded = mesh('p1="0" p2="1" p3="0"')
    assert np.allclose(graded.colors[graded.faces[0]], [RED, BLUE, RED])


def test_3mf_textures(package):
    resources = (
        '<m:texture2d id="2" path="/3D/a.png" tilestyleu="mirror"/><m:texture2dgroup id="3" texid="2">'
        '<m:tex2coord u="0" v="0"/><m:tex2coord u="1" v="0.25"/></m:texture2dgroup>'
    )
    xml = model_xml(resources + square_object(first='pid="3" p1="0" p2="1" p3="0"'))
    plain, textured = load(package(xml, {"3D/a.png": encoded()})).instances
    assert plain.material.diffuse_texture is None and textured.material.diffuse_texture.wrap[0] == "mirror"
    assert at(textured.mesh, "uvs", (1, 0, 0)).tolist() == [1, 0.75]


def test_3mf_says_what_it_leaves_out(package):
    xml = model_xml('<m:multiproperties id="2"/>' + square_object(1, 'pid="2"', 'paint_color="4"'))
    assert area(only(package(xml), "multiproperties", "slicer").mesh) == 1


def test_3mf_errors(package, tmp_path):
    refused(
        package(model_xml('<object id="1"><components><component objectid="1"/></components></object>')),
        "cycle",
    )
    refused(package(model_xml("")), "resource 1")
    refused(package(model_xml(square_object().replace('v3="3"', 'v3="4"'))), "index 4 is out of range")
    refused(package(model_xml(square_object(), attributes='xmlns:b="beams" requiredextensions="b"')), "beams")
    refused(write(tmp_path / "cut.3mf", threemf(model_xml(square_object()))[:-30]), "truncated")


@pytest.mark.parametrize(
    ("primitive", "indices"),
    [
        ("triangles", "<p>0 1 2 0 2 3</p>"),
        ("polylist", "<vcount>4</vcount><p>0 1 2 3</p>"),
        ("polygons", "<p>0 1 2</p><p>0 2 3</p>"),
        ("tristrips", "<p>0 1 3 2</p>"),
        ("trifans", "<p>0 1 2 3</p>"),
    ],
)
def test_collada_primitives(dae, primitive, indices):
    instance = only(dae(primitive=primitive, indices=indices))
    assert instance.name == "tile" and area(instance.mesh) == 1
    assert np.allclose(instance.mesh.face_normals, (0, 0, 1))
    assert at(instance.mesh, "uvs", (0, 1, 0)).tolist() == [0, 0]


def test_collada_holes_and_lines(dae):
    frame = np.concatenate([4 * SQUARE, SQUARE + np.array([1, 1, 0])])
    mesh = only(
        dae(primitive="polygons", indices="<ph><p>0 1 2 3</p><h>4 5 6 7</h></ph>", positions=frame)
    ).mesh
    assert area(mesh) == 15 and np.allclose(mesh.face_normals, (0, 0, 1))
    instance = only(dae(primitive="linestrips", indices="<p>0 1 2</p>"))
    assert np.array_equal(instance.mesh.positions[instance.mesh.segments], SQUARE[[[0, 1], [1, 2]]])
    assert isinstance(instance.material, ws.UnlitMaterial)


def test_collada_keeps_double_precision(dae):
    far_away = SQUARE.astype(float) / 100 + 5e6
    assert np.array_equal(only(dae(positions=far_away)).mesh.positions, far_away)


def test_collada_nodes(dae):
    steps = "<translate>5 0 0</translate><rotate>0 0 1 90</rotate><scale>2 1 1</scale>"
    nodes = f'<node>{steps}<instance_node url="#shared"/></node><node><instance_node url="#shared"/></node>'
    library = f'<library_nodes><node id="shared">{COLLADA_SHAPE}</node></library_nodes>'
    turned, plain = load(dae(nodes=nodes, extra=library)).instances
    assert turned.mesh is plain.mesh and turned.material is plain.material
    assert np.allclose(placed(turned), [[5, 0, 0], [5, 2, 0], [4, 2, 0], [4, 0, 0]])


@pytest.mark.parametrize(
    ("declared", "up", "axis"),
    [(f"{axis}_UP", None, number) for number, axis in enumerate("XYZ")]
    + [(f"{axis}_UP", up, "xyz".index(up)) for axis in "XYZ" for up in "yz"],
)
def test_collada_up_axis(dae, declared, up, axis):
    transform = only(dae(extra=f"<asset><up_axis>{declared}</up_axis></asset>"), up=up).transform
    assert transform[:3, axis].tolist() == [0, 1, 0] and np.linalg.det(transform) == 1


def test_up_axes_that_are_not_followed_are_named(dae):
    only(dae(extra="<asset><up_axis>UP</up_axis></asset>"), "unknown, and is left out: 'UP'")
    only(dae(nodes=f"<node><asset><up_axis>Z_UP</up_axis></asset>{COLLADA_SHAPE}</node>"), "parts declare")
    only(dae(nodes=f"<node><asset><up_axis>Y_UP</up_axis></asset>{COLLADA_SHAPE}</node>"))


@pytest.mark.parametrize("hierarchy", [False, True])
@pytest.mark.parametrize(("up", "axes"), [(None, [2, 0, 1, 2]), ("y", [1] * 4), ("z", [2] * 4)])
def test_each_model_in_an_archive_has_its_own_up_axis(tmp_path, hierarchy, up, axes):
    members = {
        f"{n}.dae": collada(extra=f"<asset><up_axis>{a}_UP</up_axis></asset>") for n, a in enumerate("ZXY")
    }
    members["3.3mf"] = threemf(model_xml(square_object()))
    scene = load(write(tmp_path / "all.zip", zipped(members)), up=up, hierarchy=hierarchy)
    assert [instance.world_transform[1, :3].argmax() for instance in scene.instances] == axes


def test_collada_effects(dae):
    effect = (
        '<phong><diffuse><texture texture="sampler" texcoord="uv"/></diffuse>'
        "<specular><color>0.5 0.5 0.5 1</color></specular><shininess><float>20</float></shininess></phong>"
    )
    material = only(dae(effect=effect)).material
    assert type(material) is ws.PhongMaterial and material.diffuse_texture.wrap == ("mirror", "repeat")
    assert [*material.diffuse, material.specular[0], material.shininess] == [1, 1, 1, 0.5, 20]
    constant = only(dae(effect="<constant><emission><color>0 1 0 1</color></emission></constant>")).material
    assert constant.color.tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    ("mode", "color", "factor", "opacity", "expected"),
    [
        ("A_ONE", "0 0 0 0.5", 0.5, 0.25, ()),
        ("RGB_ZERO", "0.25 0.25 0.25 1", 1, 0.75, ()),
        ("A_ONE", "1 1 1 1", 0, 1, ("drawn opaque",)),
    ],
)
def test_collada_transparency(dae, mode, color, factor, opacity, expected):
    effect = (
        f'<blinn><transparent opaque="{mode}"><color>{color}</color></transparent>'
        f"<transparency><float>{factor}</float></transparency></blinn>"
    )
    assert only(dae(effect=effect), *expected).material.opacity == pytest.approx(opacity)


def test_collada_skins_lights_and_external_parts(dae):
    bind_shape = "<bind_shape_matrix>1 0 0 7 0 1 0 0 0 0 1 0 0 0 0 1</bind_shape_matrix>"
    controller = f'<controller id="c"><skin source="#g">{bind_shape}</skin></controller>'
    extra = f"<library_controllers>{controller}</library_controllers>"
    nodes = (
        '<node><instance_controller url="#c"/></node><node name="lamp"><instance_light url="#l"/></node>'
        '<node><instance_node url="other.dae#n"/></node>'
    )
    assert only(dae(extra=extra, nodes=nodes), "bind pose", "'lamp'", "other.dae").position[0] == 7


def test_zipped_collada_finds_its_textures(tmp_path):
    text = collada(effect='<lambert><diffuse><texture texture="i"/></diffuse></lambert>')
    path = write(tmp_path / "model.zae", zipped({"in/side.dae": text, "in/IMAGE.PNG": encoded()}))
    assert only(path).material.diffuse_texture.image.shape == (2, 2, 4)


def test_collada_errors(dae, tmp_path):
    refused(dae(nodes='<node id="a"><node><instance_node url="#a"/></node></node>'), "cycle")
    refused(dae(indices="<vcount>3</vcount><p>0 1 4</p>"), "index 4 is out of range")
    refused(dae(indices="<vcount>4</vcount><p>0 1 2</p>"), "whole polygons")
    refused(dae(positions=SQUARE * np.nan), "NaN")
    refused(write(tmp_path / "cut.dae", collada()[:-20]), "truncated XML")
