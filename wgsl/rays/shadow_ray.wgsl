// A ray toward a light, from a faceted surface that is shaded as a smooth one.
#include "color/packing.wgsl"
#include "shadows/terminator.wgsl"
#include SHADOW_RAY_STRUCT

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

struct ShadowRay {
    origin: vec3f,
    direction: vec3f,
    // With 0, or with no `share`, it is not traced.
    t_max: f32,
    // Of the light, before anything is crossed.
    share: f32,
    // Its bits among those of rendering/rays/ray_kinds.py.
    kinds: u32,
}

// A `small` light is shaded as a point.
fn shadow_ray(spawn: SpawnPoint, l: vec3f, distance: f32, small: bool) -> ShadowRay {
    let n_dot_l = dot(spawn.normal, l);
    let lift = spawn.normal * (spawn.sagitta * terminator_lift(n_dot_l));
    let bumpy = small && spawn.normal_mapped && spawn.sagitta > 0.0;
    let share = f32(n_dot_l > 0.0) * faded_at_terminator(n_dot_l, bumpy);
    // It stops short of what the light is mounted on.
    let t_max = 0.999 * distance - max(dot(lift, l), 0.0);
    return ShadowRay(spawn.position + lift, select(above_facet(spawn, l), l, small), t_max, share, SHADOW_RAYS);
}

@group(0) @binding(auto) var<texels, write> shadow_rays: array<StoredShadowRay>;

fn cast_shadow_ray(slot: u32, ray: ShadowRay) {
    let settings = pack2x16unorm(vec2f(ray.share, 0.0)) | (ray.kinds << 16u);
    shadow_rays_store(slot, StoredShadowRay(ray.origin, ray.t_max, ray.direction, settings));
}
