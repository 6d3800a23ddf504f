// Draws an environment image wherever nothing else is.
#include "lights/equirectangular.wgsl"
#include "output/picture.wgsl"
#include BACKDROP_STRUCT

@group(0) @binding(auto) var<uniform> backdrop: Backdrop;
@group(0) @binding(auto) var image: texture_2d<f32>;
@group(0) @binding(auto) var image_sampler: sampler;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) direction: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let corner = fullscreen_corner(index);
    let direction = backdrop.ahead + corner.x * backdrop.right + corner.y * backdrop.up;
    return Varyings(vec4f(corner, select(1.0, 0.0, REVERSED_DEPTH), 1.0), direction);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let direction = normalize(in.direction);
    // From the angle that a pixel spans; the UVs' own derivatives jump at the seam.
    let level = log2(max(length(dpdy(direction)) * f32(textureDimensions(image).y) / PI, 1e-6));
    let uv = equirect_from_direction(unrotated(direction, backdrop.turn));
    return opaque_output(backdrop.color * textureSampleLevel(image, image_sampler, uv, level).rgb);
}
