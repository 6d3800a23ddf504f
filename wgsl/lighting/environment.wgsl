// Light from the surroundings, by the split sum of Karis 2013.
#include "lighting/atlas.wgsl"
#include "lighting/environment_peaks.wgsl"
#include "lighting/lights.wgsl"
#include "lights/split_sum.wgsl"

fn blurred_radiance(layer: i32, direction: vec3f, roughness: f32) -> vec3f {
    let uv = equirect_from_direction(direction);
    let level = roughness * f32(ROUGHEST_LEVEL);
    let below = min(u32(level), ROUGHEST_LEVEL - 1u);
    return mix(sample_level(layer, below, uv), sample_level(layer, below + 1u, uv), level - f32(below));
}

fn environment_lighting(surface: Surface, v: vec3f, stand_in: Lobes, visibility: ptr<function, Visibility>) -> vec3f {
    let n = surface.basis[2];
    let r = dominant_direction(n, v, stand_in.roughness);
    var sum = vec3f(0.0);
    var layer = 0;
    loop {
        let turn = lighting.environments[layer].turn;
        let diffuse = sample_level(layer, IRRADIANCE_LEVEL, equirect_from_direction(unrotated(n, turn)));
        let blurred = blurred_radiance(layer, unrotated(r, turn), stand_in.roughness);
        let specular = blurred * peak_correction(
            layer, blurred, unrotated(n, turn), unrotated(v, turn), unrotated(r, turn), stand_in.roughness);
        let share = surrounding_share(visibility, lighting.environments[layer].shadow, surface.occlusion);
        sum += lighting.environments[layer].color * lobes_under(stand_in, diffuse, specular, share);
        layer++;
        if layer >= ENVIRONMENTS { break; }
    }
    return sum;
}
