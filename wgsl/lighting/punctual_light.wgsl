// One directional, point or spot light.
#include "lighting/lights.wgsl"
#include "lights/punctual.wgsl"
#include LIGHT_STRUCT

#if LIGHTS_IN_STORAGE
@group(0) @binding(auto) var<storage, read> lights: array<Light>;
#else
@group(0) @binding(auto) var<uniform> lights: array<Light, LIGHT_CAPACITY>;
#endif

struct Incidence {
    l: vec3f,
    attenuation: f32,
}

// The ANY_ constants let the compiler drop what no light of the scene needs.
fn incidence_at(position: vec3f, light: Light, kind: u32) -> Incidence {
    var l = -light.direction;
    var attenuation = 1.0;
    if kind != DIRECTIONAL {
        let offset = light.position - position;
        let distance = max(length(offset), 1e-18);
        l = offset * (1.0 / distance);
        let terms = select(vec3f(0.0, 0.0, 1.0), light.attenuation, ANY_OWN_ATTENUATION);
        attenuation = attenuation_distance(terms, distance);
        if ANY_RANGE {
            attenuation *= attenuation_range(light.inverse_range, distance);
        }
        if ANY_SPOT && kind == SPOT {
            let cosine = -dot(l, light.direction);
            let fading = attenuation_cone(cosine, light.cos_cutoff, light.cone_scale);
            let peaked = attenuation_spot(cosine, light.cos_cutoff, light.exponent);
            attenuation *= select(peaked, fading, ANY_INNER_CUTOFF && light.cone_scale > 0.0);
        }
    }
    return Incidence(l, attenuation);
}

// `irradiance` is on the surface, for a light of 1.
fn under_light(f: Reflectance, light: Light, irradiance: vec3f) -> Reflectance {
    return Reflectance(f.diffuse * light.color * irradiance, f.specular * select(light.color, light.specular, ANY_OWN_SPECULAR) * irradiance);
}

// What glass shows of a light behind it.
fn from_behind(surface: Surface, v: vec3f, light: Light, incidence: Incidence) -> vec3f {
#if TRANSMITS
    let behind = max(-dot(surface.basis[2], incidence.l), 0.0);
    let mirrored = reflection_geometry(surface.basis, incidence.l + 2.0 * behind * surface.basis[2], v);
    return btdf(surface.material, mirrored) * light.color * (PI * behind * incidence.attenuation);
#else
    return vec3f(0.0);
#endif
}

fn own_ambient(surface: Surface, light: Light, incidence: Incidence) -> vec3f {
    return ambient_reflectance(surface.material) * light.ambient * (incidence.attenuation * surface.occlusion);
}

fn punctual_light(surface: Surface, v: vec3f, light: Light, kind: u32, share: Share) -> vec3f {
    let incidence = incidence_at(surface.position, light, kind);
    let f = checked_brdf(surface.material, reflection_geometry(surface.basis, incidence.l, v));
    let irradiance = PI * max(dot(surface.basis[2], incidence.l), 0.0) * incidence.attenuation * share.diffuse;
    let apart = under_light(f, light, irradiance);
    var sum = select((f.diffuse + f.specular) * (light.color * irradiance), apart.diffuse + apart.specular, ANY_OWN_SPECULAR);
    if TRANSMITS { sum += from_behind(surface, v, light, incidence) * share.diffuse; }
    if ANY_OWN_AMBIENT { sum += own_ambient(surface, light, incidence); }
    return sum;
}
