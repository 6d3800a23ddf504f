// Shares each point of a light between the paths that find it and the shadow rays that are aimed at it, by multiple
// importance sampling (MIS, Veach 1997). The two weights add up to 1, so that no light counts twice.
#include "path_tracing/path.wgsl"

// For a direction that was found with the pdf `own`.
fn power_heuristic(own: f32, other: f32) -> f32 {
    let ratio = min(other / max(own, 1e-30), DELTA_PDF);
    return 1.0 / (1.0 + ratio * ratio);
}

// The most that shadow rays may take straight through glass. That is an approximation, so it is only for lights
// that are too small for paths to find.
fn straight_share(light_pdf: f32) -> f32 {
    return saturate(0.5 + 0.5 * log2(max(light_pdf / wave.caustic_pdf, 1e-9)));
}

// A shadow ray's weight with no glass in its way, and with some.
fn shadow_ray_weights(light_pdf: f32, lobe_pdf: f32) -> vec2f {
    let weight = power_heuristic(light_pdf, lobe_pdf);
    return vec2f(weight, min(weight, straight_share(light_pdf)));
}

// The path's weight. `light_pdf` is that of the straight way from `scattered_at`.
fn path_weight(light_pdf: f32) -> f32 {
    let left_by_glass = 1.0 - straight_share(light_pdf);
    var weight = power_heuristic(path.pdf, light_pdf);
    if HAS_GLASS && has(THROUGH_GLASS) { weight = max(weight, left_by_glass); }
    // A small bright light would be a firefly at the end of an unlikely path.
    if has(UNLIKELY) { weight = min(weight, left_by_glass); }
    return select(weight, 0.0, path.pdf == 0.0 && light_pdf > 0.0);
}
