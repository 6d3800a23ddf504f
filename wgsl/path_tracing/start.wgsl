// Starts each path of a wave at the camera's near plane.
#include "camera.wgsl"
#include "path_tracing/path.wgsl"
#include LENS_STRUCT

@group(0) @binding(auto) var<uniform> lens: Lens;
@group(0) @binding(auto) var<storage, read_write> listed: array<u32>;

@compute @workgroup_size(64)
fn start(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= wave.pixels * wave.samples { return; }
    let pixel = pixel_of_path(id.x);
    let key = pixel_rank(pixel) * wave.stride + wave.first_sample + id.x / wave.pixels;
    let ndc = vec4f(((vec2f(pixel) + random_point(key, FOR_PIXEL)) / camera.size - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0);
    let origin = (lens.origin_from_ndc * ndc).xyz;
    let step = (lens.step_from_ndc * ndc).xyz;
    paths[id.x].origin = origin;
    paths[id.x].t_max = FAR_AWAY;
    paths[id.x].direction = normalize(step);
    paths[id.x].state = UNSCATTERED | SEES_BACKGROUND | FROM_CAMERA | BEFORE_OVERLAY;
    paths[id.x].throughput = vec3f(1.0);
    paths[id.x].pdf = DELTA_PDF;
    paths[id.x].surface = NOTHING;
    paths[id.x].key = key;
    // Half a pixel, since the samples are spread over the pixel as well.
    paths[id.x].width = 0.5 * pixel_size_at(origin);
    paths[id.x].spread = 0.5 * lens.spread;
    listed[id.x] = id.x;
}
