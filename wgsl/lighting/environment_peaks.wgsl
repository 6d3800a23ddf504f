// The prefiltered image holds a round lobe, but off the normal the real one is long, and cut by the
// horizon. That shows around small bright lights. So the image's peaks are shaded with both lobes, and
// the ratio corrects the lookup. A smooth image has no peaks, and is left as it is.
#include "brdf/microfacet.wgsl"
#include "lighting/lights.wgsl"

// D·V·(n·l), for the GGX `alpha`.
fn cosine_lobe(alpha: f32, n_dot_l: f32, n_dot_v: f32, l_dot_v: f32) -> f32 {
    let lit = max(n_dot_l, 0.0);
    let cos2_h = saturate((lit + n_dot_v) * (lit + n_dot_v) / max(2.0 + 2.0 * l_dot_v, 1e-6));
    return distribution_ggx(alpha, sqrt(cos2_h), 1.0 - cos2_h) * visibility_smith_ggx(alpha, max(lit, LEAST_COSINE), n_dot_v) * lit;
}

// The directions are in the image's space: `r` is where `blurred` was looked up.
fn peak_correction(layer: i32, blurred: vec3f, n: vec3f, v: vec3f, r: vec3f, roughness: f32) -> f32 {
    // A peak of this angular variance widens α² by about an eighth of it.
    const WIDENING = 0.12;
    let n_dot_v = max(dot(n, v), LEAST_COSINE);
    let alpha2 = roughness * roughness * roughness * roughness;
    var sums = vec2f(0.0);
    var i = 0u;
    loop {
        let peak = lighting.environments[layer].peaks[i];
        let widened = alpha2 + WIDENING * lighting.environments[layer].peak_variances[i].x;
        let alpha = sqrt(min(widened, 1.0));
        let toward_r = dot(r, peak.xyz);
        let real = cosine_lobe(alpha, dot(n, peak.xyz), n_dot_v, dot(v, peak.xyz));
        // A lobe much narrower than the peak sees its shape, of which one direction says nothing.
        sums += vec2f(real, cosine_lobe(alpha, toward_r, 1.0, toward_r)) * (peak.w * alpha2 / max(widened, 1e-12));
        i++;
        if i >= lighting.environments[layer].peak_count { break; }
    }
    sums /= vec2f(ggx_albedo(roughness, n_dot_v).total, ggx_albedo(roughness, 1.0).total);
    let rest = max(dot(blurred, vec3f(1.0 / 3.0)) - sums.y, 0.5 * lighting.environments[layer].rest) + 1e-20;
    return (sums.x + rest) / (sums.y + rest);
}
