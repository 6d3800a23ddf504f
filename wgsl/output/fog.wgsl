// Fog by distance from the eye, or for a parallel projection from the camera's plane.
#include "camera.wgsl"

// The share of a point's own radiance that reaches the eye.
fn through_fog(world: vec3f) -> f32 {
    if !FOG { return 1.0; }
    let distance = select(max(view_depth(world), 0.0), length(world - camera.eye.xyz), camera.eye.w > 0.0);
    let thickness = camera.fog_density * distance;
    var remaining = saturate((camera.fog_end - distance) / (camera.fog_end - camera.fog_start));
    if FOG_EXPONENT > 0 {
        remaining = exp(-select(thickness, thickness * thickness, FOG_EXPONENT == 2));
    }
    return remaining;
}

fn fogged(radiance: vec3f, world: vec3f) -> vec3f {
    return select(radiance, mix(camera.fog_color, radiance, through_fog(world)), FOG);
}
