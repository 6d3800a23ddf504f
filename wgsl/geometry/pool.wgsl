// Reads a page of the geometry pool. A `Part` has the place in the page of each stream of one piece of a
// mesh: rendering/geometry/streams.py describes them.
#include "geometry/vertex.wgsl"
#include PART_STRUCT

@group(1) @binding(auto) var<table> pool: array<u32>;

fn pool_f32(at: u32) -> f32 {
    return bitcast<f32>(pool_at(at));
}

fn pool_vec3(stream: u32, row: u32) -> vec3f {
    let at = stream + 3u * row;
    return vec3f(pool_f32(at), pool_f32(at + 1u), pool_f32(at + 2u));
}

fn pool_vec4(stream: u32, row: u32) -> vec4f {
    let at = stream + 4u * row;
    return vec4f(pool_f32(at), pool_f32(at + 1u), pool_f32(at + 2u), pool_f32(at + 3u));
}

fn read_vertex(part: Part, index: u32) -> Vertex {
    var vertex = bare_vertex();
    vertex.position = pool_vec3(part.position, index);
    if MARK_ENDS > 0 {
        vertex.radius = pool_f32(part.radius + index);
        vertex.normal = vec3f(0.0, 0.0, 1.0);
    }
    if VERTEX_NORMALS && MARK_ENDS == 0 { vertex.normal = pool_vec3(part.normal, index); }
    if SAGITTAS && MARK_ENDS == 0 { vertex.sagitta = pool_f32(part.sagitta + index); }
    if STRETCHES { vertex.scale = pool_f32(part.stretch + index); }
    if VERTEX_COLORS { vertex.color = pool_vec4(part.color, index); }
    if VERTEX_VALUES { vertex.value = pool_f32(part.value + index); }
    if UVS { vertex.uvs = pool_vec4(part.uvs, index); }
    if TANGENTS { vertex.tangent = pool_vec4(select(part.tangent, part.second_tangent, SECOND_TANGENTS), index); }
    return vertex;
}

// A triangle's vertex, with what the face overrides or adds.
fn read_corner(part: Part, triangle: u32, corner: u32) -> Vertex {
    var vertex = read_vertex(part, pool_at(part.indices + 3u * triangle + corner));
    if FLAT { vertex.normal = pool_vec3(part.face_normal, triangle); }
    if FLAT && VERTEX_COLORS { vertex.color = vec4f(pool_vec3(part.mean_color, triangle), vertex.color.a); }
    if FACE_VALUES { vertex.value = pool_f32(part.face_value + triangle); }
    if FACE_COLORS { vertex.color *= pool_vec4(part.face_color, triangle); }
    return vertex;
}

// The corners in the world.
fn read_triangle(part: Part, placement: Placement, triangle: u32) -> array<Vertex, 3> {
    return array(
        placed(placement, read_corner(part, triangle, 0u)),
        placed(placement, read_corner(part, triangle, 1u)),
        placed(placement, read_corner(part, triangle, 2u)),
    );
}
