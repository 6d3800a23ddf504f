// A ray toward a light, from a faceted surface that is shaded as a smooth one.
#include "color/packing.wgsl"
#include "shadows/terminator.wgsl"

struct SpawnPoint {
    // Already clear of its own triangle.
    position: vec3f,
    // Both on the side that is seen.
    normal: vec3f,
    face_normal: vec3f,
    sagitta: f32,
    normal_mapped: bool,
}

// Where a smooth normal lets a direction in from below the facet, it skims that instead.
fn above_facet(spawn: SpawnPoint, l: vec3f) -> vec3f {
    let below = select(max(0.01 - dot(spawn.face_normal, l), 0.0), 0.0, dot(spawn.normal, spawn.face_normal) > 0.99999);
    return normalize(l + spawn.face_normal * below);
}

// A `small` light is shaded as a point.
fn shadow_ray(spawn: SpawnPoint, l: vec3f, distance: f32, small: bool) -> Ray {
    let n_dot_l = dot(spawn.normal, l);
    let lift = spawn.normal * (spawn.sagitta * terminator_lift(n_dot_l));
    let bumpy = small && spawn.normal_mapped && spawn.sagitta > 0.0;
    let passing = f32(n_dot_l > 0.0) * faded_at_terminator(n_dot_l, bumpy);
    // It stops short of what the light is mounted on.
    let t_max = 0.999 * distance - max(dot(lift, l), 0.0);
    return Ray(spawn.position + lift, pack_rgb(vec3f(passing)), select(above_facet(spawn, l), l, small), t_max);
}

// A wave's shadow rays.

struct Ray {
    origin: vec3f,
    // The share of light that gets through, by `pack_rgb`, and the two marks below. A ray with 0 is not traced.
    passing: u32,
    direction: vec3f,
    t_max: f32,
}

// It went straight through something that a path would have stopped or turned at.
const CROSSED_NON_CASTER = 0x40000000u;
const CROSSED_GLASS = 0x80000000u;

@group(0) @binding(auto) var<storage, read_write> rays: array<Ray>;
