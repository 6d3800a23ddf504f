// Shares each point of a light between the paths that find it and the shadow rays that are aimed at it, by multiple
// importance sampling (MIS, Veach 1997). The two weights add up to 1, so that no light counts twice.
#include "path_tracing/path.wgsl"

// For a direction that was found with the pdf `own`.
fn power_heuristic(own: f32, other: f32) -> f32 {
    let ratio = min(other / max(own, 1e-30), DELTA_PDF);
    return 1.0 / (1.0 + ratio * ratio);
}

struct LightPdf {
    per_solid_angle: f32,
    // About 1 over the solid angle of the whole lamp.
    smallness: f32,
    // The same for all the light's lamps together, and so a measure of the noise when a path finds one.
    rarity: f32,
}

fn light_pdf(pdf: f32, smallness: f32) -> LightPdf {
    return LightPdf(pdf, max(pdf, smallness), pdf);
}

// For a point of an emissive surface. Glass shows parts of a lamp that a straight ray only grazes, so its smallness
// takes no account of the slant.
fn emitter_pdf(per_area: f32, way: vec3f, cosine: f32) -> LightPdf {
    let head_on = min(per_area * dot(way, way), 1e-9 * DELTA_PDF);
    return LightPdf(head_on / max(cosine, 1e-6), head_on, head_on);
}

// The most that shadow rays may take straight through glass. That is an approximation, so it is only for lights
// that are too small for paths to find.
fn straight_share(smallness: f32) -> f32 {
    return saturate(0.5 + 0.5 * log2(max(smallness / wave.caustic_pdf, 1e-9)));
}

// A shadow ray's weight with no glass in its way, and with some.
fn shadow_ray_weights(light: LightPdf, lobe_pdf: f32) -> vec2f {
    let weight = power_heuristic(light.per_solid_angle, lobe_pdf);
    return vec2f(weight, min(weight, straight_share(light.smallness)));
}

// The path's weight. `light` has the pdf of the straight way from `scattered_at`.
fn path_weight(light: LightPdf) -> f32 {
    var weight = power_heuristic(path.pdf, light.per_solid_angle);
    if HAS_GLASS && has(THROUGH_GLASS) { weight = max(weight, 1.0 - straight_share(light.smallness)); }
    // A small bright light would be a firefly at the end of an unlikely path.
    if has(UNLIKELY) { weight = min(weight, 1.0 - straight_share(light.rarity)); }
    return select(weight, 0.0, path.pdf == 0.0 && light.per_solid_angle > 0.0);
}
