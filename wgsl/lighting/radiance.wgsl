// The light that a surface reflects toward `v`: the sum over every light of the scene.
#include "lighting/lights.wgsl"
#if PUNCTUAL_LIGHTS
#include "lighting/punctual.wgsl"
#endif
#if AREA_LIGHTS || ENVIRONMENTS || STUDIO
#include "lighting/wide.wgsl"
#endif

fn one_sides_radiance(surface: Surface, v: vec3f, visibility: ptr<function, Visibility>) -> vec3f {
    var sum = vec3f(0.0);
    if AMBIENT { sum = ambient_reflectance(surface.material) * summed_light(lighting.ambient[0], visibility, surface.occlusion).diffuse; }
#if PUNCTUAL_LIGHTS
    sum += punctual_lighting(surface, v, visibility);
#endif
#if AREA_LIGHTS || ENVIRONMENTS || STUDIO
    sum += wide_lighting(surface, v, visibility);
#endif
    return sum;
}

fn reflected_radiance(surface: Surface, v: vec3f, visibility: ptr<function, Visibility>) -> vec3f {
    var sum = one_sides_radiance(surface, v, visibility);
#if TRANSLUCENT
    sum += one_sides_radiance(far_surface(surface, v), -surface.basis[2], visibility);
#endif
    // A user's other functions, such as `lobes`, can give NaN too.
    return select(sum, zero_if_nan(sum), USERS_MODEL);
}
