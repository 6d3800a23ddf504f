// Exposure, tone mapping and encoding for the target in use.
#include "bits.wgsl"
#include "color/display.wgsl"
#include "common.wgsl"
#include PICTURE_STRUCT

fn developed(radiance: vec3f) -> vec3f {
    let exposed = min(radiance * picture.exposure, vec3f(BRIGHTEST));
    if TONE_MAP_NEUTRAL { return tone_map_neutral(exposed); }
    if TONE_MAP_ACES { return tone_map_aces(exposed); }
    return exposed;
}

fn encoded(color: vec3f) -> vec3f {
    return select(color, srgb_from_unit_linear(color), ENCODE_SRGB);
}

// What an opaque pass writes: the value to show if nothing more needs its radiance.
fn opaque_output(radiance: vec3f) -> vec4f {
    let color = vec4f(select(min(radiance, vec3f(BRIGHTEST)), encoded(developed(radiance)), DEVELOPED), 1.0);
    return select(color, rounded_to_half(color), FLOAT_TARGET);
}

// The exposure and the background colour.

@group(0) @binding(auto) var<uniform> picture: Picture;
