// A directional, point or spot light. It is shaded as a point, and rays see it as a disc that faces them.
#include "lights/falloff.wgsl"

struct Incidence {
    l: vec3f,
    attenuation: f32,
}

// The ANY_ constants let the compiler drop what no light of the scene needs.
fn punctual_evaluate(light: PunctualLight, position: vec3f, kind: u32) -> Incidence {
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

fn has_own_specular(light: PunctualLight) -> bool {
    return ANY_OWN_SPECULAR && light.own_specular != 0u;
}

// To its centre; of unit length for a directional light, whose radius is a slope.
fn way_to(light: PunctualLight, position: vec3f) -> vec3f {
    return select(light.position - position, -light.direction, light.kind == DIRECTIONAL);
}

fn punctual_sample(light: PunctualLight, position: vec3f, u: vec2f) -> vec3f {
    let way = way_to(light, position);
    return safe_normalize(way + basis_around(safe_normalize(way)) * vec3f(light.radius * on_disc(u), 0.0));
}

fn punctual_pdf(light: PunctualLight, position: vec3f, l: vec3f) -> f32 { return DELTA_PDF; }

// It cancels the pdf, and leaves the light's colour and attenuation to `punctual_evaluate`.
fn punctual_radiance(light: PunctualLight, position: vec3f, l: vec3f) -> Arrival {
    let distance = select(length(way_to(light, position)), FAR_AWAY, light.kind == DIRECTIONAL);
    return Arrival(vec3f(DELTA_PDF), vec3f(DELTA_PDF), distance, 0.0);
}

fn punctual_importance(light: PunctualLight, position: vec3f, n: vec3f) -> f32 {
    let incidence = punctual_evaluate(light, position, light.kind);
    let cosine = dot(n, incidence.l);
    let color = brightest_of(light.color + select(vec3f(0.0), light.specular, has_own_specular(light)));
    // A highlight does not fade toward the terminator as matte light does.
    let facing = select(0.0, 0.1 + 0.9 * cosine, cosine > 0.0);
    return incidence.attenuation * (color * facing + select(0.0, brightest_of(light.ambient), ANY_OWN_AMBIENT));
}

fn punctual_ray_share(light: PunctualLight, at: LitPoint) -> f32 { return 1.0; }
