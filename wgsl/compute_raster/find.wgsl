// Lists the pixels in which a run is seen: each one's x and y in 14 bits, and then a bit for each of its samples.
#include "compute_raster/visibility_buffer.wgsl"
#include "compute_raster/list.wgsl"
#include "compute_raster/run.wgsl"
#include "screen.wgsl"

@group(0) @binding(auto) var<storage, read> visibility_ids: array<SampleIds>;
@group(0) @binding(auto) var<storage, read_write> visibility_depths: array<SampleDepths>;
#if OCCLUDERS
@group(0) @binding(auto) var hardware_depth: ScreenTexture;
#endif

// What the hardware has drawn over is taken out for good.
fn unhidden_depths(pixel: vec2u) -> vec4f {
    var depths = visibility_depths[pixel_offset(pixel)];
#if OCCLUDERS
    let other = screen_samples(hardware_depth, pixel);
    let hidden = select(vec4f(depths), vec4f(0.0), vec4f(depths) <= other);
    if any(hidden != vec4f(depths)) {
        depths = as_stored(hidden);
        visibility_depths[pixel_offset(pixel)] = depths;
    }
#endif
    return vec4f(depths);
}

@compute @workgroup_size(32, 8)
fn find(@builtin(global_invocation_id) id: vec3u) {
    if all(id.xy == vec2u(0u)) { start_list(); }
    if any(id.xy >= run.extent) { return; }
    let pixel = run.corner + id.xy;
    var own = unhidden_depths(pixel) > vec4f(0.0);
    if !ONLY_RUN {
        let ids = vec4u(visibility_ids[pixel_offset(pixel)]);
        let numbers = vec4u(number_in_run(ids.x), number_in_run(ids.y), number_in_run(ids.z), number_in_run(ids.w));
        own &= numbers < vec4u(run.triangles * run.instances);
    }
    let samples = dot(vec4u(own), vec4u(1u, 2u, 4u, 8u)) & ((1u << SAMPLES) - 1u);
    if samples != 0u { append(pixel.x | (pixel.y << 14u) | (samples << 28u)); }
}
