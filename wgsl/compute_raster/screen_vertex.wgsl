// A run's vertex on the screen, snapped as the hardware would.
#include "compute_raster/run.wgsl"
#include SCREEN_VERTEX_STRUCT

fn on_screen(placement: Placement, vertex: u32) -> ScreenVertex {
    let world = world_position(placement, pool_vec3(run.part[0].position, vertex));
    let clip = camera.clip_from_world * vec4f(world, 1.0);
    // Far off the screen, only the side matters.
    let snapped = clamp(round(pixel_from_clip(clip) * 256.0), vec2f(-1e9), vec2f(1e9));
    return ScreenVertex(vec2i(snapped), clip.z / clip.w);
}
