// Lists a layer's nearest surface in each pixel, or the samples that this leaves.
#include "shadows/traced/sheet.wgsl"

@group(0) @binding(auto) var receivers_depth: ScreenTexture;
@group(0) @binding(auto) var<storage, read_write> progress: array<atomic<u32>>;
@group(0) @binding(auto) var places_out: texture_storage_2d<rgba32uint, write>;

fn nearest_sample(pixel: vec2u) -> i32 {
    let depths = screen_samples(receivers_depth, pixel);
    let upper = max(depths.z, depths.w) > max(depths.x, depths.y);
    return select(i32(depths.y > depths.x), 2 + i32(depths.w > depths.z), upper);
}

@compute @workgroup_size(8, 8)
fn list(@builtin(global_invocation_id) id: vec3u) {
    let pixel = id.xy;
    if any(pixel >= textureDimensions(receivers_0)) { return; }
    var samples = 0u;
    var place = vec4u(0u);
    if MULTISAMPLED {
        let nearest = place_at(pixel, nearest_sample(pixel));
        let here = patch_at(bitcast<vec3f>(nearest.xyz), unpack_direction(nearest.w));
        for (var sample = 0; sample < 4; sample++) {
            let other = place_at(pixel, sample);
            let taken = other.w != 0u && (unlikeness(here, other) >= 1.0) == REMAINDER;
            place = select(place, other, taken && samples == 0u);
            samples |= u32(taken) << u32(sample);
        }
    } else {
        place = place_at(pixel, 0);
        samples = u32(place.w != 0u);
    }
    textureStore(places_out, pixel, place);
    if samples != 0u { listed[atomicAdd(&progress[0], 1u)] = pixel.x | (pixel.y << 14u) | (samples << 28u); }
}
