// A sheet has at most one receiver for each pixel: the samples of one layer that lie on one surface. Its
// pixels are listed, so that no kernel spends time on empty ones.
#include "screen.wgsl"
#include "shadows/rays/receiver.wgsl"

@group(0) @binding(auto) var receivers_0: ScreenWords;
@group(0) @binding(auto) var receivers_1: ScreenWords;
@group(0) @binding(auto) var receivers_2: ScreenWords;
@group(0) @binding(auto) var receivers_3: ScreenWords;
// Each has its x and y in 14 bits, and then a bit for each of its samples.
@group(0) @binding(auto) var<storage, read_write> listed: array<u32>;

fn pixel_of(entry: u32) -> vec2u {
    return vec2u(entry, entry >> 14u) & vec2u(0x3fffu);
}

fn point_at(pixel: vec2u, sample: i32) -> vec4u {
    return textureLoad(receivers_0, pixel, sample) | (textureLoad(receivers_1, pixel, sample) << vec4u(16u));
}

// Rays take an entry's samples in turn.
fn receiver_for(entry: u32, ray: u32) -> RayReceiver {
    var samples = entry >> 28u;
    let turn = ray % max(countOneBits(samples), 1u);
    samples &= samples - u32(turn > 0u);
    samples &= samples - u32(turn > 1u);
    samples &= samples - u32(turn > 2u);
    let sample = select(0, i32(firstTrailingBit(samples)), MULTISAMPLED);
    let pixel = pixel_of(entry);
    let rest = textureLoad(receivers_2, pixel, sample) | (textureLoad(receivers_3, pixel, sample) << vec4u(16u));
    return unpack_receiver(point_at(pixel, sample), rest);
}
