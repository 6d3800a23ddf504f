// The depths that the compute rasteriser has drawn.
#include "compute_raster/visibility_buffer.wgsl"

@group(0) @binding(auto) var<storage, read> visibility_depths: array<SampleDepths>;

fn visibility_depths_at(pixel: vec2u) -> vec4f {
    return vec4f(visibility_depths[pixel_offset(pixel)]);
}
