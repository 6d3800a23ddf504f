// The view being drawn: the camera's, or a light's. "World" space is shifted to lie near the camera.
#include "common.wgsl"
#include CAMERA_STRUCT

@group(0) @binding(auto) var<uniform> camera: Camera;

fn is_perspective() -> bool {
    return camera.eye.w > 0.0;
}

// `camera.eye` is a point, or for a parallel projection the direction toward the viewer.
fn to_viewer(world: vec3f) -> vec3f {
    return safe_normalize(camera.eye.xyz - world * camera.eye.w);
}

fn view_depth(world: vec3f) -> f32 {
    return dot(camera.depth_plane, vec4f(world, 1.0));
}

// Pixels count from the top left.
fn pixel_from_clip(clip: vec4f) -> vec2f {
    return (clip.xy / clip.w * vec2f(0.5, -0.5) + 0.5) * camera.size;
}

// The side of a pixel on a surface that faces the camera there.
fn pixel_size_at(world: vec3f) -> f32 {
    return camera.pixel_size * (camera.clip_from_world * vec4f(world, 1.0)).w;
}

// From a depth buffer's value to one that is greater for what is nearer, whichever way the depth runs.
fn nearness_of(depth: f32) -> f32 {
    return select(1.0 - depth, depth, REVERSED_DEPTH);
}

// Fog by distance from the eye, or for a parallel projection from the camera's plane.

// The share of a point's own radiance that reaches the eye.
fn through_fog(world: vec3f) -> f32 {
    if !FOG { return 1.0; }
    let distance = select(max(view_depth(world), 0.0), length(world - camera.eye.xyz), is_perspective());
    let thickness = camera.fog_density * distance;
    var remaining = saturate((camera.fog_end - distance) / (camera.fog_end - camera.fog_start));
    if camera.fog_exponent > 0u {
        remaining = exp(-select(thickness, thickness * thickness, camera.fog_exponent == 2u));
    }
    return remaining;
}

fn fogged(radiance: vec3f, world: vec3f) -> vec3f {
    return select(radiance, mix(camera.fog_color, radiance, through_fog(world)), FOG);
}
