// The light that one site reflects: the sum over every light of the scene.
#include "frame.wgsl"
#include "surface/material.wgsl"

// Where lighting is evaluated: at a pixel, a vertex or a face's centroid.
struct Site {
    position: vec3f,
    basis: mat3x3f,
    v: vec3f,
    material: Material,
    occlusion: f32,
}

// How much of each shadow-casting light reaches this pixel.
#if SHADOWED
var<private> light_shares: array<f32, SHADOW_COUNT>;
#endif

fn light_share(shadow: i32) -> f32 {
#if SHADOWED
    return select(1.0, light_shares[max(shadow, 0)], shadow >= 0);
#else
    return 1.0;
#endif
}

#if PUNCTUAL_LIGHTS
#include "surface/punctual_lights.wgsl"
#endif
#if AREA_LIGHTS
#include "surface/area_lights.wgsl"
#endif
#if ENVIRONMENTS || STUDIO
#include "surface/environment_lights.wgsl"
#endif

fn reflected_light(site: Site) -> vec3f {
    var sum = vec3f(0.0);
#if AMBIENT
    sum = frame.ambient * ambient_reflectance(site.material) * site.occlusion;
#endif
#if PUNCTUAL_LIGHTS
    sum += punctual_lighting(site);
#endif
#if AREA_LIGHTS || ENVIRONMENTS || STUDIO
    let v = site.v * site.basis;
    let stand_in = lobes(site.material, normalize(vec3f(v.xy, max(v.z, LEAST_COSINE))));
#endif
#if AREA_LIGHTS
    sum += area_lighting(site, stand_in);
#endif
#if ENVIRONMENTS
    sum += environment_lighting(site, stand_in) * site.occlusion;
#endif
#if STUDIO
    sum += studio_lighting(site, stand_in) * site.occlusion;
#endif
    return sum;
}
