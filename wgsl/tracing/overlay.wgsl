// Points, lines and wireframes, which are rasterised. Opaque surfaces have already hidden what they should.
#include "screen.wgsl"
#include "tracing/path.wgsl"

@group(0) @binding(auto) var overlay_color: UnfilteredTexture;
@group(0) @binding(auto) var overlay_depth: ScreenTexture;

// Lays them over the path, unless it has first met a transparent surface, of this `nearness`.
fn pass_overlay(index: u32, nearness: f32, is_blended: bool) {
    let pixel = pixel_of_path(index);
    let depths = screen_samples(overlay_depth, pixel);
    let own = max(max(nearness_of(depths.x), nearness_of(depths.y)), max(nearness_of(depths.z), nearness_of(depths.w)));
    let state = paths[index].state;
    if !has(state, BEFORE_OVERLAY) || !has(state, SEES_BACKGROUND) || (is_blended && nearness > own * 0.9999) { return; }
    let color = textureLoad(overlay_color, pixel, 0);
    bring(index, state, paths[index].matte_share, paths[index].throughput * color.rgb);
    paths[index].throughput *= 1.0 - color.a;
    paths[index].state = state & ~BEFORE_OVERLAY;
    paths[index].sums.nearness = max(paths[index].sums.nearness, own);
}
