// Takes in what a path's two rays found, and counts its hit toward that kind of material.
#include "camera.wgsl"
#include "rays/list.wgsl"
#include "rays/shadow_ray.wgsl"
#include "path_tracing/light_hits.wgsl"
#include "path_tracing/surfaces.wgsl"
#include LENS_STRUCT
#if HAS_BACKDROP
#include "shading/backdrop_image.wgsl"
#endif

@group(0) @binding(auto) var<uniform> lens: Lens;
@group(0) @binding(auto) var<storage, read_write> counts: array<atomic<u32>>;

// What a shadow catcher's ray lost, and the weight of that ray.
struct Catch {
    lost: f32,
    weight: f32,
}

fn take_shadow(index: u32, passing: u32) -> Catch {
    let pending = paths[index].pending;
    let passed = unpack_rgb(passing);
    // The share that the path itself cannot find: see `through_glass` in path_tracing/shade.wgsl.
    var rival = select(pending.lobe_pdf, 0.0, has(passing, CROSSED_NON_CASTER));
    rival = select(rival, max(rival, wave.caustic_pdf), has(passing, CROSSED_GLASS));
    let share = passed * power_heuristic(pending.light_pdf, rival);
    if has(pending.state, UNSCATTERED) {
        add_part(index, MATTE, pending.matte * share);
        add_part(index, select(GLOSSY, SEEN, pending.is_mirrored != 0u), pending.glossy * share);
    } else {
        bring(index, pending.state, pending.matte_share, (pending.matte + pending.glossy) * share);
    }
    if !HAS_CATCHER { return Catch(0.0, 1.0); }
    return Catch(pending.strength * (1.0 - luminance(passed)), 1.0 + pending.excess_weight);
}

fn escape(index: u32, state: u32, direction: vec3f, pdf: f32, caught: Catch) -> vec3f {
    if !has(state, SEES_BACKGROUND) { return radiance_along(vec3f(0.0), direction, pdf, true, FAR_AWAY); }
#if HAS_BACKDROP
    if !has(state, FROM_CAMERA) {
        let radiance = backdrop_radiance(direction, paths[index].spread);
        // Its lamps are held near the brightness around them, or frosted glass would sparkle.
        let held = wave.least_scattered_alpha > 0.0 && (has(state, UNLIKELY) || !has(state, UNSCATTERED));
        return select(radiance, min(radiance, 3.0 * backdrop_radiance(direction, 0.5)), held);
    }
#endif
    add_part(index, THROUGH, paths[index].throughput);
    add_part(index, OFFERED, paths[index].throughput * caught.weight);
    add_part(index, CAUGHT, paths[index].throughput * (caught.weight * (1.0 - caught.lost)));
    return vec3f(0.0);
}

@compute @workgroup_size(64)
fn arrive(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= span.end { return; }
    let index = listed[id.x];
    var caught = Catch(0.0, 1.0);
    if span.hits > 0u { caught = take_shadow(index, rays[id.x].passing); }
    let left = 1.0 - caught.lost * caught.weight;
    let t_max = paths[index].t_max;
    if t_max == 0.0 { return; }
    let state = paths[index].state;
    let origin = paths[index].origin;
    let direction = paths[index].direction;
    let end = origin + direction * t_max;
    var surface = paths[index].surface;
    if has(state, FROM_CAMERA) && view_depth(end) > lens.far {
        surface = NOTHING;
        paths[index].surface = NOTHING;
    }
    let hits = surface != NOTHING;
    let clip = camera.clip_from_world * vec4f(end, 1.0);
    let nearness = select(0.0, nearness_of(saturate(clip.z / clip.w)), hits);
    if span.hits == 0u { paths[index].sums.nearness = nearness; }
#if HAS_OVERLAY
    pass_overlay(index, nearness, hits && surfaces[surface].blended != 0u);
#endif

    // A small bright light would be a firefly at the end of an unlikely path.
    let pdf = min(paths[index].pdf, select(DELTA_PDF, wave.caustic_pdf, has(state, UNLIKELY)));
    var radiance = vec3f(0.0);
    if !has(state, FROM_CAMERA) {
        let travelled = paths[index].travelled;
        let start = origin - direction * travelled;
        radiance = radiance_along(start, direction, pdf, false, travelled + t_max);
        // Those before `origin` were taken in on the way there.
        if HAS_GLASS || HAS_CATCHER { radiance -= radiance_along(start, direction, pdf, false, travelled); }
    }
    if !hits { radiance += escape(index, state, direction, pdf, caught); }
    bring(index, state, paths[index].matte_share, paths[index].throughput * radiance * left);
    if hits {
        if HAS_GLASS || HAS_CATCHER { paths[index].throughput *= left * exp(-paths[index].absorption * t_max); }
        paths[index].rank = atomicAdd(&counts[surfaces[surface].kind], 1u);
    }
}

#if HAS_OVERLAY
// Points, lines and wireframes, which are rasterised. Opaque surfaces have already hidden what they should.
#include "screen.wgsl"
#include "path_tracing/path.wgsl"

@group(0) @binding(auto) var overlay_color: UnfilteredTexture;
@group(0) @binding(auto) var overlay_depth: ScreenTexture;

// Lays them over the path, unless it has first met a transparent surface, of this `nearness`.
fn pass_overlay(index: u32, nearness: f32, is_blended: bool) {
    let pixel = pixel_of_path(index);
    let depths = screen_samples(overlay_depth, pixel);
    let own = max(max(nearness_of(depths.x), nearness_of(depths.y)), max(nearness_of(depths.z), nearness_of(depths.w)));
    let state = paths[index].state;
    if !has(state, BEFORE_OVERLAY) || !has(state, SEES_BACKGROUND) || (is_blended && nearness > own * 0.9999) {
        return;
    }
    let color = textureLoad(overlay_color, pixel, 0);
    bring(index, state, paths[index].matte_share, paths[index].throughput * color.rgb);
    paths[index].throughput *= 1.0 - color.a;
    paths[index].state = state & ~BEFORE_OVERLAY;
    paths[index].sums.nearness = max(paths[index].sums.nearness, own);
}
#endif
