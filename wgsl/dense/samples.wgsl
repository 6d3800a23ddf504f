// The depths that the compute rasteriser has drawn.
#include "dense/sample_types.wgsl"

@group(0) @binding(auto) var<storage, read> dense_depths: array<DenseDepths>;

fn dense_depths_at(pixel: vec2u) -> vec4f {
    return vec4f(dense_depths[dense_place(pixel)]);
}
