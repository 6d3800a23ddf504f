// How directional, point and spot lights fall off.
#include "common.wgsl"

// `terms` is (constant, linear, quadratic). The floor keeps a surface that touches the light finite.
fn attenuation_distance(terms: vec3f, distance: f32) -> f32 {
    return 1.0 / max(terms.x + distance * (terms.y + distance * terms.z), 1e-30);
}

// KHR_lights_punctual's window. `inverse_range` is 0 for a light without a range.
fn attenuation_range(inverse_range: f32, distance: f32) -> f32 {
    let reach = distance * inverse_range;
    let reach2 = reach * reach;
    return max(1.0 - reach2 * reach2, 0.0);
}

fn attenuation_spot(cos_off_axis: f32, cos_cutoff: f32, exponent: f32) -> f32 {
    return select(0.0, safe_pow(cos_off_axis, exponent), cos_off_axis >= cos_cutoff);
}

// KHR_lights_punctual's cone. `scale` is one over the difference of the inner and outer cosines.
fn attenuation_cone(cos_off_axis: f32, cos_cutoff: f32, scale: f32) -> f32 {
    let share = saturate((cos_off_axis - cos_cutoff) * scale);
    return share * share;
}
