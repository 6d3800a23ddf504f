// From radiance to the values that a display takes.

// IEC 61966-2-1.
fn srgb_from_linear(linear: vec3f) -> vec3f {
    let curve = 1.055 * pow(max(linear, vec3f(0.0031308)), vec3f(1.0 / 2.4)) - 0.055;
    return select(curve, 12.92 * linear, linear <= vec3f(0.0031308));
}

// The same for values up to 1, within 0.01 of an 8-bit level: a Chebyshev fit in the fourth root.
fn srgb_from_unit_linear(linear: vec3f) -> vec3f {
    let t = sqrt(sqrt(saturate(linear)));
    let curve = -0.0616297 + t * (0.1649740 + t * (1.2442140 + t * (-0.5575556 + t * (0.2727522 - t * 0.0627590))));
    return select(curve, 12.92 * linear, linear <= vec3f(0.0031308));
}

// Khronos PBR Neutral: base colours stay as they are, and only highlights are compressed.
fn tone_map_neutral(radiance: vec3f) -> vec3f {
    const KNEE = 0.76;
    const DESATURATION = 0.15;
    let least = min(radiance.r, min(radiance.g, radiance.b));
    let color = radiance - select(0.04, least - 6.25 * least * least, least < 0.08);
    let peak = max(KNEE, max(color.r, max(color.g, color.b)));
    let compressed = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
    let whiteness = 1.0 - 1.0 / (DESATURATION * (peak - compressed) + 1.0);
    return mix(color * (compressed / peak), vec3f(compressed), whiteness);
}

// Stephen Hill's fit of the ACES reference and output transforms.
fn tone_map_aces(radiance: vec3f) -> vec3f {
    const TO_ACES = mat3x3f(0.59719, 0.07600, 0.02840, 0.35458, 0.90834, 0.13383, 0.04823, 0.01566, 0.83777);
    const FROM_ACES = mat3x3f(1.60475, -0.10208, -0.00327, -0.53108, 1.10813, -0.07276, -0.07367, -0.00605, 1.07602);
    let x = TO_ACES * radiance;
    let fitted = (x * (x + 0.0245786) - 0.000090537) / (x * (0.983729 * x + 0.4329510) + 0.238081);
    return saturate(FROM_ACES * fitted);
}
