// Distributions of normals, and their masking.
#include "brdf/types.wgsl"

// A perfect mirror's peak is infinite; this slope keeps it within float32.
const LEAST_SLOPE = 1e-3;

// Beckmann and Spizzichino 1963. `slope` is the RMS slope.
fn distribution_beckmann(slope: f32, n_dot_h: f32, sin2_h: f32) -> f32 {
    let m2 = max(slope * slope, LEAST_SLOPE * LEAST_SLOPE);
    let cos2 = n_dot_h * n_dot_h;
    return exp(-sin2_h / (cos2 * m2)) / (PI * m2 * cos2 * cos2);
}

// Trowbridge and Reitz 1975; Walter et al. 2007.
fn distribution_ggx(alpha: f32, n_dot_h: f32, sin2_h: f32) -> f32 {
    let a2 = max(alpha * alpha, LEAST_SLOPE * LEAST_SLOPE);
    let spread = n_dot_h * n_dot_h * a2 + sin2_h;
    return a2 / (PI * spread * spread);
}

// With an α for each of x and y. `h` is in their frame.
fn distribution_ggx_stretched(alpha: vec2f, h: vec3f) -> f32 {
    let scaled = vec3f(h.xy / alpha, h.z);
    return 1.0 / (PI * alpha.x * alpha.y * dot(scaled, scaled) * dot(scaled, scaled));
}

// Torrance and Sparrow 1967.
fn masking_v_groove(n_dot_l: f32, n_dot_v: f32, n_dot_h: f32, v_dot_h: f32) -> f32 {
    return min(1.0, 2.0 * n_dot_h * min(n_dot_l, n_dot_v) / v_dot_h);
}

// Height-correlated Smith masking over 4 (n·l)(n·v) (Heitz 2014).
fn visibility_smith_ggx(alpha: f32, n_dot_l: f32, n_dot_v: f32) -> f32 {
    let a2 = alpha * alpha;
    let toward_viewer = n_dot_l * sqrt(n_dot_v * n_dot_v * (1.0 - a2) + a2);
    let toward_light = n_dot_v * sqrt(n_dot_l * n_dot_l * (1.0 - a2) + a2);
    return 0.5 / (toward_viewer + toward_light);
}

// The GGX lobe without Fresnel, for glTF's roughness.
fn lobe_ggx(roughness: f32, g: Geometry) -> f32 {
    let alpha = roughness * roughness;
    return distribution_ggx(alpha, g.n_dot_h, g.sin2_h) * visibility_smith_ggx(alpha, g.n_dot_l, g.n_dot_v);
}

// The glTF roughness whose GGX lobe has the same median slope as a Gaussian of this RMS slope.
fn roughness_from_slope(slope: f32) -> f32 {
    return min(sqrt(0.8326 * slope), 1.0);
}
