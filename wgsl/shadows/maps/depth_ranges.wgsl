#include "common.wgsl"
@group(0) @binding(auto) var map: DepthArray;
@group(0) @binding(auto) var texel_sampler: DepthSampler;
@group(0) @binding(auto) var depth_ranges: texture_storage_2d_array<rg32float, write>;

@compute @workgroup_size(8, 8)
fn measure(@builtin(global_invocation_id) id: vec3u) {
    let texel = 1.0 / f32(textureDimensions(map).x);
    var farthest = vec4f(1.0);
    var nearest = vec4f(0.0);
    for (var quad = 0u; quad < 144u; quad++) {
        let corner = vec2f(16u * id.xy + 2u * vec2u(quad % 12u, quad / 12u)) - 3.0;
        let depths = textureGather(0, map, texel_sampler, corner * texel, id.z);
        farthest = min(farthest, depths);
        nearest = max(nearest, depths);
    }
    let low = min(farthest.xy, farthest.zw);
    let high = max(nearest.xy, nearest.zw);
    textureStore(depth_ranges, id.xy, id.z, vec4f(min(low.x, low.y), max(high.x, high.y), 0.0, 0.0));
}
