// Starts each path of a wave from the camera, unless its pixel has had enough.
#include "camera.wgsl"
#include "path_tracing/adaptive/wanted.wgsl"
#include "path_tracing/path.wgsl"

@compute @workgroup_size(64)
fn start(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= span.length { return; }
    let pixel = pixel_of_path(id.x);
    path.index = id.x;
    path.key = pixel_rank(pixel) * wave.stride + wave.first_sample + id.x % wave.samples;
    let ndc = vec4f(((vec2f(pixel) + random_point(FOR_PIXEL)) / camera.size - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0);
    // A thin lens: all the rays of one place in the picture meet at the distance of its focus.
    let on_lens = on_disc(random_point(FOR_LENS));
    path.origin = (wave.origin_from_ndc * ndc + mat2x4f(wave.lens_shifts[0], wave.lens_shifts[1]) * on_lens).xyz;
    let step = wave.step_from_ndc * ndc + mat2x4f(wave.lens_turns[0], wave.lens_turns[1]) * on_lens;
    path.direction = normalize(step.xyz);
    const NEW = ALIVE | UNSCATTERED | SEES_BACKGROUND | FROM_CAMERA | BEFORE_OVERLAY | DIRECT;
    path.state = select(0u, NEW, wants_rays(pixel));
    path.throughput = vec3f(wave.first_throughput);
    path.pdf = DELTA_PDF;
    path.width = wave.footprint * pixel_size_at(path.origin);
    path.spread = wave.footprint * wave.pixel_angle;
    path.scattered_at = path.origin;
    path.media = wave.first_media;
    path.entry_tint = pack_rgb(vec3f(1.0));
    next_paths_store(id.x, path);
}
