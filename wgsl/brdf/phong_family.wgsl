// What the Phong and Blinn-Phong models share.
#include "brdf/microfacet.wgsl"

// The textbook highlight has neither the π nor the cosine that the lighting sum applies to every BRDF.
fn phong_reflectance(m: Material, alignment: f32, n_dot_l: f32) -> Reflectance {
    return Reflectance(m.diffuse / PI, m.specular * (safe_pow(alignment, m.shininess) / (PI * n_dot_l)));
}

fn ambient_reflectance(m: Material) -> vec3f {
    return m.ambient;
}

fn textured(material: Material, texels: Texels) -> Material {
    var m = material;
    m.ambient *= texels.ambient;
    m.diffuse *= texels.base;
    m.specular *= texels.specular.rgb;
    m.shininess *= texels.roughness.r;
    return m;
}
