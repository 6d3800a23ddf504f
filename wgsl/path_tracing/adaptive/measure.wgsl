// Each pixel's squared noise, as a share of its brightness.
#include "path_tracing/band.wgsl"

@group(0) @binding(auto) var noise: texture_storage_2d<r32float, write>;

// What the denoiser leaves at most of the noise of matte light on a flat surface.
const LEFT_ON_FLAT = 0.3;

@compute @workgroup_size(64)
fn measure(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&pixels) { return; }
    let sums = pixels[id.x];
    let parts = sums.parts;
    let is_flat = length(sums.normal) > 0.9999 * sums.position.w && abs(parts[MATTE_ALBEDO].w) < 1e-3 * sums.paths;
    let matte = (parts[MATTE].w + parts[BOUNCED].w) * select(1.0, LEFT_ON_FLAT, is_flat);
    let errors = vec3f(matte, parts[GLOSSY].w, parts[SEEN].w);
    let brightness = luminance(parts[MATTE].rgb + parts[BOUNCED].rgb + parts[GLOSSY].rgb + parts[SEEN].rgb);
    // A background's own brightness is not known here.
    let clear = vec2f(parts[THROUGH].w, parts[CAUGHT].w - parts[OFFERED].w) / sums.paths;
    let squared = dot(errors, errors) / max(brightness * brightness, 1e-30) + dot(clear, clear);
    textureStore(noise, pixel_in_band(id.x), vec4f(squared));
}
