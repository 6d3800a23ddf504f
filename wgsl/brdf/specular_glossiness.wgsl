// KHR_materials_pbrSpecularGlossiness.
#include "brdf/fresnel.wgsl"
#include "brdf/microfacet.wgsl"

fn body_color(m: Material) -> vec3f {
    return m.diffuse * (1.0 - brightest_of(m.specular));
}

fn brdf(m: Material, g: Geometry) -> Reflectance {
    let fresnel = fresnel_schlick(m.specular, g.v_dot_h);
    return Reflectance((1.0 - fresnel) * body_color(m) / PI, fresnel * lobe_ggx(1.0 - m.glossiness, g));
}

#if !NO_BINDINGS
fn lobes(m: Material, v: vec3f) -> Lobes {
    let albedo = ggx_albedo(1.0 - m.glossiness, v.z);
    let specular = m.specular * albedo.total + (1.0 - m.specular) * albedo.fresnel;
    return Lobes(body_color(m) * (1.0 - m.specular) * albedo.entering, specular, 1.0 - m.glossiness);
}
#endif

fn ambient_reflectance(m: Material) -> vec3f {
    return body_color(m) + m.specular;
}

fn textured(material: Material, texels: Texels) -> Material {
    var m = material;
    m.diffuse *= texels.base;
    m.specular *= texels.specular.rgb;
    m.glossiness *= texels.specular.a;
    return m;
}
