// Takes in what a path's two rays found, and counts its hit toward that kind of material.
#include "camera.wgsl"
#include "rays/list.wgsl"
#include "rays/ray.wgsl"
#include "tracing/sky.wgsl"
#include "tracing/surfaces.wgsl"
#include LENS_STRUCT
#if HAS_BACKDROP
#include "shading/backdrop_image.wgsl"
#endif
#if HAS_OVERLAY
#include "tracing/overlay.wgsl"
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
    // The share that the path itself cannot find: see `through_glass` in tracing/shade.wgsl.
    var rival = select(pending.lobe_density, 0.0, has(passing, CROSSED_NON_CASTER));
    rival = select(rival, max(rival, wave.caustic_density), has(passing, CROSSED_GLASS));
    let share = passed * share_against(pending.light_density, rival);
    if has(pending.state, UNSCATTERED) {
        add_part(index, MATTE, pending.matte * share);
        add_part(index, select(GLOSSY, SEEN, pending.is_mirrored != 0u), pending.glossy * share);
    } else {
        bring(index, pending.state, pending.matte_share, (pending.matte + pending.glossy) * share);
    }
    if !HAS_CATCHER { return Catch(0.0, 1.0); }
    return Catch(pending.strength * (1.0 - luminance(passed)), 1.0 + pending.surplus);
}

// Area lights hide nothing, so a ray takes in all that it crosses.
fn area_radiance(origin: vec3f, direction: vec3f, reach: f32, density: f32) -> vec3f {
    var sum = vec3f(0.0);
    for (var i = 0; i < AREA_LIGHTS; i++) {
        let light = lighting.area_lights[i];
        let crossing = cross_rectangle(light.position - origin, mat2x3f(light.half_width, light.half_height), direction);
        sum += light.color * select(0.0, share_against(density, crossing.density), crossing.density > 0.0 && crossing.distance < reach);
    }
    return sum;
}

fn escape(index: u32, state: u32, direction: vec3f, density: f32, caught: Catch) -> vec3f {
    if !has(state, SEES_BACKGROUND) { return sky_radiance(direction, density); }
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
    let reach = paths[index].reach;
    if reach == 0.0 { return; }
    let state = paths[index].state;
    let origin = paths[index].origin;
    let direction = paths[index].direction;
    let end = origin + direction * reach;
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
    let density = min(paths[index].density, select(CERTAIN, wave.caustic_density, has(state, UNLIKELY)));
    var radiance = vec3f(0.0);
    if AREA_LIGHTS > 0 && !has(state, FROM_CAMERA) {
        let travelled = paths[index].travelled;
        radiance = area_radiance(origin - direction * travelled, direction, travelled + reach, density);
        // Those before `origin` were taken in on the way there.
        if HAS_GLASS || HAS_CATCHER { radiance -= area_radiance(origin - direction * travelled, direction, travelled, density); }
    }
    if !hits { radiance += escape(index, state, direction, density, caught); }
    bring(index, state, paths[index].matte_share, paths[index].throughput * radiance * left);
    if hits {
        if HAS_GLASS || HAS_CATCHER { paths[index].throughput *= left * exp(-paths[index].absorption * reach); }
        paths[index].rank = atomicAdd(&counts[surfaces[surface].kind], 1u);
    }
}
