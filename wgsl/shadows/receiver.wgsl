// The lights' shadows, and what they need to know of a point that they fall on.
#include "geometry/surface_point.wgsl"
#include "lighting/visibility.wgsl"
#include "shadows/terminator.wgsl"
#include SHADOW_STRUCT

@group(0) @binding(auto) var<uniform> shadows: array<Shadow, SHADOW_COUNT>;

struct Receiver {
    position: vec3f,
    // Both on the side that is seen.
    normal: vec3f,
    face_normal: vec3f,
    sagitta: f32,
    footprint: f32,
    alpha: f32,
    // Where the point is seen, for the techniques that work on the screen.
    pixel: vec2f,
    sample: u32,
}

fn receiver_of(point: SurfacePoint, alpha: f32, pixel: vec2f, sample: u32) -> Receiver {
    let normal = seen_normal(point);
    return Receiver(point.position, normal, point.face_normal, point.sagitta, point.footprint, alpha, pixel, sample);
}

// `source` is a light's position, or the direction toward it, in homogeneous coordinates.
fn to_light(source: vec4f, position: vec3f) -> vec3f {
    return safe_normalize(source.xyz - position * source.w);
}

fn terminator_fade(receiver: Receiver, shadow: Shadow) -> f32 {
    let n_dot_l = dot(receiver.normal, to_light(shadow.source, receiver.position));
    return faded_at_terminator(n_dot_l, NORMAL_TEXTURE && receiver.sagitta > 0.0);
}
