// One part of the pool, for the kernels that change it.
#include "bits.wgsl"
#include "common.wgsl"
#include PART_STRUCT

@group(0) @binding(auto) var<storage, read_write> pool: array<u32>;
@group(0) @binding(auto) var<uniform> part: Part;

fn load_vec3(stream: u32, row: u32) -> vec3f {
    let at = stream + 3u * row;
    return bitcast<vec3f>(vec3u(pool[at], pool[at + 1u], pool[at + 2u]));
}

fn store_vec3(at: u32, value: vec3f) {
    let words = bitcast<vec3u>(value);
    pool[at] = words.x;
    pool[at + 1u] = words.y;
    pool[at + 2u] = words.z;
}
