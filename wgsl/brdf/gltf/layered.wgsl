// glTF's material with its extensions: a clear coat, over sheen, over a mix of a metal and a dielectric.
#include "brdf/gltf/anisotropy.wgsl"
#include "brdf/gltf/clearcoat.wgsl"
#include "brdf/gltf/iridescence.wgsl"
#include "brdf/gltf/transmission.wgsl"
#if SHEEN
#include "brdf/gltf/sheen.wgsl"
#endif

// KHR_materials_ior and KHR_materials_specular.
fn dielectric_f0(m: Material) -> vec3f {
    let amplitude = (m.ior - 1.0) / (m.ior + 1.0);
    return min(amplitude * amplitude * m.specular_color, vec3f(1.0));
}

struct Fresnel {
    dielectric: vec3f,
    metal: vec3f,
}

// `grazing` is Schlick's (1 − cos θ)⁵, or its mean over a lobe.
fn base_fresnel(m: Material, cosine: f32, grazing: f32) -> Fresnel {
    let f0 = dielectric_f0(m);
    var f = Fresnel(m.specular * mix(f0, vec3f(1.0), grazing), mix(m.base_color, vec3f(1.0), grazing));
    if IRIDESCENT {
        let thickness = m.film_thicknesses.y;
        let strength = select(0.0, m.iridescence, thickness > 0.0);
        f.dielectric = mix(f.dielectric, thin_film(m.iridescence_ior, thickness, m.specular * f0, cosine), strength);
        f.metal = mix(f.metal, thin_film(m.iridescence_ior, thickness, m.base_color, cosine), strength);
    }
    return f;
}

fn schlick_weight(cosine: f32) -> f32 {
    return fresnel_schlick(vec3f(0.0), cosine).r;
}

// The colour under the surface, times the share of light that gets there.
fn body_color(m: Material, f: Fresnel) -> vec3f {
    return m.base_color * ((1.0 - m.metallic) * saturate(1.0 - brightest_of(f.dielectric)));
}

fn scattered_share(m: Material) -> f32 {
    return select(1.0, 1.0 - m.transmission, TRANSMITS) * select(1.0, 1.0 - m.diffuse_transmission, TRANSLUCENT);
}

// The roughness of a round lobe that loses about as much light.
fn mean_roughness(m: Material) -> f32 {
    let stretch = lobe_stretch(m);
    return select(m.roughness, sqrt(length(vec2f(stretch.along, stretch.across)) * sqrt(0.5)), STRETCHED);
}

// What light that bounces between facets adds to the highlight (Turquin 2019).
fn compensation(m: Material, n_dot_v: f32) -> vec3f {
#if COMPENSATED
    let f0 = mix(m.specular * dielectric_f0(m), m.base_color, m.metallic);
    return 1.0 + f0 * (1.0 / ggx_albedo(mean_roughness(m), n_dot_v).total - 1.0);
#else
    return vec3f(1.0);
#endif
}

// The share of light that the coat and the sheen leave to what is under them.
fn under_layers(m: Material, v: vec3f, n_dot_l: f32) -> f32 {
    var share = 1.0 - clearcoat_share(m, v);
#if SHEEN
    let taken = max(sheen_albedo(m.sheen_roughness, v.z), sheen_albedo(m.sheen_roughness, n_dot_l));
    share *= 1.0 - brightest_of(m.sheen_color) * taken;
#endif
    return share;
}

fn brdf(m: Material, g: Geometry) -> Reflectance {
    let f = base_fresnel(m, g.v_dot_h, schlick_weight(g.v_dot_h));
    let lobe = select(lobe_ggx(m.roughness, g), lobe_ggx_stretched(lobe_stretch(m), g), STRETCHED);
    let under = under_layers(m, g.v, g.n_dot_l);
    var specular = mix(f.dielectric, f.metal, m.metallic) * compensation(m, g.n_dot_v) * (lobe * under);
#if SHEEN
    specular += m.sheen_color * (lobe_charlie(m.sheen_roughness, g) * (1.0 - clearcoat_share(m, g.v)));
#endif
    if SECOND_LOBE { specular += clearcoat_share(m, g.v) * clearcoat_lobe(m, g); }
    return Reflectance(body_color(m, f) * (scattered_share(m) * under / PI), specular);
}

#if !NO_BINDINGS
// Sheen is so broad that it joins the matte term.
fn lobes(m: Material, v: vec3f) -> Lobes {
    let albedo = ggx_albedo(mean_roughness(m), v.z);
    let f = base_fresnel(m, v.z, albedo.fresnel / albedo.total);
    let under = under_layers(m, v, v.z);
    // Sheen takes about as much of light from all around as of light at this cosine.
    const TYPICAL_COSINE = 0.55;
    let reaching_body = under_layers(m, v, TYPICAL_COSINE);
    var diffuse = body_color(m, base_fresnel(m, v.z, 1.0 - albedo.entering)) * (scattered_share(m) * reaching_body);
#if SHEEN
    diffuse += m.sheen_color * (sheen_albedo(m.sheen_roughness, v.z) * (1.0 - clearcoat_share(m, v)));
#endif
    let fresnel = mix(f.dielectric, f.metal, m.metallic);
    return Lobes(diffuse, fresnel * compensation(m, v.z) * (albedo.total * under), m.roughness);
}

// KHR_materials_diffuse_transmission. Light from behind is shaded as on a matte surface that faces the other way.
fn far_side(m: Material, v: vec3f) -> Material {
    var far = m;
    far.base_color = m.diffuse_transmission_color * exp(-m.absorption * m.thickness);
    let entering = base_fresnel(m, v.z, 1.0 - ggx_albedo(mean_roughness(m), v.z).entering);
    let share = m.diffuse_transmission * (1.0 - m.transmission) * under_layers(m, v, v.z);
    far.base_color = body_color(far, entering) * share;
    far.metallic = 0.0;
    far.specular = 0.0;
    far.transmission = 0.0;
    far.diffuse_transmission = 0.0;
    far.clearcoat = 0.0;
    far.sheen_color = vec3f(0.0);
    far.iridescence = 0.0;
    return far;
}

fn second_lobe(m: Material, v: vec3f) -> Lobe {
    let n = clearcoat_normal(m);
    let albedo = ggx_albedo(m.clearcoat_roughness, dot(n, v)).total;
    return Lobe(vec3f(clearcoat_share(m, v) * albedo), m.clearcoat_roughness, n);
}
#endif

fn ambient_reflectance(m: Material) -> vec3f {
    var color = m.base_color * mix(scattered_share(m), 1.0, m.metallic);
#if SHEEN
    // At the mean of n·v over a ball's picture.
    let sheen = sheen_albedo(m.sheen_roughness, 2.0 / 3.0) * m.sheen_color;
    color = color * (1.0 - brightest_of(sheen)) + sheen;
#endif
    return color;
}
