// Cook and Torrance 1982.
#include "brdf/fresnel.wgsl"
#include "brdf/microfacet.wgsl"

fn cook_torrance_fresnel(m: Material, cosine: f32) -> vec3f {
    if EXACT_FRESNEL { return fresnel_exact(m.ior, m.extinction, cosine); }
    return fresnel_schlick(m.f0, cosine);
}

fn brdf(m: Material, g: Geometry) -> Reflectance {
    let d = distribution_beckmann(m.roughness, g.n_dot_h, g.sin2_h);
    let masking = masking_v_groove(g.n_dot_l, g.n_dot_v, g.n_dot_h, g.v_dot_h);
    let lobe = d * masking / (4.0 * g.n_dot_l * g.n_dot_v);
    return Reflectance(m.diffuse / PI, m.specular * cook_torrance_fresnel(m, g.v_dot_h) * lobe);
}

// A metal has no diffuse term, and would be black under ambient light.
fn ambient_reflectance(m: Material) -> vec3f {
    return select(m.diffuse, m.specular * m.f0, all(m.diffuse == vec3f(0.0)));
}

#if !NO_BINDINGS
fn lobes(m: Material, v: vec3f) -> Lobes {
    let roughness = roughness_from_slope(m.roughness);
    let albedo = ggx_albedo(roughness, v.z);
    // Head on, facets steeper than 45° reflect below the horizon; V-grooves lose less toward grazing.
    let kept = 1.0 - exp(-0.66 / max(m.roughness * m.roughness, 1e-6)) * v.z;
    let fresnel = mix(m.f0, vec3f(1.0), albedo.fresnel / albedo.total);
    return Lobes(m.diffuse, m.specular * fresnel * kept, roughness);
}
#endif

fn textured(material: Material, texels: Texels) -> Material {
    var m = material;
    m.diffuse *= texels.base;
    m.specular *= texels.specular.rgb;
    return m;
}
