// Colours that go into the target as they are, with no exposure or tone mapping.
#include "color/display.wgsl"

// Premultiplied, for blending.
fn paint(color: vec3f, alpha: f32) -> vec4f {
    return vec4f(select(color, srgb_from_unit_linear(color), ENCODE_SRGB), 1.0) * alpha;
}
