// How the compute rasteriser's buffers hold a pixel's samples.
#include "camera.wgsl"

// WebGPU's standard sample positions, from a pixel's corner.
const SAMPLE_OFFSETS_X = select(vec4f(0.5), vec4f(0.375, 0.875, 0.125, 0.625), MULTISAMPLED);
const SAMPLE_OFFSETS_Y = select(vec4f(0.5), vec4f(0.125, 0.375, 0.625, 0.875), MULTISAMPLED);
// The same in 1/256 pixel.
const SAMPLE_STEPS_X = vec4i(SAMPLE_OFFSETS_X * 256.0);
const SAMPLE_STEPS_Y = vec4i(SAMPLE_OFFSETS_Y * 256.0);

fn pixel_offset(pixel: vec2u) -> u32 {
    return pixel.y * u32(camera.size.x) + pixel.x;
}

fn as_bits(samples: vec4<bool>) -> u32 {
    return select(u32(samples.x), dot(vec4u(samples), vec4u(1u, 2u, 4u, 8u)), MULTISAMPLED);
}

// Each sample has a depth, as the bits of a float that is greater when nearer, and 0 where nothing is drawn. If it
// is not 0, it has an id: twice a triangle's number among all runs, plus 1 if the back of that is seen.

const SAMPLES = select(1u, 4u, MULTISAMPLED);
// In a depth's last bit, and then in the id's first: the first triangle to reach the sample was later hidden.
const DISPLACED = 1u;
const DISPLACED_ID = 0x80000000u;
