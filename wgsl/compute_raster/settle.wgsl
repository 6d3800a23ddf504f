// Gives each sample the highest id among the triangles that have its final depth, in whatever order they came.
// If the first to come was among those, its id is there. If not, `DISPLACED_ID` lifts the others above it.
#include "compute_raster/listed.wgsl"
#include "compute_raster/scan.wgsl"

@group(0) @binding(auto) var<storage, read> visibility_depths: array<u32>;
@group(0) @binding(auto) var<storage, read_write> visibility_ids: array<atomic<u32>>;

fn cover(offset: u32, depth: u32, id: u32) -> bool {
    let nearest = visibility_depths[offset];
    if (nearest & ~DISPLACED) == depth {
        atomicMax(&visibility_ids[offset], select(id, id | DISPLACED_ID, nearest != depth));
    }
    return false;
}

@compute @workgroup_size(GROUP)
fn settle(@builtin(global_invocation_id) id: vec3u) {
    if id.x < listed.length { scan(listed.entries[id.x]); }
}
