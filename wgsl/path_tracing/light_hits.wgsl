// The light that a path finds by itself, less the share that MIS leaves to shadow rays.
#include "lighting/light_list.wgsl"
#include "path_tracing/mis.wgsl"

// Of the lights that are `infinite`, or else of the others up to `t_max`: those hide nothing, so a ray takes in
// all that it crosses. With a `pdf` of 0, that is only what no shadow ray is aimed at.
fn radiance_along_path(infinite: bool, t_max: f32, absorption: vec3f) -> vec3f {
    var sum = vec3f(0.0);
#for kind in LIGHT_KINDS
    if ${kind.number} != PUNCTUAL_SOURCE && ${kind.infinite} == infinite {
        // Loops here test at their end: lavapipe runs a body once more when the test comes first.
        var i = 0u;
        loop {
            let light = ${kind.name}_lights_at(select(i, 0u, ${kind.length} == 1u));
            let arrival = ${kind.name}_radiance(light, path.origin, path.direction);
            var straight = path.direction;
            if !infinite && (HAS_GLASS || HAS_CATCHER) {
                straight = safe_normalize(path.origin - scattered_at() + path.direction * arrival.distance);
            }
            let pdf = ${kind.name}_pdf(light, scattered_at(), straight);
            let weight = path_weight(light_pdf(pdf, arrival.smallness));
            var found = arrival.radiance - arrival.sampled * (1.0 - weight);
            if !infinite && HAS_SOLIDS { found *= exp(-absorption * max(arrival.distance, 0.0)); }
            if i < ${kind.length} && (infinite || arrival.distance < t_max) { sum += found; }
            i++;
            if i >= ${kind.length} { break; }
        }
    }
#endfor
    return sum;
}

// Of the lights that have no distance, as a highlight sees them that is as wide as the path's cone.
fn radiance_over_cone() -> vec3f {
    let lobe = LitPoint(path.origin, path.direction, path.direction, sqrt(saturate(0.5 * path.spread)), 1.0);
    var sum = vec3f(0.0);
#for kind in INFINITE_KINDS
    {
        var i = 0u;
        loop {
            let mean = ${kind.name}_evaluate(${kind.name}_lights_at(select(i, 0u, ${kind.length} == 1u)), lobe);
            if i < ${kind.length} { sum += mean.specular; }
            i++;
            if i >= ${kind.length} { break; }
        }
    }
#endfor
    return sum;
}
