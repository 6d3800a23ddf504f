// One directional, point or spot light.
#include "lighting/lights.wgsl"
#include "lights/punctual.wgsl"
#include LIGHT_STRUCT

#if LIGHTS_IN_STORAGE
@group(0) @binding(auto) var<storage, read> lights: array<Light>;
#else
@group(0) @binding(auto) var<uniform> lights: array<Light, LIGHT_CAPACITY>;
#endif

// The ANY_ constants let the compiler drop what no light of the scene needs.
fn punctual_light(surface: Surface, v: vec3f, light: Light, kind: u32, share: Share) -> vec3f {
    var l = -light.direction;
    var attenuation = 1.0;
    if kind != DIRECTIONAL {
        let offset = light.position - surface.position;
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
    let f = brdf(surface.material, reflection_geometry(surface.basis, l, v));
    let irradiance = PI * max(dot(surface.basis[2], l), 0.0) * attenuation * share.diffuse;
    var sum = (f.diffuse + f.specular) * (light.color * irradiance);
    if ANY_OWN_SPECULAR {
        sum = (f.diffuse * light.color + f.specular * light.specular) * irradiance;
    }
#if TRANSMITS
    let behind = max(-dot(surface.basis[2], l), 0.0);
    let mirrored = reflection_geometry(surface.basis, l + 2.0 * behind * surface.basis[2], v);
    sum += btdf(surface.material, mirrored) * light.color * (PI * behind * attenuation * share.diffuse);
#endif
    if ANY_OWN_AMBIENT {
        sum += ambient_reflectance(surface.material) * light.ambient * (attenuation * surface.occlusion);
    }
    return sum;
}
