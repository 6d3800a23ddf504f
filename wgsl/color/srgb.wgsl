// From sRGB back to linear light. color/display.wgsl goes the other way.

fn linear_from_srgb(encoded: vec3f) -> vec3f {
    return select(pow((encoded + 0.055) / 1.055, vec3f(2.4)), encoded / 12.92, encoded <= vec3f(0.04045));
}

// The same for values up to 1, within 0.05 of an 8-bit level: a minimax fit.
fn linear_from_8_bit_srgb(x: vec3f) -> vec3f {
    let curve = 0.0010635 + x * (0.0280823 + x * (0.5619522 + x * (0.5238579 - x * 0.1153926)));
    return select(curve, x * (1.0 / 12.92), x <= vec3f(0.04045));
}
