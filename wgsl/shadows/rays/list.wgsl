// Lists a layer's nearest surface in each pixel, or the samples that this leaves.
#include "shadows/rays/sheet.wgsl"

@group(0) @binding(auto) var<uniform> remainder: vec4u;
@group(0) @binding(auto) var receivers_depth: ScreenTexture;
@group(0) @binding(auto) var<storage, read_write> progress: array<atomic<u32>>;
@group(0) @binding(auto) var points_out: texture_storage_2d<rgba32uint, write>;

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
    var point = vec4u(0u);
    if MULTISAMPLED {
        let nearest = point_at(pixel, nearest_sample(pixel));
        let here = patch_at(bitcast<vec3f>(nearest.xyz), unpack_direction(nearest.w));
        for (var sample = 0; sample < 4; sample++) {
            let other = point_at(pixel, sample);
            let taken = other.w != 0u && (unlikeness(here, other) >= 1.0) == (remainder.x != 0u);
            point = select(point, other, taken && samples == 0u);
            samples |= u32(taken) << u32(sample);
        }
    } else {
        point = point_at(pixel, 0);
        samples = u32(point.w != 0u);
    }
    textureStore(points_out, pixel, point);
    if samples != 0u { listed[atomicAdd(&progress[0], 1u)] = pixel.x | (pixel.y << 14u) | (samples << 28u); }
}
