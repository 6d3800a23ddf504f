"""A PLY file's elements, as meshes, lines and points."""

import numpy as np

from ...scene.geometry import Geometry, Lines
from ...scene.material import Material
from ...scene.materials import BlinnPhongMaterial
from ...scene.textures import Texture
from ...scene.values import Array, frozen
from ..attributes import point_cloud, scanned_colors, top_down, usable
from ..builder import SceneBuilder
from ..images import Images
from ..primitives import lines_between, separate_lines, strip_corners
from ..problems import BadModel, check_indices
from ..resources import Resources
from ..surface import Indexed, Surface, meshes
from ..tables import Rows, spans, whole
from . import splats
from .syntax import Element, parse_ply

_COLOR_NAMES = ("red green blue", "r g b", "diffuse_red diffuse_green diffuse_blue")
_UV_NAMES = ("s t", "u v", "texture_u texture_v", "texture_s texture_t")
_UNDERSTOOD = ("vertex", "face", "tristrips", "edge")


def read(data: bytes, resources: Resources, builder: SceneBuilder) -> None:
    parsed, comments = parse_ply(data, builder)
    elements = {name: element for name, element in parsed.items() if element.count}
    if "chunk" in elements and "vertex" in elements and "packed_position" in elements["vertex"].scalars:
        splats.unpack(elements["vertex"], elements.pop("chunk"))
    for name in elements:
        if name not in _UNDERSTOOD:
            builder.warn("unsupported elements are left out", repr(name))
    if "vertex" not in elements:
        return
    vertices = elements["vertex"]
    if (positions := vertices.columns("x y z")) is None:
        raise BadModel("its vertices have no x, y and z")
    colors = _colors(vertices, builder)
    if (base_colors := splats.base_colors(vertices)) is not None:
        builder.warn("Gaussian splats are drawn as plain points, opaque and in their base colours")
        if colors is None or not colors[:, :3].any():
            colors = scanned_colors(base_colors, builder, 1)
    images = Images(resources, builder)
    words = (comment.split(None, 1) for comment in comments)
    textures = [pair[1] for pair in words if len(pair) == 2 and pair[0].lower() == "texturefile"]

    numbers = _chosen_values(elements, builder)

    def add(geometry: Geometry, material: Material | None = None) -> None:
        if numbers is not None:
            geometry.values = numbers[geometry.source_vertices]
        if geometry._numbers() is not None:
            for name in vars(geometry).keys() & {"colors", "face_colors"}:
                setattr(geometry, name, None)
            material = None
        builder.add(geometry, material)

    if not elements.keys() & {"face", "tristrips", "edge"}:
        add(point_cloud(positions, colors, builder, vertices.columns("nx ny nz")))
        return
    positions = frozen(positions.astype(float))  # as meshes keep them, so that there is one copy
    surfaces = [_surface(positions, elements[n], builder) for n in ("face", "tristrips") if n in elements]
    for surface in surfaces:
        surface.attributes = _vertex_attributes(vertices, colors, builder) | surface.attributes
        if colors is not None and surface.face_colors is not None:
            _keep_one_kind_of_color(surface, colors, builder)
    edges = _edges(positions, colors, elements["edge"], builder) if "edge" in elements else None
    del data, parsed, elements, vertices  # the file's bytes go before the meshes take their memory
    for surface in surfaces:
        for number, mesh in meshes(surface, builder).items():
            add(mesh, _textured(images, textures[number]) if 0 <= number < len(textures) else None)
    if edges is not None:
        add(edges)


def _chosen_values(elements: dict[str, Element], builder: SceneBuilder) -> Array | None:
    """Those of the vertices, unless the faces have a property of that name."""
    vertices, faces = (elements[name].scalars if name in elements else {} for name in ("vertex", "face"))
    if builder.values is not None and builder.values not in vertices | faces:
        raise BadModel(f"it has no property {builder.values!r}: it has {', '.join(vertices | faces)}")
    return None if builder.values in faces else vertices.get(builder.values or "")


