// The sums of one band of the film's pixels.
#include "common.wgsl"
#include "path_tracing/sums.wgsl"
#include BAND_STRUCT

@group(0) @binding(auto) var<uniform> band: Band;
@group(0) @binding(auto) var<storage, read> pixels: array<Sums>;

fn pixel_in_band(index: u32) -> vec2u {
    return vec2u((band.first_pixel + index) % band.width, (band.first_pixel + index) / band.width);
}
