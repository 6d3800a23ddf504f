// What every kind of light offers to shading, to shadow rays and to the path tracer. The file lights/NAME.wgsl
// defines these functions, in which `light` is its record and `l` a unit direction from `position` toward it:
//   NAME_evaluate(light, at: LitPoint) -> MeanRadiance    its light on a point, with no shadows
//   NAME_sample(light, position, u: vec2f) -> vec3f       an `l`, for a point of the unit square
//   NAME_pdf(light, position, l) -> f32                   the pdf of that `l`, per solid angle
//   NAME_radiance(light, position, l) -> Arrival          what comes from `l`
//   NAME_importance(light, position, n) -> f32            a guess at how bright it makes a white matte surface
//   NAME_ray_share(light, at: LitPoint) -> f32            the share of shadow rays that `sample` should aim
// A punctual light has no extent to average over, so its `evaluate` gives an `Incidence` for the BRDF instead.
#include "material/ggx_table.wgsl"
#include "sampling.wgsl"

struct LitPoint {
    position: vec3f,
    normal: vec3f,
    // Toward the viewer.
    v: vec3f,
    // Of the highlight's GGX lobe.
    roughness: f32,
    // The highlight's share of what the surface reflects. Only `ray_share` is given it.
    gloss: f32,
}

// Over the cosine lobe about the normal, and over the highlight's lobe.
struct MeanRadiance {
    diffuse: vec3f,
    specular: vec3f,
}

struct Arrival {
    radiance: vec3f,
    // The part of that which `sample` aims at. The rest is left to the BSDF's samples.
    sampled: vec3f,
    distance: f32,
    // If the light has many lamps, about 1 over the solid angle of this one. Otherwise 0, and the pdf tells.
    smallness: f32,
}

// Where to look up blurred surroundings. A rough lobe leans from the mirror direction toward the normal
// (Lagarde and de Rousiers 2014).
fn dominant_direction(at: LitPoint) -> vec3f {
    let alpha = at.roughness * at.roughness;
    return safe_normalize(mix(at.normal, reflect(-at.v, at.normal), (1.0 - alpha) * (sqrt(1.0 - alpha) + alpha)));
}