def _colors(element: Element, builder: SceneBuilder) -> Array | None:
    for names in _COLOR_NAMES:
        colors = element.columns(f"{names} alpha", f"{names} a", names)
        if colors is not None:
            kind = element.properties[names.split()[0]].type
            full_scale = 65535 if kind == "u2" and colors.max() > 255 else None if kind[0] == "f" else 255
            alpha = element.properties.get("alpha") or element.properties.get("a")
            if full_scale and alpha and alpha.type[0] == "f" and colors[:, 3].max() <= 1:
                colors[:, 3] *= full_scale
            return scanned_colors(colors, builder, full_scale)
    for name, channels in (("rgb", [2, 1, 0]), ("rgba", [2, 1, 0, 3])):
        if name in element.scalars:  # PCL packs the bytes into one number, which it may call a float
            packed = element.scalars[name].astype("<f4" if element.properties[name].type == "f4" else "<u4")
            return scanned_colors(packed.view(np.uint8).reshape(-1, 4)[:, channels], builder, 255)
    return None


def _keep_one_kind_of_color(surface: Surface, colors: Array, builder: SceneBuilder) -> None:
    """They are alternatives, not factors. Vertex colours that are all alike are an exporter's default."""
    if np.ptp(colors, axis=0).any():
        surface.face_colors = None
    else:
        del surface.attributes["colors"]
    dropped = "face" if surface.face_colors is None else "vertex"
    builder.warn(f"it has vertex and face colours, and its {dropped} colours are left out")


def _vertex_attributes(vertices: Element, colors: Array | None, builder: SceneBuilder) -> dict[str, Indexed]:
    attributes = {} if colors is None else {"colors": Indexed(colors)}
    normals = vertices.columns("nx ny nz", "normal_x normal_y normal_z")
    if normals is not None:
        attributes["normals"] = Indexed(usable(normals, "normals", builder))
    if (uvs := vertices.columns(*_UV_NAMES)) is not None:
        attributes["uvs"] = Indexed(usable(top_down(uvs), "UVs", builder))
    return attributes


def _surface(positions: Array, faces: Element, builder: SceneBuilder) -> Surface:
    rows = faces.lists.get("vertex_indices") or faces.lists.get("vertex_index")
    if rows is None:
        raise BadModel(f"its {faces.name!r} element has no list 'vertex_indices'")
    corners = whole(rows.values, "a vertex index")
    if faces.name == "tristrips":
        triangles = _strip_triangles(Rows(corners, rows.counts))
        return Surface(positions, triangles.ravel(), np.full(len(triangles), 3))
    surface = Surface(positions, corners, rows.counts, face_colors=_colors(faces, builder))
    surface.face_values = faces.scalars.get(builder.values or "")
    if "texnumber" in faces.scalars:
        surface.parts = whole(faces.scalars["texnumber"], "a texture number")
    if (uvs := faces.lists.get("texcoord")) is not None and len(uvs.values):
        mapped = uvs.counts > 0
        if (uvs.counts != 2 * rows.counts)[mapped].any():
            raise BadModel("a face's 'texcoord' does not have two numbers per corner")
        indices = np.full(len(corners), -1)
        indices[spans(rows.starts[mapped], rows.counts[mapped])] = np.arange(len(uvs.values) // 2)
        surface.attributes["uvs"] = Indexed(
            usable(top_down(uvs.values.reshape(-1, 2)), "UVs", builder), indices
        )
    return surface


def _strip_triangles(strips: Rows) -> Array:
    """Each row is a strip, and an index of -1 starts another."""
    marked = np.insert(strips.values, np.cumsum(strips.counts), -1)
    lengths = np.diff(np.flatnonzero(marked == -1), prepend=-1) - 1
    return marked[marked != -1][strip_corners(lengths)]


def _textured(images: Images, reference: str) -> Material | None:
    image = images.from_file(reference)
    return None if image is None else BlinnPhongMaterial(1.0, 0.0, diffuse_texture=Texture(image))


def _edges(positions: Array, colors: Array | None, edges: Element, builder: SceneBuilder) -> Lines:
    if (ends := edges.columns("vertex1 vertex2")) is None:
        raise BadModel("its edges have no 'vertex1' and 'vertex2'")
    segments = whole(ends, "a vertex index")
    check_indices(segments, len(positions), "vertex")
    if (edge_colors := _colors(edges, builder)) is None:
        return lines_between(positions, segments, colors)
    return separate_lines(positions, segments.ravel(), np.repeat(edge_colors, 2, axis=0))
