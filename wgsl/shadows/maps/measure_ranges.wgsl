// Finds the range of a shadow map's depths in each cell, with its margin.
#include "common.wgsl"
#include "shadows/maps/ranges.wgsl"

@group(0) @binding(auto) var map: UnfilteredTexture;
@group(0) @binding(auto) var texel_sampler: DepthSampler;
@group(0) @binding(auto) var ranges: texture_storage_2d<rg32uint, write>;

const QUADS = u32(RANGE_CELL / 2 + RANGE_MARGIN);

@compute @workgroup_size(8, 8)
fn measure(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(ranges)) { return; }
    let texel = 1.0 / f32(textureDimensions(map).x);
    let first = vec2f(id.xy * RANGE_CELL) + f32(1 - RANGE_MARGIN);
    var farthest = vec4f(1.0);
    var nearest = vec4f(0.0);
    for (var quad = 0u; quad < QUADS * QUADS; quad++) {
        let corner = first + 2.0 * vec2f(vec2u(quad % QUADS, quad / QUADS));
        let depths = textureGather(0, map, texel_sampler, corner * texel);
        farthest = min(farthest, depths);
        nearest = max(nearest, depths);
    }
    let low = min(farthest.xy, farthest.zw);
    let high = max(nearest.xy, nearest.zw);
    textureStore(ranges, id.xy, vec4u(pack_range(DepthRange(min(low.x, low.y), max(high.x, high.y))), 0u, 0u));
}
