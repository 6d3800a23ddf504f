// Exposure, tone mapping and encoding for the target in use.
#include "frame.wgsl"
#include "color/display.wgsl"

fn developed(radiance: vec3f) -> vec3f {
    let exposed = min(radiance * select(1.0, frame.exposure, EXPOSED), vec3f(BRIGHTEST));
#if TONE_MAP_NEUTRAL
    return tone_map_neutral(exposed);
#endif
#if TONE_MAP_ACES
    return tone_map_aces(exposed);
#endif
#if !TONE_MAPPED
    return exposed;
#endif
}

fn encoded(color: vec3f) -> vec3f {
#if ENCODE_SRGB
    return srgb_from_unit_linear(color);
#else
    return color;
#endif
}

// What an opaque pass writes: the final value if it draws straight into the target, else radiance.
fn opaque_output(radiance: vec3f) -> vec4f {
#if DIRECT
    return vec4f(encoded(developed(radiance)), 1.0);
#else
    return vec4f(min(radiance, vec3f(BRIGHTEST)), 1.0);
#endif
}
