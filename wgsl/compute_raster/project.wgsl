// Puts each vertex of a run on the screen, once.
#include "compute_raster/screen_vertex.wgsl"

@group(0) @binding(auto) var<texels, write> projected: array<ScreenVertex>;

@compute @workgroup_size(GROUP)
fn project(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= run.vertices * run.instances { return; }
    let which = split_number(id.x, run.vertices);
    projected_store(id.x, on_screen(placement_of(which.x), which.y));
}
