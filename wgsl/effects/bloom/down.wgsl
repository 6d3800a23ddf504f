// Halves a level with the weights (1, 3, 3, 1)/8, which give each finer texel the same say.
#include "effects/bloom/level.wgsl"

@group(0) @binding(auto) var finer: UnfilteredTexture;

@compute @workgroup_size(8, 8)
fn down(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(result)) { return; }
    var sum = vec4f(0.0);
    for (var tap = 0; tap < 16; tap++) {
        let step = vec2i(tap % 4, tap / 4);
        let weights = (2.0 - abs(vec2f(step) - 1.5)) / 4.0;
        sum += texel_or_zero(finer, 2 * vec2i(id.xy) + step - 1, settings.level == 1.0) * (weights.x * weights.y);
    }
    textureStore(result, id.xy, rounded_to_half(sum));
}
