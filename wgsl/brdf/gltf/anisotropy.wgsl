// KHR_materials_anisotropy.
#include "brdf/microfacet.wgsl"

fn lobe_stretch(m: Material) -> Stretch {
    let alpha = m.roughness * m.roughness;
    return Stretch(m.anisotropy_direction, mix(alpha, 1.0, m.anisotropy * m.anisotropy), alpha);
}

// GGX and its height-correlated masking (Heitz 2014), without Fresnel.
fn lobe_ggx_stretched(stretch: Stretch, g: Geometry) -> f32 {
    let axes = mat2x2f(stretch.direction, vec2f(-stretch.direction.y, stretch.direction.x));
    let alphas = max(vec2f(stretch.along, stretch.across), vec2f(LEAST_SLOPE));
    let distribution = distribution_ggx_stretched(alphas, vec3f(g.h.xy * axes, g.n_dot_h));
    let toward_viewer = g.n_dot_l * length(vec3f(g.v.xy * axes * alphas, g.n_dot_v));
    let toward_light = g.n_dot_v * length(vec3f(g.l.xy * axes * alphas, g.n_dot_l));
    return distribution * 0.5 / (toward_viewer + toward_light);
}
