// Copies one of a host's buffers into its stream of the pool, whose vertices have an order of their own.
#include "geometry/writable_pool.wgsl"
#include GATHERING_STRUCT

@group(0) @binding(auto) var<uniform> gathering: Gathering;
@group(0) @binding(auto) var<storage, read> source: array<f32>;
@group(0) @binding(auto) var<storage, read> source_rows: array<u32>;

fn row_of(vertex: u32) -> vec4f {
    let at = gathering.width * source_rows[vertex];
    let fourth = select(1.0, source[at + gathering.width - 1u], gathering.width == 4u);
    return vec4f(source[at], source[at + 1u], source[at + 2u], fourth);
}

@compute @workgroup_size(64)
fn gather_position(@builtin(global_invocation_id) id: vec3u) {
    let vertex = index_in_rows(id);
    if vertex < gathering.vertices { store_vec3(part.position + 3u * vertex, row_of(vertex).xyz - gathering.centre); }
}

@compute @workgroup_size(64)
fn gather_normal(@builtin(global_invocation_id) id: vec3u) {
    let vertex = index_in_rows(id);
    if vertex < gathering.vertices { store_vec3(part.normal + 3u * vertex, safe_normalize(row_of(vertex).xyz)); }
}

@compute @workgroup_size(64)
fn gather_color(@builtin(global_invocation_id) id: vec3u) {
    let vertex = index_in_rows(id);
    if vertex >= gathering.vertices { return; }
    let color = saturate(row_of(vertex));
    store_vec3(part.color + 4u * vertex, color.rgb);
    pool[part.color + 4u * vertex + 3u] = bitcast<u32>(color.a);
}

@compute @workgroup_size(64)
fn gather_value(@builtin(global_invocation_id) id: vec3u) {
    let vertex = index_in_rows(id);
    if vertex >= gathering.vertices { return; }
    let value = source[source_rows[vertex]];
    let is_nan = (bitcast<u32>(value) & 0x7fffffffu) > 0x7f800000u;
    pool[part.value + vertex] = bitcast<u32>(select(clamp(value, -1e18, 1e18), STORED_NAN, is_nan));
}
