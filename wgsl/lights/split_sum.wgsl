// Where to look up blurred surroundings.
#include "common.wgsl"

// A rough lobe leans from the mirror direction toward the normal (Lagarde and de Rousiers 2014).
fn dominant_direction(n: vec3f, v: vec3f, roughness: f32) -> vec3f {
    let alpha = roughness * roughness;
    return safe_normalize(mix(n, reflect(-v, n), (1.0 - alpha) * (sqrt(1.0 - alpha) + alpha)));
}
