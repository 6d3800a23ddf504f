// Area, environment and studio light, which are integrated over a model's stand-in lobes.
#include "lighting/lights.wgsl"
#if AREA_LIGHTS
#include "lighting/area.wgsl"
#endif
#if ENVIRONMENTS
#include "lighting/environment.wgsl"
#endif
#if STUDIO
#include "lighting/studio.wgsl"
#endif

// `normal` is in the tangent frame.
fn lobes_lighting(flat: Surface, normal: vec3f, v: vec3f, stand_in: Lobes, visibility: ptr<function, Visibility>) -> vec3f {
    var surface = flat;
    surface.basis[2] = select(flat.basis * normal, flat.basis[2], !(STRETCHED || SECOND_LOBE));
    var sum = vec3f(0.0);
#if AREA_LIGHTS
    sum += area_lighting(surface, v, stand_in, visibility);
#endif
#if ENVIRONMENTS
    sum += environment_lighting(surface, v, stand_in, visibility);
#endif
#if STUDIO
    sum += studio_lighting(surface, v, stand_in, visibility);
#endif
    return sum;
}

#if STRETCHED
// A long highlight, as a row of round ones whose normals lean along it. They are spread as GGX's slopes are,
// and each is wide enough to meet the next.
fn stretched_lighting(surface: Surface, v: vec3f, albedo: vec3f, visibility: ptr<function, Visibility>) -> vec3f {
    const ROW = 12;
    let stretch = lobe_stretch(surface.material);
    let alpha = min(max(stretch.across, 1.5 * stretch.along / ROW), 1.0);
    let lean = sqrt(max(stretch.along * stretch.along - alpha * alpha, 0.0));
    let local_v = v * surface.basis;
    var sum = vec4f(0.0);
    for (var index = 0; index < ROW; index++) {
        let quantile = (2.0 * f32(index) + 1.0) / ROW - 1.0;
        let normal = normalize(vec3f(stretch.direction * (lean * quantile * inverseSqrt(1.0 - quantile * quantile)), 1.0));
        // By how much of the facet is seen, and whether its reflection clears the surface.
        let weight = max(dot(normal, local_v), 0.0) / normal.z * saturate(3.0 * reflect(-local_v, normal).z) + 1e-4;
        sum += vec4f(lobes_lighting(surface, normal, v, Lobes(vec3f(0.0), albedo, sqrt(alpha)), visibility), 1.0) * weight;
    }
    return sum.rgb / sum.a;
}
#endif

fn wide_lighting(surface: Surface, v: vec3f, visibility: ptr<function, Visibility>) -> vec3f {
    var stand_in = lobes_toward(surface, v);
    var sum = vec3f(0.0);
#if STRETCHED
    sum += stretched_lighting(surface, v, stand_in.specular_albedo, visibility);
    stand_in.specular_albedo = vec3f(0.0);
#endif
#if SECOND_LOBE
    let second = second_lobe(surface.material, seen_from(surface, v));
    sum += lobes_lighting(surface, second.normal, v, Lobes(vec3f(0.0), second.albedo, second.roughness), visibility);
#endif
    return sum + lobes_lighting(surface, vec3f(0.0, 0.0, 1.0), v, stand_in, visibility);
}
