// Finds the tiles whose noise would no longer show. Rays then go only to the others.
#include "common.wgsl"
#include "path_tracing/tally.wgsl"

@group(0) @binding(auto) var<uniform> judgement: vec4u;
@group(0) @binding(auto) var noise: UnfilteredTexture;
@group(0) @binding(auto) var finished_out: texture_storage_2d<r32uint, write>;

// As a share of the brightness. It is half a step of 8-bit sRGB at middle grey.
const UNSEEN_NOISE = 0.01;

// A tile takes in a border, so that a thin feature that it has yet to find is not lost.
@compute @workgroup_size(8, 8)
fn judge(@builtin(global_invocation_id) id: vec3u) {
    const SPAN = TILE_SIDE + 4;
    var sum = 0.0;
    for (var step = 0; step < SPAN * SPAN; step++) {
        let pixel = vec2i(id.xy) * TILE_SIDE - 2 + vec2i(step % SPAN, step / SPAN);
        sum += textureLoad(noise, clamp(pixel, vec2i(0), vec2i(textureDimensions(noise)) - 1), 0).r;
    }
    let is_finished = sum < UNSEEN_NOISE * UNSEEN_NOISE * SPAN * SPAN;
    if any(id.xy >= textureDimensions(finished_out)) { return; }
    textureStore(finished_out, id.xy, vec4u(u32(is_finished)));
    let size = min(textureDimensions(noise) - id.xy * TILE_SIDE, vec2u(TILE_SIDE));
    if is_finished { atomicAdd(&tally.finished[judgement.x], size.x * size.y); }
}
