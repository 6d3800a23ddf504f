// From a band of pixels' sums to the image of one part's light over its albedo, or to the guides.
#include "path_tracing/denoise/texels.wgsl"
#include "path_tracing/band.wgsl"

@group(0) @binding(auto) var part_out: texture_storage_2d<rgba32float, write>;
@group(0) @binding(auto) var guides_out: texture_storage_2d<rgba32uint, write>;
@group(0) @binding(auto) var nearness_out: texture_storage_2d<r32float, write>;

@compute @workgroup_size(64)
fn part(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&pixels) { return; }
    let paths = pixels[id.x].paths;
    let mean = pixels[id.x].parts[band.part] / paths;
    let is_caught = band.part == CAUGHT;
    let albedo = pixels[id.x].parts[select(max(band.part - 1, 0) + MATTE_ALBEDO, OFFERED, is_caught)] / paths;
    let divisor = select(divisor_of(albedo.rgb), max(albedo.rgb, vec3f(1e-20)), is_caught);
    // Noise that the albedo shares, as on an edge, is not the light's.
    let unsteady = albedo.w / max(luminance(albedo.rgb), 1e-9);
    // But where it is as great as the albedo, one path has brought all of the light, and that is unsure.
    let lone = select(saturate(2.0 * abs(unsteady) - 1.0), 0.0, is_caught);
    let noise = max(abs(mean.w - unsteady * luminance(mean.rgb)), lone * luminance(mean.rgb)) / luminance(divisor);
    let has_say = any(albedo.rgb > vec3f(0.0));
    let light = select(mean.rgb / divisor, vec3f(1.0), is_caught && !has_say);
    textureStore(part_out, pixel_in_band(id.x), vec4f(light, select(-1.0, noise * noise, has_say)));
}

@compute @workgroup_size(64)
fn guides(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&pixels) { return; }
    let position = pixels[id.x].position;
    let weight = max(position.w, 1e-30);
    let is_layered = (pixels[id.x].randomised & RANDOM_LAYER) != 0u;
    let guide = Guide(position.xyz / weight, pixels[id.x].normal / weight, is_layered);
    textureStore(guides_out, pixel_in_band(id.x), pack_guide(guide));
    textureStore(nearness_out, pixel_in_band(id.x), vec4f(pixels[id.x].nearness));
}
