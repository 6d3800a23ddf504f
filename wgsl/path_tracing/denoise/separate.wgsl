// From a band of pixels' sums to one part's image, or to the guides.
#include "path_tracing/denoise/texels.wgsl"
#include "path_tracing/band.wgsl"

@group(0) @binding(auto) var part_out: texture_storage_2d<rgba32float, write>;
@group(0) @binding(auto) var guides_out: texture_storage_2d<rgba32uint, write>;
@group(0) @binding(auto) var nearness_out: texture_storage_2d<r32float, write>;

@compute @workgroup_size(64)
fn part(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&pixels) { return; }
    let paths = pixels[id.x].paths;
    var mean = pixels[id.x].parts[band.part] / paths;
    var has_say = (pixels[id.x].randomised & (1u << u32(max(band.part - MATTE_ALBEDO, 0)))) != 0u;
    if band.part < MATTE_ALBEDO {
        let albedo = pixels[id.x].parts[select(band.part + MATTE_ALBEDO, OFFERED, band.part == CAUGHT)] / paths;
        let divisor = select(divisor_of(albedo.rgb), max(albedo.rgb, vec3f(1e-20)), band.part == CAUGHT);
        // Noise that the albedo shares, as on an edge, is not the light's.
        let unsteady = albedo.w / max(luminance(albedo.rgb), 1e-9);
        // But where it is as great as the albedo, one path has brought all of the light, and that is unsure.
        let lone = select(0.0, saturate(2.0 * abs(unsteady) - 1.0), band.part != CAUGHT);
        let noise = max(abs(mean.w - unsteady * luminance(mean.rgb)), lone * luminance(mean.rgb)) / luminance(divisor);
        let no_catcher = band.part == CAUGHT && all(albedo.rgb == vec3f(0.0));
        mean = vec4f(select(mean.rgb / divisor, vec3f(1.0), no_catcher), noise);
        has_say = any(albedo.rgb > vec3f(0.0));
    }
    textureStore(part_out, pixel_in_band(id.x), vec4f(mean.rgb, select(-1.0, mean.w * mean.w, has_say)));
}

@compute @workgroup_size(64)
fn guides(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&pixels) { return; }
    let position = pixels[id.x].position;
    let weight = max(position.w, 1e-30);
    let guide = Guide(position.xyz / weight, pixels[id.x].normal / weight, (pixels[id.x].randomised & 1u) != 0u);
    textureStore(guides_out, pixel_in_band(id.x), pack_guide(guide));
    textureStore(nearness_out, pixel_in_band(id.x), vec4f(pixels[id.x].nearness));
}
