// A shader that draws one term of the light, such as the diffuse one, multiplies each part by its weight.

const AMBIENT_TERM = 0;
const DIFFUSE_TERM = 1;
const SPECULAR_TERM = 2;
const EMISSION_TERM = 3;

#if SPLITS_TERMS
@group(0) @binding(auto) var<uniform> term_weights: vec4f;

fn as_term(term: i32, light: vec3f) -> vec3f {
    return light * term_weights[term];
}
#else
fn as_term(term: i32, light: vec3f) -> vec3f {
    return light;
}
#endif
