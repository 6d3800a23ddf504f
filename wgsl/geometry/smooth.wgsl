// Makes a part's normals and sagittas from its positions, as scene/normals.py does.
#include "geometry/writable_pool.wgsl"
#include SHAPE_STRUCT

@group(0) @binding(auto) var<uniform> shape: Shape;
@group(0) @binding(auto) var<texels> positions: array<vec4f>;
@group(0) @binding(auto) var<table> faces: array<vec4u>;
// For each vertex, the range of `corners` that share its normal.
@group(0) @binding(auto) var<table> corner_ranges: array<vec2u>;
// Each is four times its face, plus its place in that.
@group(0) @binding(auto) var<table> corners: array<u32>;

// A corner's vertex, and the two that follow it.
fn vertices_from(corner: u32) -> vec3u {
    let face = faces_at(corner >> 2u).xyz;
    return select(select(face, face.yzx, (corner & 1u) != 0u), face.zxy, (corner & 2u) != 0u);
}

// Weighted by angle. The loops here test at their end: lavapipe runs a body once more when the test comes first.
@compute @workgroup_size(64)
fn make_normal(@builtin(global_invocation_id) id: vec3u) {
    let vertex = index_in_rows(id);
    if vertex >= shape.vertices { return; }
    var range = corner_ranges_at(vertex);
    var sum = vec3f(0.0);
    // Where faces cancel, any one of them will do.
    var any_face = vec3f(0.0, 1.0, 0.0);
    loop {
        let around = vertices_from(corners_at(range.x));
        let here = positions_at(around.x).xyz;
        let ahead = safe_normalize(positions_at(around.y).xyz - here);
        let behind = safe_normalize(positions_at(around.z).xyz - here);
        let normal = cross(ahead, behind);
        let sine = length(normal);
        if sine > 1e-12 && range.x < range.y {
            any_face = normal * (1.0 / sine);
            sum += any_face * atan2(sine, dot(ahead, behind));
        }
        range.x++;
        if range.x >= range.y { break; }
    }
    store_vec3(part.normal + 3u * vertex, select(any_face, safe_normalize(sum), dot(sum, sum) > 1e-10));
}

fn rise_toward(other: u32, position: vec3f, normal: vec3f) -> f32 {
    return dot(position - positions_at(other).xyz, normal - load_vec3(part.normal, other)) / 6.0;
}

@compute @workgroup_size(64)
fn make_sagitta(@builtin(global_invocation_id) id: vec3u) {
    let vertex = index_in_rows(id);
    if vertex >= shape.vertices { return; }
    var range = corner_ranges_at(vertex);
    let position = positions_at(vertex).xyz;
    let normal = load_vec3(part.normal, vertex);
    var highest = 0.0;
    loop {
        let around = vertices_from(corners_at(range.x));
        let rise = max(rise_toward(around.y, position, normal), rise_toward(around.z, position, normal));
        highest = max(highest, select(0.0, rise, around.x == vertex));
        range.x++;
        if range.x >= range.y { break; }
    }
    pool[part.sagitta + vertex] = bitcast<u32>(highest);
}
