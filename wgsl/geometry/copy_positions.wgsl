// Copies a part's positions to where smooth.wgsl, which reads each of them 18 times, finds them in one texel.
#include "geometry/writable_pool.wgsl"
#include SHAPE_STRUCT

@group(0) @binding(auto) var<uniform> shape: Shape;
@group(0) @binding(auto) var<texels, write> positions: array<vec4f>;

@compute @workgroup_size(64)
fn copy_positions(@builtin(global_invocation_id) id: vec3u) {
    let vertex = index_in_rows(id);
    if vertex < shape.vertices { positions_store(vertex, vec4f(load_vec3(part.position, vertex), 1.0)); }
}
