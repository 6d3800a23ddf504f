// Takes in what a path's two rays found, and lists it with those that met the same kind of material.
#include "camera.wgsl"
#include "path_tracing/deposit.wgsl"
#include "path_tracing/light_hits.wgsl"
#include "path_tracing/lists.wgsl"
#include "path_tracing/media.wgsl"
#include "path_tracing/tally.wgsl"
#include "rays/passage.wgsl"
#include "rays/surfaces.wgsl"
#include FOUND_STRUCT
#if HAS_BACKDROP
#include "shading/backdrop_image.wgsl"
#endif
#if HAS_OVERLAY
#include "path_tracing/overlay.wgsl"
#endif

@group(0) @binding(auto) var<texels> found_hits: array<Found>;
@group(0) @binding(auto) var<storage, read_write> counts: array<atomic<u32>>;

// What a shadow catcher's ray lost, and the weight of that ray.
struct Catch {
    lost: f32,
    weight: f32,
}

fn pending_light(passage: Passage) -> Brought {
    let weights = unpack2x16unorm(path.pending_weights);
    var weight = select(weights.x, weights.y, (passage.marks & CROSSED_GLASS) != 0u);
    // The path itself cannot find what lies behind a surface that casts no shadow.
    if (passage.marks & CROSSED_NON_CASTER) != 0u { weight = 1.0; }
    return Brought(path.pending_matte * passage.share * weight, path.pending_glossy * passage.share * weight);
}

fn catch_of(passage: Passage) -> Catch {
    if !HAS_CATCHER { return Catch(0.0, 1.0); }
    let pending = unpack2x16float(path.pending_catch);
    return Catch(pending.x * saturate(1.0 - luminance(passage.share)), 1.0 + pending.y);
}

fn escape(caught: Catch) -> vec3f {
    if HAS_GLASS && has(FROSTED) && !has(SEES_BACKGROUND) { return radiance_over_cone(); }
    if !has(SEES_BACKGROUND) { return radiance_along_path(true, FAR_AWAY, vec3f(0.0)); }
#if HAS_BACKDROP
    if HAS_GLASS && !has(FROM_CAMERA) {
        let radiance = backdrop_radiance(path.direction, path.spread);
        // Its lamps are held near the brightness around them, or they would sparkle.
        let held = wave.least_scattered_alpha > 0.0 && has(UNLIKELY) && !has(FROSTED);
        return select(radiance, min(radiance, 3.0 * backdrop_radiance(path.direction, 0.5)), held);
    }
#endif
    add_part(THROUGH, path.throughput);
    if HAS_CATCHER {
        add_part(OFFERED, path.throughput * caught.weight);
        add_part(CAUGHT, path.throughput * (caught.weight * (1.0 - caught.lost)));
    }
    return vec3f(0.0);
}

// A shadow catcher's second kind is a real floor.
fn kind_met(surface: RaySurface) -> u32 {
    let is_floor = HAS_CATCHER && (surface.traits & IS_CATCHER) != 0u && wave.floor_rays != 0u && !has(SEES_BACKGROUND);
    return surface.kind + u32(is_floor);
}

@compute @workgroup_size(64)
fn arrive(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= span.length { return; }
    path = paths_at(id.x);
    var passage: Passage;
    if span.hits > 0u { passage = passage_of(id.x); }
    var light = pending_light(passage);
    let caught = catch_of(passage);
    let found = found_hits_at(id.x);
    let end = path.origin + path.direction * found.distance;
    let hits = found.surface != NOTHING && !(has(FROM_CAMERA) && view_depth(end) > wave.far);
    let surface = surfaces_at(select(0u, found.surface, hits));
    var kept = 1.0;

    let clip = camera.clip_from_world * vec4f(end, 1.0);
    let nearness = select(0.0, nearness_of(saturate(clip.z / clip.w)), hits);
    if span.hits == 0u && hits { path_sums[path.index].nearness = nearness; }
    if span.hits == 0u && any(wave.lens_turns[0] != vec4f(0.0)) { note_random_choice(RANDOM_LIGHT); }
#if HAS_OVERLAY
    if has(ALIVE) { kept = pass_overlay(nearness, hits && (surface.traits & IS_BLENDED) != 0u); }
#endif
    let left = 1.0 - caught.lost * caught.weight;
    if has(CUT_SHORT) && (path.key & (wave.stride - 1u)) == 0u {
        atomicAdd(&tally.cut_short, u32(CUT_SHORT_STEPS * saturate(luminance(path.throughput)) + 0.5));
    }
    if has(ALIVE) {
        var radiance = vec3f(0.0);
        let medium = medium_within(path.media);
        if !has(FROM_CAMERA) {
            radiance = radiance_along_path(false, found.distance, medium.absorption) * radiance_scale(medium);
        }
        if hits {
            let kind = kind_met(surface);
            add_to_list(kind, atomicAdd(&counts[kind], 1u), Listed(id.x, path.state, kept * left));
        } else {
            radiance += escape(caught);
        }
        let own = brought(path.throughput * radiance * left);
        // Each deposit takes long, so the two are one if they are for the same part.
        let is_alike = has(UNSCATTERED) == has(PENDING_IS_SEEN);
        light = Brought(light.matte + own.matte, light.rest + own.rest * f32(is_alike));
        add_part(select(GLOSSY, SEEN, has(UNSCATTERED)), own.rest * f32(!is_alike));
        if HAS_BLENDED && has(UNSCATTERED) && found.randomised <= found.distance && found.randomised < FAR_AWAY {
            note_random_choice(RANDOM_LAYER);
        }
    }
    deposit(light, has(PENDING_IS_SEEN));
}
