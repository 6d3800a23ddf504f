// Draws what the compute rasteriser has shaded into the hardware's canvas, for the passes that need all of it there.
#include "compute_raster/colors.wgsl"
#include "compute_raster/samples.wgsl"
#include "fullscreen.wgsl"
#include "output/picture.wgsl"

struct Output {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@fragment
#if MULTISAMPLED
fn fragment(@builtin(position) position: vec4f, @builtin(sample_index) sample: u32) -> Output {
#else
fn fragment(@builtin(position) position: vec4f) -> Output {
    let sample = 0u;
#endif
    let pixel = vec2u(position.xy);
    let which = vec4f(vec4u(sample) == vec4u(0u, 1u, 2u, 3u));
    let color = with_deferred_colors(mat4x4f(), pixel) * which;
    if color.a == 0.0 { discard; }
    let depth = dot(depths_in(pixel), which);
    return Output(opaque_output(color.rgb), nearness_of(depth));
}
