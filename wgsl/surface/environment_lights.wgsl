// Light from the surroundings, by the split sum of Karis 2013.

// A rough lobe leans from the mirror direction toward the normal (Lagarde and de Rousiers 2014).
fn dominant_direction(n: vec3f, v: vec3f, roughness: f32) -> vec3f {
    let alpha = roughness * roughness;
    return safe_normalize(mix(n, reflect(-v, n), (1.0 - alpha) * (sqrt(1.0 - alpha) + alpha)));
}

#if STUDIO
#include "lights/studio.wgsl"

fn studio_lighting(site: Site, stand_in: Lobes) -> vec3f {
    let n = site.basis[2];
    let r = dominant_direction(n, site.v, stand_in.roughness);
    let diffuse = studio_radiance((frame.camera_from_world * vec4f(n, 0.0)).xyz, 1.0);
    let specular = studio_radiance((frame.camera_from_world * vec4f(r, 0.0)).xyz, stand_in.roughness);
    return frame.studio * (stand_in.diffuse_albedo * diffuse + stand_in.specular_albedo * specular);
}
#endif

#if ENVIRONMENTS
#include "lights/equirectangular.wgsl"
#include ENVIRONMENT_STRUCT

@group(0) @binding(6) var<uniform> environments: array<Environment, ENVIRONMENTS>;
@group(0) @binding(7) var environment_atlas: texture_2d_array<f32>;

#include "surface/environment_peaks.wgsl"

fn sample_level(layer: i32, level: u32, uv: vec2f) -> vec3f {
    let texel = uv * vec2f(level_size(level)) + vec2f(1.0, f32(level_top(level) + 1u));
    return textureSampleLevel(environment_atlas, linear_sampler, texel / vec2f(textureDimensions(environment_atlas)), layer, 0.0).rgb;
}

fn blurred_radiance(layer: i32, direction: vec3f, roughness: f32) -> vec3f {
    let uv = equirect_from_direction(direction);
    let level = roughness * f32(ROUGHEST_LEVEL);
    let below = min(u32(level), ROUGHEST_LEVEL - 1u);
    return mix(sample_level(layer, below, uv), sample_level(layer, below + 1u, uv), level - f32(below));
}

fn environment_lighting(site: Site, stand_in: Lobes) -> vec3f {
    let n = site.basis[2];
    let r = dominant_direction(n, site.v, stand_in.roughness);
    var sum = vec3f(0.0);
    var layer = 0;
    loop {
        let turn = environments[layer].turn;
        let diffuse = sample_level(layer, IRRADIANCE_LEVEL, equirect_from_direction(unrotated(n, turn)));
        let blurred = blurred_radiance(layer, unrotated(r, turn), stand_in.roughness);
        let specular = blurred * peak_correction(
            layer, blurred, unrotated(n, turn), unrotated(site.v, turn), unrotated(r, turn), stand_in.roughness);
        sum += environments[layer].color * (stand_in.diffuse_albedo * diffuse + stand_in.specular_albedo * specular);
        layer++;
        if layer >= ENVIRONMENTS { break; }
    }
    return sum;
}
#endif
