// Lays a catcher's shadows on the background, and gives the light the share of the pixel that it covers as alpha.
#include "bits.wgsl"
#include "output/veil.wgsl"

@group(0) @binding(auto) var light: UnfilteredTexture;
@group(0) @binding(auto) var through: UnfilteredTexture;
@group(0) @binding(auto) var caught: UnfilteredTexture;
@group(0) @binding(auto) var light_out: texture_storage_2d<rgba32float, write>;
@group(0) @binding(auto) var through_out: texture_storage_2d<rgba16float, write>;

@compute @workgroup_size(8, 8)
fn finish(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(light)) { return; }
    let left = select(vec3f(1.0), textureLoad(caught, id.xy, 0).rgb, HAS_CATCHER);
    let shadow = saturate(1.0 - luminance(left));
    let unveiled = shadow - without_veil(shadow, vec2f(id.xy) + 0.5);
    let clear = saturate((left + unveiled) * textureLoad(through, id.xy, 0).rgb);
    let radiance = clamp(textureLoad(light, id.xy, 0).rgb, vec3f(0.0), vec3f(BRIGHTEST));
    textureStore(through_out, id.xy, rounded_to_half(vec4f(clear, 0.0)));
    textureStore(light_out, id.xy, vec4f(radiance, 1.0 - luminance(clear)));
}
