// KHR_materials_iridescence: a thin film's reflectance, after Belcour and Barla 2017.
#include "brdf/fresnel.wgsl"

// The eye's response to waves that interfere with this difference of path, in nanometres. The colour matching
// functions are fitted by Gaussians: one each, and a second for X.
fn interference_color(path: f32, shift: vec3f) -> vec3f {
    const HEIGHTS = vec4f(5.4856e-13, 4.4201e-13, 5.2481e-13, 9.7470e-14) / 1.0685e-7;
    const FREQUENCIES = vec4f(1.6810e6, 1.7953e6, 2.2084e6, 2.2399e6);
    const VARIANCES = vec4f(4.3278e9, 9.3046e9, 6.6121e9, 4.5282e9);
    const RGB_FROM_XYZ = mat3x3f(
        3.2404542, -0.9692660, 0.0556434, -1.5371385, 1.8760108, -0.2040259, -0.4985314, 0.0415560, 1.0572252);
    let phase = 2.0 * PI * 1e-9 * path;
    let fading = exp(-VARIANCES * phase * phase);
    let terms = HEIGHTS * sqrt(2.0 * PI * VARIANCES) * cos(FREQUENCIES * phase + shift.xyzx) * fading;
    return RGB_FROM_XYZ * (terms.xyz + vec3f(terms.w, 0.0, 0.0));
}

fn f0_between(inner: vec3f, outer: f32) -> vec3f {
    let amplitude = (inner - outer) / (inner + outer);
    return amplitude * amplitude;
}

// The film lies between air and a base of reflectance `base_f0`.
fn thin_film(ior: f32, thickness: f32, base_f0: vec3f, cosine: f32) -> vec3f {
    let inner_cosine = sqrt(saturate(1.0 - (1.0 - cosine * cosine) / (ior * ior)));
    let root = sqrt(min(base_f0, vec3f(0.9999)));
    let base_ior = (1.0 + root) / (1.0 - root);
    let outer = fresnel_schlick(f0_between(vec3f(ior), 1.0), cosine);
    let inner = fresnel_schlick(f0_between(base_ior, ior), inner_cosine);
    let round_trip = clamp(outer * inner, vec3f(1e-5), vec3f(0.9999));
    let escaping = (1.0 - outer) * (1.0 - outer) * inner / (1.0 - round_trip);
    // Light turns by half a wave where it meets a thinner medium.
    let shift = select(vec3f(PI), vec3f(2.0 * PI), base_ior < vec3f(ior));
    let path = 2.0 * ior * thickness * inner_cosine;
    let first = (escaping - (1.0 - outer)) * sqrt(round_trip);
    let second_order = interference_color(2.0 * path, 2.0 * shift);
    let waves = first * (interference_color(path, shift) + sqrt(round_trip) * second_order);
    return max(outer + escaping + 2.0 * waves, vec3f(0.0));
}
