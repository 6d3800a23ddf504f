// Halves an image with an exact box filter, also where a side is odd.
#include "fullscreen.wgsl"

@group(0) @binding(auto) var larger: texture_2d<f32>;

// How much of each of three texels in a row the smaller texel `at` covers.
fn box_weights(at: u32, side: u32) -> vec3f {
    let half = f32(side / 2u);
    return select(vec3f(0.5, 0.5, 0.0), vec3f(half - f32(at), half, f32(at) + 1.0) / f32(side), ODD_SIDES && side % 2u == 1u);
}

fn row(first: vec2u, weights: vec3f) -> vec4f {
    let last = textureDimensions(larger) - 1u;
    return mat3x4f(
        textureLoad(larger, min(first, last), 0),
        textureLoad(larger, min(first + vec2u(1u, 0u), last), 0),
        select(vec4f(0.0), textureLoad(larger, min(first + vec2u(2u, 0u), last), 0), ODD_SIDES),
    ) * weights;
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let at = vec2u(position.xy);
    let size = textureDimensions(larger);
    let across = box_weights(at.x, size.x);
    let rows = mat3x4f(row(2u * at, across), row(2u * at + vec2u(0u, 1u), across), select(vec4f(0.0), row(2u * at + vec2u(0u, 2u), across), ODD_SIDES));
    return rows * box_weights(at.y, size.y);
}
