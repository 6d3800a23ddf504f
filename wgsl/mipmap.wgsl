// Halves an image with an exact box filter, also where a side is odd.
#include "bits.wgsl"
#include "color/display.wgsl"
#include "color/srgb.wgsl"

#if HALF_FLOATS
@group(0) @binding(auto) var larger: texture_storage_2d<rgba16float, read>;
@group(0) @binding(auto) var smaller: texture_storage_2d<rgba16float, write>;
#else
@group(0) @binding(auto) var larger: texture_storage_2d<rgba8unorm, read>;
@group(0) @binding(auto) var smaller: texture_storage_2d<rgba8unorm, write>;
#endif
// Whether the levels hold sRGB. As data, it lets one kernel serve all of a model's images.
@group(0) @binding(auto) var<uniform> encoding: vec4u;

fn is_srgb() -> bool {
    return !HALF_FLOATS && encoding.x != 0u;
}

// How much of each of three texels in a row the smaller texel `at` covers.
fn box_weights(at: u32, side: u32) -> vec3f {
    let half = f32(side / 2u);
    let odd = vec3f(half - f32(at), half, f32(at) + 1.0) / f32(side);
    return select(vec3f(0.5, 0.5, 0.0), odd, ODD_SIDES && side % 2u == 1u);
}

fn texel(at: vec2u) -> vec4f {
    let stored = textureLoad(larger, min(at, textureDimensions(larger) - 1u));
    return select(stored, vec4f(linear_from_8_bit_srgb(stored.rgb), stored.a), is_srgb());
}

fn row(first: vec2u, weights: vec3f) -> vec4f {
    let third = select(vec4f(0.0), texel(first + vec2u(2u, 0u)), ODD_SIDES);
    return mat3x4f(texel(first), texel(first + vec2u(1u, 0u)), third) * weights;
}

@compute @workgroup_size(8, 8)
fn halve(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(larger);
    let across = box_weights(id.x, size.x);
    let third = select(vec4f(0.0), row(2u * id.xy + vec2u(0u, 2u), across), ODD_SIDES);
    let rows = mat3x4f(row(2u * id.xy, across), row(2u * id.xy + vec2u(0u, 1u), across), third);
    var mean = rows * box_weights(id.y, size.y);
    mean = select(mean, vec4f(srgb_from_unit_linear(mean.rgb), mean.a), is_srgb());
    if all(id.xy < textureDimensions(smaller)) {
        textureStore(smaller, id.xy, select(mean, rounded_to_half(mean), HALF_FLOATS));
    }
}
