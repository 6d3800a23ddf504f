// From the world to the screen, and back from what the rasteriser made of it.
#include "camera.wgsl"

fn clip_position(world: vec3f) -> vec4f {
    let clip = camera.clip_from_world * vec4f(world, 1.0);
    // The rasteriser's own snapping, done first: gpu/quirks says where and why.
    let steps = 0.5 * SUBPIXEL_STEPS * camera.size;
    let snapped = round(clip.xy / clip.w * steps) / steps * clip.w;
    let inside = clip.w > 0.0 && clip.z >= 0.0 && clip.z <= clip.w;
    return vec4f(select(clip.xy, snapped, SNAPS_VERTICES && inside), clip.zw);
}

// An interpolated position lies in its triangle's plane, but drivers snap vertices and disagree on where in
// a pixel they interpolate. This goes on from where it is on the screen to `pixel`, by what is linear
// there, and returns the plane's view depth and 1/w.
fn plane_at_pixel(world: vec3f, pixel: vec2f) -> vec2f {
    let clip = camera.clip_from_world * vec4f(world, 1.0);
    if MARK_ENDS > 0 { return vec2f(view_depth(world), 1.0 / clip.w); }
    let here = pixel_from_clip(clip);
    let linear = vec2f(view_depth(world), 1.0) / clip.w;
    let across = dpdx(here);
    let down = dpdy(here);
    let way = pixel - here;
    let area = across.x * down.y - across.y * down.x;
    let steps = vec2f(way.x * down.y - way.y * down.x, across.x * way.y - across.y * way.x) / area;
    // Snapping can widen a sliver, or rounding blur the steps, until they say nothing.
    let taken = select(way, steps, all(abs(steps - way) < vec2f(1.0)) && abs(area) > 1e-3);
    let there = linear + dpdx(linear) * taken.x + dpdy(linear) * taken.y;
    return vec2f(there.x / there.y, there.y);
}

// Values at a pixel's four samples, from a shader that runs once per pixel. That of a mark runs for each.

// WebGPU's standard sample positions, from the pixel's centre. Without multisampling all four are there.
const SAMPLE_X = vec4f(-0.125, 0.375, -0.375, 0.125) * f32(MULTISAMPLED);
const SAMPLE_Y = vec4f(-0.375, -0.125, 0.125, 0.375) * f32(MULTISAMPLED);

fn at_samples(value: f32) -> vec4f {
    if !MULTISAMPLED || MARK_ENDS > 0 { return vec4f(value); }
    return value + dpdx(value) * SAMPLE_X + dpdy(value) * SAMPLE_Y;
}

// A pixel's centre can lie far outside a thin triangle that covers one of its samples. A value extrapolated
// to there would sparkle, so where it is over a tenth from the value at a covered sample, that one is used.
// `one` is a 1 that was interpolated alike. It shows whether the driver took its w from the centre.
fn centre_or_centroid(at_centre: vec3f, at_centroid: vec3f, one: f32) -> vec3f {
    let covered = at_centroid / one;
    let stray = at_centre - covered;
    return select(at_centre, covered, MULTISAMPLED && dot(stray, stray) > 0.01 * dot(covered, covered));
}

fn sample_bits(flags: vec4<bool>) -> u32 {
    return dot(vec4u(flags), vec4u(1u, 2u, 4u, 8u));
}
