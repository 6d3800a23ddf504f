// He, Torrance, Sillion and Greenberg 1991, for unpolarised light, with the errata's Λ. Lengths are in micrometres.
#include "brdf/fresnel.wgsl"
#include "brdf/microfacet.wgsl"
#include "common.wgsl"

const WAVE_NUMBERS = 2.0 * PI / vec3f(0.61, 0.55, 0.465);

// For x ≥ 0, within 1.5e-7 (Abramowitz and Stegun 7.1.26).
fn erfc(x: f32) -> f32 {
    let t = 1.0 / (1.0 + 0.3275911 * x);
    return t * (0.254829592 + t * (-0.284496736 + t * (1.421413741 + t * (-1.453152027 + t * 1.061405429))))
        * exp(-x * x);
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

fn he_fresnel(m: Material, cosine: f32) -> vec3f {
    return m.lobe_tint * fresnel_exact(m.ior, m.extinction, cosine);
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
    return Reflectance(m.diffuse / PI, he_fresnel(m, g.v_dot_h) * lobe);
}

// A metal has no diffuse term, and would be black under ambient light.
fn ambient_reflectance(m: Material) -> vec3f {
    return select(m.diffuse, he_fresnel(m, 1.0), all(m.diffuse == vec3f(0.0)));
}

fn textured(material: Material, texels: Texels) -> Material {
    var m = material;
    m.diffuse *= texels.base;
    m.lobe_tint *= texels.specular.rgb;
    return m;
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
    let fresnel = he_fresnel(m, 1.0 - safe_pow(albedo.fresnel / albedo.total, 0.2));
    return Lobes(m.diffuse, fresnel * (1.0 - exp(-apparent.roughness)) * kept, roughness);
}

fn second_lobe(m: Material, v: vec3f) -> Lobe {
    let apparent = he_apparent(m, v.z, v.z);
    let fresnel = he_fresnel(m, v.z);
    return Lobe(fresnel * exp(-apparent.roughness) * apparent.shadowing, 0.0, vec3f(0.0, 0.0, 1.0));
}
#endif

// He's series: the sum over n ≥ 1 of gⁿ exp(−g − t/n) / (n! n), for three wavelengths.
//
// Its terms form one smooth hump, so a fixed number around the top will do, spaced out if the hump is wide.
// They are written out, because a loop within the loop over lights could pass lavapipe's cap on iterations.

// From here on, float32 cannot take the differences below, and the limit for large g is as good.
const ROUGH_LIMIT = 3000.0;

// By Stirling's series for n!.
fn he_term(n: vec3f, g: vec3f, t: vec3f) -> vec3f {
    let stirling = (1.0 / 12.0 - 1.0 / (450.0 * n * n)) / n;
    return exp(n - g - n * log(n / g) - stirling - t / n) / (n * sqrt(2.0 * PI * n));
}

// A step of Newton's method toward the largest term.
fn toward_top(n: vec3f, g: vec3f, t: vec3f) -> vec3f {
    let slope = log(g / n) + t / (n * n) - 1.0 / n;
    return max(n + slope / (1.0 / n + 2.0 * t / (n * n * n)), max(0.5 * n, vec3f(1.0)));
}

fn he_series(roughness: vec3f, t: vec3f) -> vec3f {
    let g = max(roughness, vec3f(1e-12));
    var top = max(max(g, sqrt(t / max(log(sqrt(t) / g + 1.0), vec3f(1.0)))), vec3f(1.0));
    top = toward_top(toward_top(toward_top(top, g, t), g, t), g, t);
    let stride = max(0.4 * inverseSqrt(1.0 / top + 2.0 * t / (top * top * top)), vec3f(1.0));
    let first = max(round(top - 0.5 * f32(HE_TERMS - 2) * stride), vec3f(1.0));
    var sum = vec3f(0.0);
#for term in HE_TERMS
    sum += he_term(first + ${term}.0 * stride, g, t);
#endfor
    return select(sum * stride, exp(-t / g) / g, g > vec3f(ROUGH_LIMIT));
}
