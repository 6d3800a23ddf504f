"""Writing small model files, and looking at what they load as."""

import base64
import io
import json
import re
import struct
import warnings
import zipfile

import numpy as np
import pytest
from PIL import Image

import wgpu_shading as ws

TRIANGLE = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0]], np.float32)
SQUARE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], np.float32)
SQUARE_VERTICES = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
SQUARE_OBJ = SQUARE_VERTICES + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n"
CUBE = np.array([[x, y, z] for x in (0, 1) for y in (0, 1) for z in (0, 1)], float)
CUBE_QUADS = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]])
CUBE_NORMALS = np.array([[-1, 0, 0], [1, 0, 0], [0, -1, 0], [0, 1, 0], [0, 0, -1], [0, 0, 1]], float)
CUBE_TRIANGLES = CUBE_QUADS[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
# Red and green above blue and white.
QUADRANTS = np.array([[[255, 0, 0], [0, 255, 0]], [[0, 0, 255], [255, 255, 255]]], np.uint8)


def write(path, contents):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return path


def lines(rows, prefix=""):
    return "".join(f"{prefix} {' '.join(map(str, row))}\n".lstrip() for row in np.asarray(rows).tolist())


def encoded(pixels=QUADRANTS, form="PNG", **options):
    file = io.BytesIO()
    (pixels if isinstance(pixels, Image.Image) else Image.fromarray(pixels)).save(file, form, **options)
    return file.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, contents in members.items():
            archive.writestr(zipfile.ZipInfo(name), contents, method)
    return file.getvalue()


def load_noting(source, **options):
    """The scene, and what each warning says after the model's name."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        scene = ws.load(source, **options)
    assert all(warning.category is ws.LoadWarning for warning in caught), [str(w.message) for w in caught]
    return scene, [str(warning.message).partition(": ")[2] for warning in caught]


def load(source, *expected, **options):
    """The scene, which must come with one warning for each of the `expected` phrases and no other."""
    scene, messages = load_noting(source, **options)
    assert len(messages) == len(expected), messages
    for phrase in expected:
        assert sum(phrase in message for message in messages) == 1, messages
    return scene


def only(source, *expected, **options):
    (instance,) = load(source, *expected, **options).instances
    return instance


def refused(path, cause, **options):
    with pytest.raises(ws.FileError) as caught:
        ws.load(path, **options)
    name, _, message = str(caught.value).partition(": ")
    assert name == str(path) and message.isprintable() and re.search(cause, message), message


def placed(instance):
    """The positions in the world."""
    return instance.mesh.positions @ instance.transform[:3, :3].T + instance.position


def area(mesh):
    a, b, c = mesh.positions[mesh.faces].transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


def is_faceted(mesh):
    return np.allclose(mesh.normals[mesh.faces], mesh.face_normals[:, None], atol=1e-6)


def at(mesh, name, position):
    """An attribute of the vertex at this position."""
    (index,) = np.flatnonzero((mesh.positions == position).all(axis=1))
    return getattr(mesh, name)[index]


def obj_with_material(folder, statements, geometry=SQUARE_OBJ):
    write(folder / "image.png", encoded())
    write(folder / "model.mtl", f"newmtl paint\n{statements}\n")
    return write(folder / "model.obj", f"mtllib model.mtl\nusemtl paint\n{geometry}")


def binary_stl(triangles, header=b"", words=None):
    facets = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("word", "<u2")])
    facets["corners"], facets["word"] = triangles, 0 if words is None else words
    return header.ljust(80) + struct.pack("<I", len(triangles)) + facets.tobytes()


def ascii_stl(triangles, name="part"):
    facets = (f"facet normal 0 0 0\nouter loop\n{lines(t, 'vertex')}endloop\nendfacet\n" for t in triangles)
    return f"solid {name}\n{''.join(facets)}endsolid {name}\n"


def ply(form, elements, comment=""):
    """`elements` maps a name to its properties, as the header has them, and its rows."""
    codes = {"uchar": "B", "ushort": "H", "int": "i", "float": "f", "double": "d"}
    order = ">" if "big" in form else "<"
    header, body = f"ply\nformat {form} 1.0\ncomment {comment}\n", b""
    for name, (properties, rows) in elements.items():
        header += f"element {name} {len(rows)}\n" + "".join(f"property {p}\n" for p in properties)
        for row in rows:
            values, layout = [], order
            for words, value in zip(map(str.split, properties), row, strict=True):
                is_list = words[0] == "list"
                values += [len(value), *value] if is_list else [value]
                layout += codes[words[1]] + codes[words[2]] * len(value) if is_list else codes[words[0]]
            body += (
                f"{' '.join(map(str, values))}\n".encode()
                if form == "ascii"
                else struct.pack(layout, *values)
            )
    return f"{header}end_header\n".encode() + body


XYZ = ["float x", "float y", "float z"]
RGB = ["uchar red", "uchar green", "uchar blue"]
CORNERS = ["list uchar int vertex_indices"]


class Gltf:
    """A glTF file under construction. With no `scenes`, every node without a parent is shown."""

    def __init__(self, **json_items):
        self.json = {"asset": {"version": "2.0"}, **json_items}
        self.binary = b""

    def add(self, kind, **item):
        self.json.setdefault(kind, []).append(item)
        return len(self.json[kind]) - 1

    def view(self, data, **item):
        start, self.binary = len(self.binary), self.binary + data + bytes(-len(data) % 4)
        return self.add("bufferViews", buffer=0, byteOffset=start, byteLength=len(data), **item)

    def accessor(self, values, **item):
        values = values if isinstance(values, np.ndarray) else np.array(values, np.float32)
        component = {"i1": 5120, "u1": 5121, "i2": 5122, "u2": 5123, "u4": 5125, "f4": 5126}[
            values.dtype.str[1:]
        ]
        kind = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}[values[0].size]
        described = {"componentType": component, "type": kind, "count": len(values)}
        return self.add("accessors", bufferView=self.view(values.tobytes()), **described | item)

    def mesh(self, positions=TRIANGLE, indices=None, attributes=None, **primitive):
        arrays = {"POSITION": positions, **(attributes or {})}
        primitive["attributes"] = {
            k: v if isinstance(v, int) else self.accessor(v) for k, v in arrays.items()
        }
        if indices is not None:
            primitive["indices"] = self.accessor(np.array(indices, np.uint16))
        return self.add("meshes", primitives=[primitive])

    def show(self, *arguments, **options):
        self.add("nodes", mesh=self.mesh(*arguments, **options))
        return self

    def texture(self, data=None, **item):
        image = self.add("images", bufferView=self.view(data or encoded()), mimeType="image/png")
        return self.add("textures", source=image, **item)

    def show_square(self, attributes=None, **material):
        """A unit square that shows the whole of a texture upright."""
        attributes = {"TEXCOORD_0": [[0, 1], [1, 1], [1, 0], [0, 0]], **(attributes or {})}
        return self.show(SQUARE, [0, 1, 2, 0, 2, 3], attributes, material=self.add("materials", **material))

    def text(self, uri=None):
        uri = uri or "data:application/octet-stream;base64," + base64.b64encode(self.binary).decode()
        return json.dumps(self.json | {"buffers": [{"uri": uri, "byteLength": len(self.binary)}]}, indent=1)

    def glb(self):
        text = json.dumps(self.json | {"buffers": [{"byteLength": len(self.binary)}]}).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self.binary), b"BIN\0") + self.binary
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks

    def save(self, folder):
        return write(folder / "model.glb", self.glb())


def draco_gltf(edit=bytes, **options):
    import DracoPy

    uvs = SQUARE[:, :2].astype(float)
    data = DracoPy.encode(
        SQUARE, np.array([[0, 1, 2], [0, 2, 3]]), tex_coord=uvs, quantization_bits=16, **options
    )
    ids = {
        attribute["num_components"]: attribute["unique_id"] for attribute in DracoPy.decode(data).attributes
    }
    gltf = Gltf(extensionsRequired=["KHR_draco_mesh_compression"])
    compression = {
        "bufferView": gltf.view(edit(data)),
        "attributes": {"POSITION": ids[3], "TEXCOORD_0": ids[2]},
    }
    positions, uvs = (gltf.add("accessors", componentType=5126, type=t, count=4) for t in ("VEC3", "VEC2"))
    gltf.show(positions, None, {"TEXCOORD_0": uvs}, extensions={"KHR_draco_mesh_compression": compression})
    indices = gltf.add("accessors", componentType=5123, type="SCALAR", count=6)
    gltf.json["meshes"][0]["primitives"][0]["indices"] = indices
    return gltf


def model_xml(resources, build='<item objectid="1"/>', attributes=""):
    return f"<model {attributes}><resources>{resources}</resources><build>{build}</build></model>"


def square_object(identifier=1, attributes="", first="", second=""):
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in SQUARE)
    triangles = f'<triangle v1="0" v2="1" v3="2" {first}/><triangle v1="0" v2="2" v3="3" {second}/>'
    mesh = f"<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>"
    return f'<object id="{identifier}" {attributes}>{mesh}</object>'


def threemf(xml, others=None):
    return zipped({"3D/3dmodel.model": xml, **(others or {})})


COLLADA_INPUTS = (
    '<input semantic="VERTEX" source="#v" offset="0"/><input semantic="TEXCOORD" source="#t" offset="0"/>'
)
COLLADA_SHAPE = (
    '<instance_geometry url="#g"><bind_material><technique_common>'
    '<instance_material symbol="s" target="#m"/></technique_common></bind_material></instance_geometry>'
)


def collada(
    *,
    primitive="polylist",
    indices="<vcount>4</vcount><p>0 1 2 3</p>",
    positions=SQUARE,
    effect="<lambert/>",
    nodes=f'<node name="tile">{COLLADA_SHAPE}</node>',
    extra="",
):
    def source(name, rows):
        accessor = f'<accessor source="#{name}a" count="{len(rows)}" stride="{rows.shape[1]}"/>'
        numbers = f'<float_array id="{name}a">{lines(rows)}</float_array>'
        return f'<source id="{name}">{numbers}<technique_common>{accessor}</technique_common></source>'

    return f"""<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">{extra}
<library_images><image id="i"><init_from>image.png</init_from></image></library_images>
<library_effects><effect id="e"><profile_COMMON>
<newparam sid="surface"><surface type="2D"><init_from>i</init_from></surface></newparam>
<newparam sid="sampler"><sampler2D><source>surface</source><wrap_s>MIRROR</wrap_s></sampler2D></newparam>
<technique sid="common">{effect}</technique></profile_COMMON></effect></library_effects>
<library_materials><material id="m"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh>{source("p", positions)}{source("t", positions[:, :2])}
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<{primitive} material="s" count="1">{COLLADA_INPUTS}{indices}</{primitive}>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="scene">{nodes}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene></COLLADA>"""


def step_triangle():
    """A STEP file of one flat red face, with legs of 1,000 mm along x and y."""
    entities = [
        "APPLICATION_CONTEXT('')",
        "PRODUCT_CONTEXT('',#1,'mechanical')",
        "PRODUCT('plate','plate','',(#2))",
        "PRODUCT_DEFINITION_FORMATION('','',#3)",
        "PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design')",
        "PRODUCT_DEFINITION('','',#4,#5)",
        "PRODUCT_DEFINITION_SHAPE('','',#6)",
        "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))",
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#8))REPRESENTATION_CONTEXT('',''))",
        *(f"CARTESIAN_POINT('',({x},{y},{z}))" for x, y, z in 1000 * TRIANGLE),
        "POLY_LOOP('',(#10,#11,#12))",
        "FACE_OUTER_BOUND('',#13,.T.)",
        "AXIS2_PLACEMENT_3D('',#10,$,$)",
        "PLANE('',#15)",
        "FACE_SURFACE('',(#14),#16,.T.)",
        "OPEN_SHELL('',(#17))",
        "SHELL_BASED_SURFACE_MODEL('',(#18))",
        "MANIFOLD_SURFACE_SHAPE_REPRESENTATION('',(#19),#9)",
        "SHAPE_DEFINITION_REPRESENTATION(#7,#20)",
        "COLOUR_RGB('',1.,0.,0.)",
        "FILL_AREA_STYLE_COLOUR('',#22)",
        "FILL_AREA_STYLE('',(#23))",
        "SURFACE_STYLE_FILL_AREA(#24)",
        "SURFACE_SIDE_STYLE('',(#25))",
        "SURFACE_STYLE_USAGE(.BOTH.,#26)",
        "PRESENTATION_STYLE_ASSIGNMENT((#27))",
        "STYLED_ITEM('',(#28),#17)",
        "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#29),#9)",
    ]
    header = (
        "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));"
    )
    data = "".join(f"#{number}={entity};\n" for number, entity in enumerate(entities, 1))
    return f"ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"
