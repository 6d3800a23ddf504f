// Lists the pixels in which a run is seen: each one's x and y in 14 bits, and then a bit for each of its samples.
#include "compute_raster/list.wgsl"
#include "compute_raster/run.wgsl"
#include "compute_raster/samples.wgsl"
#include "screen.wgsl"

#if MULTISAMPLED
// A bit for each sample that any run has and the hardware has not drawn over.
@group(0) @binding(auto) var won_samples: texture_storage_2d<r32uint, write>;
#endif
#if OCCLUDERS
@group(0) @binding(auto) var hardware_depth: ScreenTexture;
#endif

fn own_samples(pixel: vec2u) -> u32 {
    var others = vec4f(0.0);
#if OCCLUDERS
    others = screen_samples(hardware_depth, pixel);
#endif
    var own = depths_in(pixel) > others;
#if MULTISAMPLED
    textureStore(won_samples, pixel, vec4u(as_bits(own)));
#endif
    if !ONLY_RUN {
        let ids = ids_in(pixel);
        let numbers = vec4u(number_in_run(ids.x), number_in_run(ids.y), number_in_run(ids.z), number_in_run(ids.w));
        own &= numbers < vec4u(run.triangles * run.instances);
    }
    return as_bits(own);
}

fn place_in_block(index: u32) -> vec2u {
    return vec2u(index & 3u, index >> 2u);
}

// Each invocation takes a block of 4×2 pixels, which are then shaded in step.
@compute @workgroup_size(32, 8)
fn find(@builtin(global_invocation_id) id: vec3u) {
    if all(id.xy == vec2u(0u)) { start_list(); }
    let corner = id.xy * vec2u(4u, 2u);
    var nibbles = 0u;
    var index = 0u;
    loop {
        let place = corner + place_in_block(index);
        if all(place < run.extent) { nibbles |= own_samples(run.corner + place) << (4u * index); }
        index++;
        if index == 8u { break; }
    }
    var seen = (nibbles | (nibbles >> 1u) | (nibbles >> 2u) | (nibbles >> 3u)) & 0x11111111u;
    if seen == 0u { return; }
    var slot = reserve(countOneBits(seen));
    loop {
        let shift = firstTrailingBit(seen);
        let pixel = run.corner + corner + place_in_block(shift >> 2u);
        filled.entries[slot] = pixel.x | (pixel.y << 14u) | ((nibbles >> shift) << 28u);
        slot++;
        seen &= seen - 1u;
        if seen == 0u { break; }
    }
}
