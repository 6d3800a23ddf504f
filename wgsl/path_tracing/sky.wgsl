// Light from infinitely far. Each source has an aimed part, which shadow rays are sent to, and a rest.
#include "lighting/scene_lights.wgsl"
#include "rays/light_sampling.wgsl"
#include "path_tracing/path.wgsl"
#include TRACED_LIGHTS_STRUCT
#if ENVIRONMENTS
#include "lighting/atlas.wgsl"
#endif

@group(0) @binding(auto) var<uniform> traced_lights: TracedLights;

struct SkyLight {
    aimed: vec3f,
    pdf: f32,
    rest: vec3f,
}

fn studio_toward(direction: vec3f) -> SkyLight {
    let in_room = (lighting.studio_from_world * vec4f(direction, 0.0)).xyz;
    let key = vec3f(KEY_RADIANCE * soft_box(in_room, KEY_BOX, KEY_SHARPNESS, 0.0));
    let color = lighting.studio[0].whole;
    return SkyLight(color * key, key_box_pdf(in_room), color * (studio_radiance(in_room, 0.0) - key));
}

#if ENVIRONMENTS
fn environment_toward(layer: i32, direction: vec3f) -> SkyLight {
    let stored = sample_level(layer, 0u, equirect_from_direction(unrotated(direction, lighting.environments[layer].turn)));
    let bright = traced_lights.environments[layer];
    let radiance = stored * lighting.environments[layer].color;
    let aimed = radiance * saturate(1.0 - bright.mean / max(dot(stored, vec3f(1.0 / 3.0)), 1e-30));
    return SkyLight(aimed, importance_pdf(stored, bright.mean, bright.excess), radiance - aimed);
}
#endif

fn beside_shadow_rays(light: SkyLight, pdf: f32) -> vec3f {
    return light.rest + light.aimed * select(0.0, power_heuristic(pdf, light.pdf), pdf > 0.0);
}

// What a direction of this pdf brings. With a pdf of 0, that is only the rest.
fn sky_radiance(direction: vec3f, pdf: f32) -> vec3f {
    var sum = lighting.ambient[0].whole;
    if STUDIO { sum += beside_shadow_rays(studio_toward(direction), pdf); }
#for layer in ENVIRONMENTS
    sum += beside_shadow_rays(environment_toward(${layer}, direction), pdf);
#endfor
    return sum;
}
