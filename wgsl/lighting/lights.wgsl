// What every kind of light needs.
#include "lighting/scene_lights.wgsl"
#include "lighting/visibility.wgsl"
#include "material/surface.wgsl"

// What both lobes reflect, given the mean radiance over each.
fn lobes_under(stand_in: Lobes, diffuse: vec3f, specular: vec3f, share: Share) -> vec3f {
    return stand_in.diffuse_albedo * diffuse * share.diffuse + stand_in.specular_albedo * specular * share.specular;
}

// Lights that differ only in colour are summed: those that cast shadows, and the others.
fn summed_light(light: SummedLight, visibility: ptr<function, Visibility>, occlusion: f32) -> Share {
    if RAY_SHADOW_COUNT == 0 { return Share(light.whole * occlusion, light.whole * occlusion); }
    let share = surrounding_share(visibility, light.shadow, occlusion);
    let steady = (light.whole - light.casting) * occlusion;
    return Share(steady + light.casting * share.diffuse, steady + light.casting * share.specular);
}
