// Fog by distance from the eye, or for a parallel projection from the camera's plane.
#include "frame.wgsl"

#if FOG
fn fogged(radiance: vec3f, world: vec3f) -> vec3f {
    let distance = select(max(view_depth(world), 0.0), length(world - frame.eye.xyz), frame.eye.w > 0.0);
    let thickness = frame.fog_density * distance;
    var remaining = saturate((frame.fog_end - distance) / (frame.fog_end - frame.fog_start));
    if FOG_EXPONENT > 0 {
        remaining = exp(-select(thickness, thickness * thickness, FOG_EXPONENT == 2));
    }
    return mix(frame.fog_color, radiance, remaining);
}
#endif
