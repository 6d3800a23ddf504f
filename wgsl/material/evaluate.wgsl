// Evaluates a material's BRDF over pairs of directions.
#include "material/model.wgsl"

@group(0) @binding(auto) var<uniform> evaluated: Material;
// l, then v, for each pair.
@group(0) @binding(auto) var<storage, read> directions: array<vec4f>;
@group(0) @binding(auto) var<storage, read_write> results: array<vec4f>;

@compute @workgroup_size(64)
fn evaluate(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&results) { return; }
    let l = directions[2u * id.x].xyz;
    let v = directions[2u * id.x + 1u].xyz;
    let f = brdf(evaluated, reflection_geometry(IDENTITY, l, v));
    results[id.x] = vec4f(select(vec3f(0.0), f.diffuse + f.specular, l.z > 0.0 && v.z > 0.0), 0.0);
}
