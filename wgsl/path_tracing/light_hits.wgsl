// The light that a path finds by itself, less the share that MIS leaves to shadow rays.
#include "lighting/light_list.wgsl"
#include "path_tracing/path.wgsl"

// Of the lights that are `infinite`, or else of the others up to `t_max`: those hide nothing, so a ray takes in
// all that it crosses. With a `pdf` of 0, that is only what no shadow ray is aimed at.
fn radiance_along(origin: vec3f, direction: vec3f, pdf: f32, infinite: bool, t_max: f32) -> vec3f {
    var sum = vec3f(0.0);
#for kind in LIGHT_KINDS
    if ${kind.number} != PUNCTUAL_SOURCE && ${kind.infinite} == infinite {
        for (var i = 0u; i < ${kind.length}; i++) {
            let arrival = ${kind.name}_radiance(${kind.array}[i], origin, direction);
            let weight = power_heuristic(pdf, ${kind.name}_pdf(${kind.array}[i], origin, direction));
            let found = arrival.radiance - arrival.sampled + arrival.sampled * select(0.0, weight, pdf > 0.0);
            sum += select(vec3f(0.0), found, infinite || arrival.distance < t_max);
        }
    }
#endfor
    return sum;
}
