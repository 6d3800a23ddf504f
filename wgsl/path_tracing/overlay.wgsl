// Points, lines and wireframes, which are rasterised. Opaque surfaces have already hidden what they should.
#include "camera.wgsl"
#include "path_tracing/deposit.wgsl"
#include "screen.wgsl"

@group(0) @binding(auto) var overlay_color: UnfilteredTexture;
@group(0) @binding(auto) var overlay_depth: ScreenTexture;

// Lays them over the path, unless it has first met a transparent surface, of this `nearness`. Returns the share of
// its throughput that is left.
fn pass_overlay(nearness: f32, is_blended: bool) -> f32 {
    let pixel = pixel_of_path(path.index);
    let depths = screen_samples(overlay_depth, pixel);
    let own = max(max(nearness_of(depths.x), nearness_of(depths.y)), max(nearness_of(depths.z), nearness_of(depths.w)));
    if !has(BEFORE_OVERLAY) || !has(SEES_BACKGROUND) || (is_blended && nearness > own * 0.9999) { return 1.0; }
    let color = textureLoad(overlay_color, pixel, 0);
    deposit(brought(path.throughput * color.rgb), has(UNSCATTERED));
    path.throughput *= 1.0 - color.a;
    path.state &= ~BEFORE_OVERLAY;
    path_sums[path.index].nearness = max(path_sums[path.index].nearness, own);
    return 1.0 - color.a;
}
