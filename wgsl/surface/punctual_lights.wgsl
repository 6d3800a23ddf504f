// The sum over directional, point and spot lights. Those that cast shadows come first, and those in
// the grid last.
#include "lights/punctual.wgsl"
#include LIGHT_STRUCT

#if LIGHTS_IN_STORAGE
@group(0) @binding(3) var<storage, read> lights: array<Light>;
#else
@group(0) @binding(3) var<uniform> lights: array<Light, LIGHT_CAPACITY>;
#endif

// The ANY_ constants let the compiler drop what no light of the scene needs.
fn punctual_light(site: Site, light: Light, kind: u32, share: f32) -> vec3f {
    var l = -light.direction;
    var attenuation = 1.0;
    if kind != DIRECTIONAL {
        let offset = light.position - site.position;
        let distance = max(length(offset), 1e-18);
        l = offset * (1.0 / distance);
        let terms = select(vec3f(0.0, 0.0, 1.0), light.attenuation, ANY_OWN_ATTENUATION);
        attenuation = attenuation_distance(terms, distance);
        if ANY_RANGE {
            attenuation *= attenuation_range(light.inverse_range, distance);
        }
        if ANY_SPOT && kind == SPOT {
            attenuation *= attenuation_spot(-dot(l, light.direction), light.cos_cutoff, light.exponent);
        }
    }
    let f = brdf(site.material, reflection_geometry(site.basis, l, site.v));
    let irradiance = PI * max(dot(site.basis[2], l), 0.0) * attenuation * share;
    let color = select(light.color.rrr, light.color, ANY_COLORED);
    var sum = (f.diffuse + f.specular) * (color * irradiance);
    if ANY_OWN_SPECULAR {
        sum = (f.diffuse * light.color + f.specular * light.specular) * irradiance;
    }
    if ANY_OWN_AMBIENT {
        sum += ambient_reflectance(site.material) * light.ambient * (attenuation * site.occlusion);
    }
    return sum;
}

#if FEW_LIGHTS
// Written out, so that each light's kind and place in the buffer are constants.
fn punctual_lighting(site: Site) -> vec3f {
    var sum = punctual_light(site, lights[0], KIND_0, light_share(SHADOW_0));
#if KIND_1
    sum += punctual_light(site, lights[1], KIND_1, light_share(SHADOW_1));
#endif
#if KIND_2
    sum += punctual_light(site, lights[2], KIND_2, light_share(SHADOW_2));
#endif
#if KIND_3
    sum += punctual_light(site, lights[3], KIND_3, light_share(SHADOW_3));
#endif
    return sum;
}
#else
#if LIGHT_GRID
#include "surface/light_grid.wgsl"
#endif

// Loops here test at their end: lavapipe runs a body once more when the test comes first.
fn punctual_lighting(site: Site) -> vec3f {
    var sum = vec3f(0.0);
#if LISTED_LIGHTS
    var i = 0u;
    loop {
        sum += punctual_light(site, lights[i], lights[i].kind, light_share(lights[i].shadow));
        i++;
        if i >= frame.listed_lights { break; }
    }
#endif
#if LIGHT_GRID
    sum += grid_lighting(site);
#endif
    return sum;
}
#endif
