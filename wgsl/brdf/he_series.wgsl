// He's series: the sum over n ≥ 1 of gⁿ exp(−g − t/n) / (n! n), for three wavelengths.
//
// Its terms form one smooth hump, so a fixed number around the top will do, spaced out if the hump is wide.
// They are written out, because a loop within the loop over lights could pass lavapipe's cap on iterations.
#include "common.wgsl"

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
