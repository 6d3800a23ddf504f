// The albedo and the normal, as Open Image Denoise takes them. What is seen sharply counts as albedo.
#include "path_tracing/band.wgsl"

@group(0) @binding(auto) var albedo_out: texture_storage_2d<rgba32float, write>;
@group(0) @binding(auto) var normal_out: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(64)
fn features(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&pixels) { return; }
    let sums = pixels[id.x];
    let seen = max(sums.parts[SEEN].rgb / sums.paths, vec3f(0.0));
    let albedo = (sums.parts[MATTE_ALBEDO].rgb + sums.parts[GLOSSY_ALBEDO].rgb) / sums.paths + seen / (1.0 + seen);
    textureStore(albedo_out, pixel_in_band(id.x), vec4f(saturate(albedo), 0.0));
    textureStore(normal_out, pixel_in_band(id.x), vec4f(sums.normal / max(sums.position.w, 1e-30), 0.0));
}
