// He, Torrance, Sillion and Greenberg 1991, for unpolarised light, with the errata's Λ. Lengths are in micrometres.
#include "brdf/fresnel.wgsl"
#include "brdf/he_series.wgsl"
#include "brdf/microfacet.wgsl"

const WAVE_NUMBERS = 2.0 * PI / vec3f(0.61, 0.55, 0.465);

// For x ≥ 0, within 1.5e-7 (Abramowitz and Stegun 7.1.26).
fn erfc(x: f32) -> f32 {
    let t = 1.0 / (1.0 + 0.3275911 * x);
    return t * (0.254829592 + t * (-0.284496736 + t * (1.421413741 + t * (-1.453152027 + t * 1.061405429)))) * exp(-x * x);
}

// Smith's share of the surface that one direction reaches, and K, which is how much it favours the peaks.
fn he_shadowing(m: Material, cosine: f32) -> vec2f {
    let tangent = sqrt(max(1.0 - cosine * cosine, 1e-12)) / cosine;
    let steepness = min(m.tau / max(2.0 * m.sigma * tangent, 1e-12), 10.0);
    let tail = erfc(steepness);
    let lambda = 0.5 * (exp(-steepness * steepness) / (sqrt(PI) * steepness) - tail);
    return vec2f((1.0 - 0.5 * tail) / (1.0 + lambda), tangent * tail);
}

// The RMS height of the part that is both lit and seen. Its mean height x, in σ, solves x·exp(x²/2) = b.
fn he_effective_sigma(m: Material, k_sum: f32) -> f32 {
    let b = k_sum / sqrt(8.0 * PI);
    var x = sqrt(log(1.0 + b * b));
    x -= (x - b * exp(-0.5 * x * x)) / (1.0 + x * x);
    x -= (x - b * exp(-0.5 * x * x)) / (1.0 + x * x);
    x -= (x - b * exp(-0.5 * x * x)) / (1.0 + x * x);
    return m.sigma * inverseSqrt(1.0 + x * x);
}

struct Apparent {
    shadowing: f32,
    // g, the variance of the reflected waves' phase.
    roughness: vec3f,
}

fn he_apparent(m: Material, n_dot_l: f32, n_dot_v: f32) -> Apparent {
    let lit = he_shadowing(m, n_dot_l);
    let seen = he_shadowing(m, n_dot_v);
    let phase = WAVE_NUMBERS * (he_effective_sigma(m, lit.y + seen.y) * (n_dot_l + n_dot_v));
    return Apparent(lit.x * seen.x, phase * phase);
}

fn brdf(m: Material, g: Geometry) -> Reflectance {
    let apparent = he_apparent(m, g.n_dot_l, g.n_dot_v);
    // |l + v|² and the waves' scale across the surface.
    let length2 = 4.0 * g.v_dot_h * g.v_dot_h;
    let scale = 0.25 * WAVE_NUMBERS * WAVE_NUMBERS * m.tau * m.tau;
    let series = he_series(apparent.roughness, scale * (length2 * g.sin2_h));
    let directional = scale * series * (length2 / (PI * g.n_dot_h * g.n_dot_h));
    // The mirror is as narrow as every model's sharpest highlight.
    let mirror = exp(-apparent.roughness) * distribution_beckmann(0.0, g.n_dot_h, g.sin2_h);
    let lobe = (directional + mirror) * (apparent.shadowing / (4.0 * g.n_dot_l * g.n_dot_v));
    return Reflectance(m.diffuse / PI, fresnel_exact(m.ior, m.extinction, g.v_dot_h) * lobe);
}

// A metal has no diffuse term, and would be black under ambient light.
fn ambient_reflectance(m: Material) -> vec3f {
    return select(m.diffuse, fresnel_exact(m.ior, m.extinction, 1.0), all(m.diffuse == vec3f(0.0)));
}

#if !NO_BINDINGS
// What the mirror leaves goes to the directional lobe. That is Beckmann's when rough, and never narrower than
// diffraction makes it.
fn lobes(m: Material, v: vec3f) -> Lobes {
    let apparent = he_apparent(m, v.z, v.z);
    let g = apparent.roughness.g;
    let orders = select(1.0, g / (1.0 - exp(-g)), g > 1e-3);
    let slope = sqrt(orders) / (WAVE_NUMBERS.g * m.tau * max(v.z, 0.2));
    let roughness = roughness_from_slope(slope);
    let albedo = ggx_albedo(roughness, v.z);
    // Facets steeper than 45° reflect below the horizon, and shadowing takes about half of what it takes of GGX.
    let kept = (1.0 - exp(-0.9 / max(slope * slope, 1e-6))) * apparent.shadowing * sqrt(albedo.total);
    // At the angle whose Schlick weight is the lobe's mean.
    let fresnel = fresnel_exact(m.ior, m.extinction, 1.0 - safe_pow(albedo.fresnel / albedo.total, 0.2));
    return Lobes(m.diffuse, fresnel * (1.0 - exp(-apparent.roughness)) * kept, roughness);
}

fn second_lobe(m: Material, v: vec3f) -> Lobe {
    let apparent = he_apparent(m, v.z, v.z);
    return Lobe(fresnel_exact(m.ior, m.extinction, v.z) * exp(-apparent.roughness) * apparent.shadowing, 0.0, vec3f(0.0, 0.0, 1.0));
}
#endif
