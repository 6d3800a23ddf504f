// glTF 2.0, appendix B: a mix of a metal and of a dielectric with F0 = 0.04.
#include "brdf/fresnel.wgsl"
#include "brdf/microfacet.wgsl"

const DIELECTRIC_F0 = 0.04;

#if LAYERED
#include "brdf/gltf/layered.wgsl"
#else
fn brdf(m: Material, g: Geometry) -> Reflectance {
    let f0 = mix(vec3f(DIELECTRIC_F0), m.base_color, m.metallic);
    let entering = 1.0 - fresnel_schlick(vec3f(DIELECTRIC_F0), g.v_dot_h).r;
    return Reflectance(
        m.base_color * ((1.0 - m.metallic) / PI) * entering,
        fresnel_schlick(f0, g.v_dot_h) * lobe_ggx(m.roughness, g),
    );
}

#if !NO_BINDINGS
fn lobes(m: Material, v: vec3f) -> Lobes {
    let albedo = ggx_albedo(m.roughness, v.z);
    let f0 = mix(vec3f(DIELECTRIC_F0), m.base_color, m.metallic);
    let diffuse = m.base_color * ((1.0 - m.metallic) * (1.0 - DIELECTRIC_F0) * albedo.entering);
    return Lobes(diffuse, f0 * albedo.total + (1.0 - f0) * albedo.fresnel, m.roughness);
}
#endif
#endif

fn base_color(m: Material) -> vec3f {
    return m.base_color;
}

fn textured(material: Material, texels: Texels) -> Material {
    var m = material;
    m.base_color *= texels.base;
    m.roughness *= texels.roughness.g;
    m.metallic *= texels.roughness.b;
    return m;
}
