// Multiplies the filtered light by the albedos again. That gives two layers: the surfaces' light, and the share of the
// background that shows. Each has its variance in alpha, which is −1 if chance had no hand in what the paths met.
#include "path_tracing/band.wgsl"
#include "path_tracing/denoise/texels.wgsl"

@group(0) @binding(auto) var matte: UnfilteredTexture;
@group(0) @binding(auto) var bounced: UnfilteredTexture;
@group(0) @binding(auto) var glossy: UnfilteredTexture;
@group(0) @binding(auto) var light_out: texture_storage_2d<rgba32float, write>;
@group(0) @binding(auto) var through_out: texture_storage_2d<rgba32float, write>;

// With its noise last.
fn lit(light: vec3f, albedo: vec4f) -> vec4f {
    return vec4f(light * divisor_of(albedo.rgb), luminance(light) * albedo.w);
}

@compute @workgroup_size(64)
fn join(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&pixels) { return; }
    let pixel = pixel_in_band(id.x);
    let paths = pixels[id.x].paths;
    let on_matte = textureLoad(matte, pixel, 0).rgb + textureLoad(bounced, pixel, 0).rgb;
    let light = pixels[id.x].parts[SEEN] / paths + lit(on_matte, pixels[id.x].parts[MATTE_ALBEDO] / paths)
        + lit(textureLoad(glossy, pixel, 0).rgb, pixels[id.x].parts[GLOSSY_ALBEDO] / paths);
    let through = pixels[id.x].parts[THROUGH] / paths;
    let is_random = pixels[id.x].randomised != 0u;
    textureStore(light_out, pixel, vec4f(light.rgb, select(-1.0, light.w * light.w, is_random)));
    textureStore(through_out, pixel, vec4f(through.rgb, select(-1.0, through.w * through.w, is_random)));
}
