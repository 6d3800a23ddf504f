// Each pixel's radius. One on an edge has some of the nearer surface's light, so it takes that one's.
#include "effects/lens/band.wgsl"

@group(0) @binding(auto) var depth: UnfilteredTexture;
@group(0) @binding(auto) var radii_out: texture_storage_2d<r32float, write>;

@compute @workgroup_size(8, 8)
fn measure(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(depth)) { return; }
    var nearness = 0.0;
    for (var tap = 0; tap < 9; tap++) {
        let z = clamped_texel(depth, vec2i(id.xy) + vec2i(tap % 3, tap / 3) - 1).x;
        nearness = max(nearness, select(0.0, band.focus / z, z > 0.0));
    }
    textureStore(radii_out, id.xy, vec4f(clamp(band.far_blur * (1.0 - nearness), -band.widest, band.widest)));
}
