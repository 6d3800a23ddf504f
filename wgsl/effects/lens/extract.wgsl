// Takes a band's pixels out of the picture.
#include "effects/lens/band.wgsl"

@group(0) @binding(auto) var light: UnfilteredTexture;
@group(0) @binding(auto) var radii: UnfilteredTexture;
@group(0) @binding(auto) var own_out: texture_storage_2d<rgba16float, write>;
@group(0) @binding(auto) var behind_out: texture_storage_2d<rgba16float, write>;
@group(0) @binding(auto) var shares_out: texture_storage_2d<rgba16float, write>;

@compute @workgroup_size(8, 8)
fn extract(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(own_out)) { return; }
    var own = vec4f(0.0);
    var behind = vec4f(0.0);
    var shares = vec4f(0.0);
    let count = band.scale * band.scale;
    var tap = 0;
    loop {
        let pixel = vec2i(id.xy) * band.scale + vec2i(tap % band.scale, tap / band.scale);
        let radius = clamped_texel(radii, pixel).x;
        let is_behind = radius > band.high && band.is_first == 0u;
        let is_own = !is_behind && (radius > band.low || band.is_last != 0u);
        let weights = vec2f(vec2(is_own, is_behind)) / f32(count);
        let texel = clamped_texel(light, pixel);
        own += texel * weights.x;
        behind += texel * weights.y;
        let adjacent = weights.y * f32(radius <= band.adjacent_high);
        shares += vec4f(weights, weights.x * abs(radius) / f32(band.scale), adjacent);
        tap++;
        if tap == count { break; }
    }
    textureStore(own_out, id.xy, rounded_to_half(own));
    textureStore(behind_out, id.xy, rounded_to_half(behind));
    textureStore(shares_out, id.xy, rounded_to_half(shares));
}
