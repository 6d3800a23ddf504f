// KHR_materials_clearcoat.
#include "brdf/fresnel.wgsl"
#include "brdf/microfacet.wgsl"

fn clearcoat_normal(m: Material) -> vec3f {
    return m.clearcoat_tilt + vec3f(0.0, 0.0, 1.0);
}

// The share of the picture that is the coat's. The specification takes it at the viewer's angle alone.
fn clearcoat_share(m: Material, v: vec3f) -> f32 {
    let cosine = saturate(abs(dot(clearcoat_normal(m), v)));
    return select(0.0, m.clearcoat * fresnel_schlick(vec3f(0.04), cosine).r, SECOND_LOBE);
}

// The light's cosine to the coat takes the place of that to the surface under it.
fn clearcoat_lobe(m: Material, g: Geometry) -> f32 {
    let n = clearcoat_normal(m);
    let coat = reflection_geometry(mat3x3f(vec3f(0.0), vec3f(0.0), n), g.l, g.v);
    return lobe_ggx(m.clearcoat_roughness, coat) * max(dot(n, g.l), 0.0) / g.n_dot_l;
}
