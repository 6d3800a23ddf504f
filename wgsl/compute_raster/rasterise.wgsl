// Keeps the nearest depth at each sample. Core WebGPU cannot write a depth and an id in one step, so only the
// first triangle to reach a sample writes its id. Any other that may be the nearest is listed for settle.wgsl.
#include "compute_raster/list.wgsl"
#include "compute_raster/scan.wgsl"

@group(0) @binding(auto) var<storage, read_write> visibility_depths: array<atomic<u32>>;
#if WITH_IDS
@group(0) @binding(auto) var<storage, read_write> visibility_ids: array<u32>;
#endif

fn cover(offset: u32, depth: u32, id: u32) -> bool {
    let before = atomicMax(&visibility_depths[offset], depth);
#if WITH_IDS
    if before == 0u { visibility_ids[offset] = id; }
    if before != 0u && before < depth { atomicMax(&visibility_depths[offset], depth | DISPLACED); }
#endif
    return WITH_IDS && before != 0u && before <= (depth | DISPLACED);
}

@compute @workgroup_size(GROUP)
fn rasterise(@builtin(global_invocation_id) id: vec3u) {
    if id.x == 0u { start_list(); }
    if id.x >= run.triangles * run.instances { return; }
    if scan(id.x) { append(id.x); }
}
