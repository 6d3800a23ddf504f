// A transparent fragment's place in depth: against the opaque surfaces, and among the other fragments.
#include "raster/projection.wgsl"
#include "raster/vertex_stage.wgsl"
#include "screen.wgsl"

#if DEFERRED_SAMPLES
#include "compute_raster/samples.wgsl"
#endif
#if OCCLUDERS
@group(0) @binding(auto) var opaque_depth: ScreenTexture;

// A shader with side effects runs for hidden fragments too, so the depth test is made here.
fn unhidden_samples(clip: vec4f) -> u32 {
    var opaque = screen_samples(opaque_depth, vec2u(clip.xy));
#if DEFERRED_SAMPLES
    opaque = max(opaque, visibility_depths_at(vec2u(clip.xy)));
#endif
    // A sheet that lies on an opaque surface shows, however the depths of both were rounded, and their
    // vertices snapped. A float depth is exact to a few steps; fixed-point depth has steps of 2⁻²⁴ or more.
    let slack = clip.z * select(3e-7, 2e-6, REVERSED_DEPTH) + fwidth(clip.z) * DEPTH_SLACK_PIXELS;
    let own = at_samples(clip.z);
    return sample_bits(select((own - slack <= opaque), (own + slack >= opaque), REVERSED_DEPTH));
}
#else
fn unhidden_samples(clip: vec4f) -> u32 {
    return SAMPLES_MASK;
}
#endif

// The key that a list is sorted by: 1/w at the pixel's centre, which keeps its precision however the host
// maps depth. A parallel projection gets the w of an eye that is one view's height behind the near plane.
fn nearness(at: Interpolants, covered: u32) -> u32 {
    // Coplanar triangles tie only if snapping has not tilted them.
    let interpolated = vec2f(view_depth(at.vertex.position), at.clip.w);
    let plane = select(plane_at_pixel(at.vertex.position, floor(at.clip.xy) + 0.5), interpolated, EXACT_INTERPOLATION);
    var near = select(1.0 / (plane.x + camera.parallel_eye), plane.y, PERSPECTIVE);
    if MULTISAMPLED {
        // Beyond a fold, the planes of the front and the back have changed places. So a pixel there takes
        // its depth where it is covered.
        let weights = vec4f((vec4u(covered) >> vec4u(0u, 1u, 2u, 3u)) & vec4u(1u));
        let where_covered = dot(at_samples(near), weights) / dot(weights, vec4f(1.0));
        near = select(near, where_covered, beyond_fold(at) && covered != SAMPLES_MASK);
    }
    return bitcast<u32>(clamp(near, 1e-30, 1e30));
}
