// The environments' images and their blurred copies, a layer for each.
#include "lights/equirectangular.wgsl"

@group(0) @binding(auto) var environment_atlas: texture_2d_array<f32>;
@group(0) @binding(auto) var environment_sampler: sampler;

fn sample_level(layer: i32, level: u32, uv: vec2f) -> vec3f {
    return textureSampleLevel(environment_atlas, environment_sampler, place_in_atlas(level, uv), layer, 0.0).rgb;
}
