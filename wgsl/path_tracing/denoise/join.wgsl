// Puts the parts together again: the surfaces' light, with the share of the pixel that they cover as alpha.
#include "bits.wgsl"
#include "output/veil.wgsl"
#include "path_tracing/denoise/texels.wgsl"

#for part in PART_NAMES
@group(0) @binding(auto) var ${part}: UnfilteredTexture;
#endfor
@group(0) @binding(auto) var light_out: texture_storage_2d<rgba32float, write>;
@group(0) @binding(auto) var through_out: texture_storage_2d<rgba16float, write>;

@compute @workgroup_size(8, 8)
fn join(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(seen)) { return; }
    var light = textureLoad(seen, id.xy, 0).rgb;
    light += textureLoad(matte, id.xy, 0).rgb * divisor_of(textureLoad(matte_albedo, id.xy, 0).rgb);
    light += textureLoad(glossy, id.xy, 0).rgb * divisor_of(textureLoad(glossy_albedo, id.xy, 0).rgb);
    let shadow = saturate(1.0 - luminance(textureLoad(caught, id.xy, 0).rgb));
    let unveiled = shadow - without_veil(shadow, vec2f(id.xy) + 0.5);
    let clear = saturate((textureLoad(caught, id.xy, 0).rgb + unveiled) * textureLoad(through, id.xy, 0).rgb);
    let covered = 1.0 - luminance(clear);
    textureStore(through_out, id.xy, rounded_to_half(vec4f(clear, 0.0)));
    textureStore(light_out, id.xy, vec4f(clamp(light, vec3f(0.0), vec3f(BRIGHTEST)), covered));
}
