// Puts each vertex of a run on the screen, once.
#include "compute_raster/run.wgsl"
#include SCREEN_VERTEX_STRUCT

@group(0) @binding(auto) var<texels, write> projected: array<ScreenVertex>;

@compute @workgroup_size(GROUP)
fn project(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= run.vertices * run.instances { return; }
    let which = split_number(id.x, run.vertices);
    let world = world_position(placement_of(which.x), pool_vec3(run.part[0].position, which.y));
    let clip = camera.clip_from_world * vec4f(world, 1.0);
    // Far off the screen, only the side matters.
    let snapped = clamp(round(pixel_from_clip(clip) * 256.0), vec2f(-1e9), vec2f(1e9));
    projected_store(id.x, ScreenVertex(vec2i(snapped), clip.z / clip.w));
}
