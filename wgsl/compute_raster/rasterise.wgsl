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

// Of one instance, the chunks of `GROUP` triangles that may be seen. Of several, all of them: the nearest comes first,
// which leaves the fewest triangles to settle.
@group(1) @binding(auto) var<table> drawing_order: array<u32>;

fn in_drawing_order(index: u32) -> u32 {
    if ONE_INSTANCE { return drawing_order_at(index / GROUP) * GROUP + index % GROUP; }
    let which = split_number(index, run.triangles);
    return select(index, drawing_order_at(which.x) * run.triangles + which.y, which.x < run.instances);
}

@compute @workgroup_size(GROUP)
fn rasterise(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    if all(id.xy == vec2u(0u)) { start_list(); }
    // Lavapipe gives each thread a run of workgroups. Dealt out like this, they all begin at the front.
    let index = (id.x / GROUP * groups.y + id.y) * GROUP + id.x % GROUP;
    let number = in_drawing_order(index);
    if number >= run.triangles * run.instances { return; }
    if scan(number) { append(number); }
}
