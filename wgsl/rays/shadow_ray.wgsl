// A ray toward a light, from a faceted surface that is shaded as a smooth one.
#include "rays/ray.wgsl"
#include "shadows/terminator.wgsl"

struct Foot {
    // Already clear of its own triangle.
    position: vec3f,
    // Both on the side that is seen.
    normal: vec3f,
    face_normal: vec3f,
    sagitta: f32,
    normal_mapped: bool,
}

// Where a smooth normal lets a direction in from below the facet, it skims that instead.
fn above_facet(foot: Foot, l: vec3f) -> vec3f {
    let below = select(max(0.01 - dot(foot.face_normal, l), 0.0), 0.0, dot(foot.normal, foot.face_normal) > 0.99999);
    return normalize(l + foot.face_normal * below);
}

// A `small` light is shaded as a point.
fn shadow_ray(foot: Foot, l: vec3f, distance: f32, small: bool) -> Ray {
    let n_dot_l = dot(foot.normal, l);
    let lift = foot.normal * (foot.sagitta * terminator_lift(n_dot_l));
    let passing = f32(n_dot_l > 0.0) * faded_at_terminator(n_dot_l, small && foot.normal_mapped && foot.sagitta > 0.0);
    // It stops short of what the light is mounted on.
    let reach = 0.999 * distance - max(dot(lift, l), 0.0);
    return Ray(foot.position + lift, pack_rgb(vec3f(passing)), select(above_facet(foot, l), l, small), reach);
}
