// KHR_materials_sheen: the "Charlie" distribution and masking of Conty and Kulla 2017.
#include "brdf/types.wgsl"

// Below this, the fit of the masking no longer holds.
const LEAST_SHEEN_ROUGHNESS = 0.07;

fn charlie_fit(cosine: f32, alpha: f32) -> f32 {
    let smoothness = (1.0 - alpha) * (1.0 - alpha);
    let p = mix(vec4f(21.5473, 3.82987, 0.19823, -1.97760), vec4f(25.3245, 3.32435, 0.16801, -1.27393), smoothness);
    return p.x / (1.0 + p.y * safe_pow(cosine, p.z)) + p.w * cosine + mix(-4.32054, -4.85967, smoothness);
}

fn charlie_lambda(cosine: f32, alpha: f32) -> f32 {
    let fit = charlie_fit(min(cosine, 1.0 - cosine), alpha);
    return exp(select(2.0 * charlie_fit(0.5, alpha) - fit, fit, cosine < 0.5));
}

fn lobe_charlie(roughness: f32, g: Geometry) -> f32 {
    let limited = max(roughness, LEAST_SHEEN_ROUGHNESS);
    let alpha = limited * limited;
    let distribution = (2.0 + 1.0 / alpha) * safe_pow(min(g.sin2_h, 1.0), 0.5 / alpha) / (2.0 * PI);
    let masking = 1.0 + charlie_lambda(g.n_dot_v, alpha) + charlie_lambda(g.n_dot_l, alpha);
    return distribution / (4.0 * g.n_dot_l * g.n_dot_v * masking);
}

// Its rows run the other way, so that they are closest at grazing angles.
fn sheen_albedo(roughness: f32, cosine: f32) -> f32 {
    return ggx_table_entry(0.0, roughness, 1.0 - cosine).w;
}
