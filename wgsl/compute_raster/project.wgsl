// Puts each vertex of a run on the screen, once, in steps of 1/256 pixel.
#include "compute_raster/run.wgsl"

@group(0) @binding(auto) var<storage, read_write> projected: array<vec3i>;

@compute @workgroup_size(GROUP)
fn project(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= run.vertices * run.instances { return; }
    let which = split_number(id.x, run.vertices);
    let world = world_position(placement_of(which.x), pool_vec3(run.part[0].position, which.y));
    let clip = camera.clip_from_world * vec4f(world, 1.0);
    // Far off the screen, only the side matters.
    let snapped = clamp(round(pixel_from_clip(clip) * 256.0), vec2f(-1e9), vec2f(1e9));
    projected[id.x] = vec3i(vec2i(snapped), bitcast<i32>(clip.z / clip.w));
}
