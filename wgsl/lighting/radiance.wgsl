// The light that a surface reflects toward `v`: the sum over every light of the scene.
#include "lighting/light_list.wgsl"
#include "lighting/terms.wgsl"
#include "lighting/visibility.wgsl"
#include "material/surface.wgsl"
#if PUNCTUAL_LIGHTS
#include "lighting/punctual.wgsl"
#endif

fn reflected_radiance(surface: Surface, v: vec3f, visibility: ptr<function, Visibility>) -> vec3f {
    var sum = one_sides_radiance(surface, v, visibility);
#if TRANSLUCENT
    sum += one_sides_radiance(far_surface(surface, v), -surface.basis[2], visibility);
#endif
    // A user's other functions, such as `lobes`, can give NaN too.
    return select(sum, zero_if_nan(sum), USERS_MODEL);
}

// This changes no number. It keeps a compiler from regrouping a sum's terms with those of the next, which would
// round otherwise in a specialised shader than in the general one.
fn ungrouped(sum: vec3f) -> vec3f {
    return max(select(sum, zero_if_nan(sum), USERS_MODEL), vec3f(-3e38));
}

fn one_sides_radiance(surface: Surface, v: vec3f, visibility: ptr<function, Visibility>) -> vec3f {
    var sum = vec3f(0.0);
#for index in AMBIENT_LIGHTS
    {
        let light = lighting.ambient[${index}];
        let share = surrounding_share(visibility, light.shadow, surface.occlusion).diffuse;
        let arriving = ambient_evaluate(light, LitPoint()).diffuse * share;
        sum += as_term(AMBIENT_TERM, ambient_reflectance(surface.material) * arriving);
    }
#endfor
#if PUNCTUAL_LIGHTS
    sum += ungrouped(punctual_lighting(surface, v, visibility));
#endif
#if WIDE_KINDS
    sum += ungrouped(wide_lighting(surface, v, visibility));
#endif
    return sum;
}

#if WIDE_KINDS
// Lights with an extent are integrated over a model's stand-in lobes. `normal` is in the tangent frame.
fn lobes_lighting(
    surface: Surface, normal: vec3f, v: vec3f, stand_in: Lobes, visibility: ptr<function, Visibility>,
) -> vec3f {
    let n = select(surface.basis * normal, surface.basis[2], !(STRETCHED || SECOND_LOBE));
    let at = LitPoint(surface.position, n, v, stand_in.roughness, 0.0);
    var sum = vec3f(0.0);
#for kind in WIDE_KINDS
    {
        var index = 0u;
        loop {
            let light = ${kind.name}_lights_at(select(index, 0u, ${kind.length} == 1u));
            let mean = ${kind.name}_evaluate(light, at);
            var share = visible_share(visibility, light.shadow);
            if ${kind.infinite} { share = surrounding_share(visibility, light.shadow, surface.occlusion); }
            // The loop runs once even if there is no such light.
            if ${kind.length} > 0u {
                let diffuse = as_term(DIFFUSE_TERM, stand_in.diffuse_albedo * mean.diffuse * share.diffuse);
                let specular = as_term(SPECULAR_TERM, stand_in.specular_albedo * mean.specular * share.specular);
                sum += ungrouped(diffuse + specular);
            }
            index++;
            if index >= ${kind.length} { break; }
        }
    }
#endfor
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
        let slope = lean * quantile * inverseSqrt(1.0 - quantile * quantile);
        let normal = normalize(vec3f(stretch.direction * slope, 1.0));
        // By how much of the facet is seen, and whether its reflection clears the surface.
        let weight = max(dot(normal, local_v), 0.0) / normal.z * saturate(3.0 * reflect(-local_v, normal).z) + 1e-4;
        let lobe = Lobes(vec3f(0.0), albedo, sqrt(alpha));
        sum += vec4f(lobes_lighting(surface, normal, v, lobe, visibility), 1.0) * weight;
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
#endif
