// The environment image that is the background.
#include "lights/image_space.wgsl"
#include BACKDROP_STRUCT

@group(0) @binding(auto) var<uniform> backdrop: Backdrop;
@group(0) @binding(auto) var backdrop_image: texture_2d<f32>;
@group(0) @binding(auto) var backdrop_sampler: sampler;

// Averaged over `angle`. The UVs' own derivatives would jump at the seam.
fn backdrop_radiance(direction: vec3f, angle: f32) -> vec3f {
    let level = log2(max(angle * f32(textureDimensions(backdrop_image).y) / PI, 1e-6));
    let uv = equirect_from_direction(into_image(direction, backdrop.turn, backdrop.z_up));
    return backdrop.color * textureSampleLevel(backdrop_image, backdrop_sampler, uv, level).rgb;
}
