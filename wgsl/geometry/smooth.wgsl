// Makes a part's normals and sagittas from its positions, as scene/normals.py does.
#include "geometry/writable_pool.wgsl"

// For each vertex, the range of `corners` that share its normal.
@group(0) @binding(auto) var<storage, read> corner_ranges: array<vec2u>;
@group(0) @binding(auto) var<storage, read> corners: array<u32>;

// A corner's vertex, and the two that follow it.
fn vertices_from(corner: u32) -> vec3u {
    let first = part.indices + corner - corner % 3u;
    return vec3u(pool[part.indices + corner], pool[first + (corner + 1u) % 3u], pool[first + (corner + 2u) % 3u]);
}

// Weighted by angle.
@compute @workgroup_size(64)
fn make_normal(@builtin(global_invocation_id) id: vec3u) {
    let vertex = index_in_rows(id);
    if vertex >= arrayLength(&corner_ranges) { return; }
    let range = corner_ranges[vertex];
    var sum = vec3f(0.0);
    // Where faces cancel, any one of them will do.
    var any_face = vec3f(0.0, 1.0, 0.0);
    for (var index = range.x; index < range.y; index++) {
        let around = vertices_from(corners[index]);
        let here = load_vec3(part.position, around.x);
        let ahead = safe_normalize(load_vec3(part.position, around.y) - here);
        let behind = safe_normalize(load_vec3(part.position, around.z) - here);
        let normal = cross(ahead, behind);
        let sine = length(normal);
        any_face = select(any_face, normal / sine, sine > 1e-12);
        sum += select(vec3f(0.0), any_face * atan2(sine, dot(ahead, behind)), sine > 1e-12);
    }
    store_vec3(part.normal + 3u * vertex, select(any_face, safe_normalize(sum), dot(sum, sum) > 1e-10));
}

fn rise_between(a: u32, b: u32) -> f32 {
    let turn = load_vec3(part.normal, a) - load_vec3(part.normal, b);
    return dot(load_vec3(part.position, a) - load_vec3(part.position, b), turn) / 6.0;
}

@compute @workgroup_size(64)
fn make_sagitta(@builtin(global_invocation_id) id: vec3u) {
    let vertex = index_in_rows(id);
    if vertex >= arrayLength(&corner_ranges) { return; }
    let range = corner_ranges[vertex];
    var highest = 0.0;
    for (var index = range.x; index < range.y; index++) {
        let around = vertices_from(corners[index]);
        let rise = max(rise_between(vertex, around.y), rise_between(vertex, around.z));
        highest = max(highest, select(0.0, rise, around.x == vertex));
    }
    pool[part.sagitta + vertex] = bitcast<u32>(highest);
}
