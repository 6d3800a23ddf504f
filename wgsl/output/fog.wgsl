// Fog by distance from the eye, or for a parallel projection from the camera's plane.
#include "camera.wgsl"
#include "output/settings.wgsl"

// The share of a point's own radiance that reaches the eye.
fn through_fog(world: vec3f) -> f32 {
    if !FOG { return 1.0; }
    let distance = select(max(view_depth(world), 0.0), length(world - camera.eye.xyz), camera.eye.w > 0.0);
    let thickness = picture.fog_density * distance;
    var remaining = saturate((picture.fog_end - distance) / (picture.fog_end - picture.fog_start));
    if FOG_EXPONENT > 0 {
        remaining = exp(-select(thickness, thickness * thickness, FOG_EXPONENT == 2));
    }
    return remaining;
}

fn fogged(radiance: vec3f, world: vec3f) -> vec3f {
    return select(radiance, mix(picture.fog_color, radiance, through_fog(world)), FOG);
}
