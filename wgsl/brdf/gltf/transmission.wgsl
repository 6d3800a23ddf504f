// KHR_materials_transmission and KHR_materials_volume.
#include "brdf/microfacet.wgsl"

// What a surface passes on of the light from behind it, before its volume absorbs any. `v` is in the tangent frame.
fn transmittance(m: Material, v: vec3f) -> vec3f {
    let cosine = saturate(abs(v.z));
    var grazing = schlick_weight(cosine);
#if !NO_BINDINGS
    let albedo = ggx_albedo(mean_roughness(m), cosine);
    grazing = albedo.fresnel / albedo.total;
#endif
    let under = under_layers(m, vec3f(v.xy, cosine), cosine);
    return body_color(m, base_fresnel(m, cosine, grazing)) * (m.transmission * under);
}

// Beer's law.
fn unabsorbed(m: Material, distance: f32) -> vec3f {
    return select(vec3f(1.0), exp(-m.absorption * distance), VOLUME_INSIDE);
}

// 1/ior, where an index of 0 stands for infinity.
fn index_ratio(m: Material) -> f32 {
    return select(1.0 / m.ior, 0.0, m.ior == 0.0);
}

// GGX's α for the light that goes through. Facets scatter it as far as they bend it: as roughness says at an
// index of 1.5, and not at all at 1.
fn transmitted_alpha(m: Material) -> f32 {
    return min(m.roughness * m.roughness * 3.0 * (1.0 - index_ratio(m)), 1.0);
}

// A smooth thin wall, which light crosses without turning.
fn is_clear_sheet(m: Material) -> bool {
    return !VOLUME_INSIDE && transmitted_alpha(m) < 0.01;
}

// A solid tints light once, as that enters. But where its textures let next to nothing through, as under a label, it is
// opaque from within too.
fn is_opaque_patch(m: Material) -> bool {
    return m.transmission * (1.0 - m.metallic) < 0.05;
}

// What a shadow keeps of a light that meets the surface at this cosine.
fn passed_straight(material: Material, cosine: f32) -> vec3f {
    var m = material;
    m.clearcoat_tilt = vec3f(0.0);
    return transmittance(m, vec3f(0.0, 0.0, cosine)) * unabsorbed(m, m.thickness);
}

// The BTDF for a light behind the surface: the highlight of its mirror image, which `g` is for.
fn btdf(m: Material, g: Geometry) -> vec3f {
    return transmittance(m, g.v) * unabsorbed(m, m.thickness) * lobe_ggx(sqrt(transmitted_alpha(m)), g);
}
