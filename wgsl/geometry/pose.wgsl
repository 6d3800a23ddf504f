// Morphs and then skins a part's vertices, as scene/motion.py does.
#include "geometry/writable_pool.wgsl"
#include SHAPE_STRUCT

@group(0) @binding(auto) var<uniform> shape: Shape;
// The rest shape and then each target's offsets. Each has the positions, and may have normals and tangents.
@group(0) @binding(auto) var<table> shapes: array<vec4f>;
// Pairs of an index and a weight: for the targets in use, and for each vertex's joints.
@group(0) @binding(auto) var<storage, read> target_weights: array<vec2f>;
@group(0) @binding(auto) var<table> influences: array<vec2f>;
// Three rows of each joint's matrix.
@group(0) @binding(auto) var<table> joints: array<vec4f>;

fn morphed(vertex: u32, which: u32) -> vec4f {
    var value = shapes_at(which * shape.vertices + vertex);
    for (var index = 0u; index < shape.targets; index++) {
        let entry = target_weights[index];
        value += entry.y * shapes_at((u32(entry.x) * shape.attributes + which) * shape.vertices + vertex);
    }
    return value;
}

@compute @workgroup_size(64)
fn pose(@builtin(global_invocation_id) id: vec3u) {
    let vertex = index_in_rows(id);
    if vertex >= shape.vertices { return; }
    var rows = mat3x4f();
    for (var index = 0u; index < shape.influences; index++) {
        let entry = influences_at(vertex * shape.influences + index);
        let first = 3u * u32(entry.x);
        rows += mat3x4f(joints_at(first), joints_at(first + 1u), joints_at(first + 2u)) * entry.y;
    }
    store_vec3(part.position + 3u * vertex, vec4f(morphed(vertex, 0u).xyz, 1.0) * rows);
    let x = rows[0].xyz;
    let y = rows[1].xyz;
    let z = rows[2].xyz;
    let handedness = sign(dot(x, cross(y, z)));
    if MOVES_NORMALS {
        let normal = morphed(vertex, 1u).xyz * mat3x3f(cross(y, z), cross(z, x), cross(x, y));
        store_vec3(part.normal + 3u * vertex, safe_normalize(normal) * handedness);
    }
    if MOVES_TANGENTS {
        let tangent = morphed(vertex, 2u);
        store_vec3(part.tangent + 4u * vertex, safe_normalize(vec4f(tangent.xyz, 0.0) * rows));
        pool[part.tangent + 4u * vertex + 3u] = bitcast<u32>(tangent.w * handedness);
    }
}
