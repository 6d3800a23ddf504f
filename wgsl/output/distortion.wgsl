// Looks each pixel up in a pinhole's picture.
#include "bits.wgsl"
#include "fullscreen.wgsl"

@group(0) @binding(auto) var places: UnfilteredTexture;
@group(0) @binding(auto) var linear_sampler: sampler;

fn place_of(pixel: vec2f) -> vec2f {
    return textureLoad(places, min(vec2u(pixel), textureDimensions(places) - 1u), 0).xy;
}

#for image in IMAGES
@group(0) @binding(auto) var pinhole: ${image.texture};

#if FILTERED
fn light_at(place: vec2f) -> vec4f {
    return textureSampleLevel(pinhole, linear_sampler, place / vec2f(textureDimensions(pinhole)), 0.0);
}
#endif

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4${image.scalar} {
    let place = place_of(position.xy);
#if FILTERED
    // Four probes on a turned grid cover the pixel's footprint, as its samples would.
    let steps = mat2x2f(dpdx(place), dpdy(place));
    let one = steps * vec2f(0.3, 0.1);
    let other = steps * vec2f(-0.1, 0.3);
    let sum = light_at(place + one) + light_at(place - one) + light_at(place + other) + light_at(place - other);
    return rounded_to_half(0.25 * sum);
#else
    return textureLoad(pinhole, vec2u(place), 0);
#endif
}
#endfor
