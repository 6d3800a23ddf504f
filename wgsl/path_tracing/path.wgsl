// A wave's paths: one for each of some pixels and some of their samples.
#include "color/packing.wgsl"
#include "sampling.wgsl"
#include "rays/span.wgsl"
#include "path_tracing/sums.wgsl"
#include WAVE_STRUCT

// No rough surface has scattered it, so that it still carries a sharp picture.
const UNSCATTERED = 1u;
// It has only gone through things, so the background is behind it.
const SEES_BACKGROUND = 2u;
// Nothing has turned or tinted it.
const FROM_CAMERA = 4u;
// It has yet to pass the points and lines in its pixel.
const BEFORE_OVERLAY = 8u;

// Few of its pixel's paths go the same way, so that it stands for many.
const UNLIKELY = 16u;
// The rest of the state counts its reflections, in steps of this.
const ONE_BOUNCE = 32u;

const NOTHING = 0xffffffffu;

// Light that counts if the path's shadow ray gets through.
struct Pending {
    matte: vec3f,
    light_pdf: f32,
    glossy: vec3f,
    lobe_pdf: f32,
    // The path's state and shares where it was found.
    state: u32,
    matte_share: u32,
    is_mirrored: u32,
    // On a shadow catcher: its strength, and the ray's light over the mean of such rays, less 1.
    strength: f32,
    excess_weight: f32,
}

// A point of an emissive surface.
struct EmissivePoint {
    position: vec3f,
    // Per area: the estimate that lobes are weighed against.
    pdf: f32,
    // Over the true pdf.
    radiance: vec3f,
    normal: u32,
}

struct Path {
    origin: vec3f,
    // 0 once it has ended. After tracing, the distance to `surface`.
    t_max: f32,
    direction: vec3f,
    state: u32,
    throughput: vec3f,
    // Of `direction`, and the distance from where that was chosen to `origin`.
    pdf: f32,
    // Of the glass that it is in.
    absorption: vec3f,
    travelled: f32,
    // What it met.
    weights: vec2f,
    surface: u32,
    triangle: u32,
    priority: u32,
    // Its place among the hits of that kind of material.
    rank: u32,
    // Its place in the sequence of well-spread points.
    key: u32,
    // Of a scattered path: the share of its light that is `MATTE`, by `pack_rgb`.
    matte_share: u32,
    // Of the cone that it stands for, at `origin`, and its growth with distance.
    width: f32,
    spread: f32,
    // Of each four paths, how many entered the glass with it; plus its place among them, from 0 to 1.
    cohort: f32,
    pending: Pending,
    emissive_point: EmissivePoint,
    sums: Sums,
}

@group(0) @binding(auto) var<storage, read_write> paths: array<Path>;
@group(0) @binding(auto) var<uniform> wave: Wave;

fn has(state: u32, flag: u32) -> bool {
    return (state & flag) != 0u;
}

fn pixel_of_path(index: u32) -> vec2u {
    let pixel = wave.first_pixel + index % wave.pixels;
    return vec2u(pixel % wave.width, pixel / wave.width);
}

// What a point is for. Each has a sequence of its own at each vertex.
const FOR_PIXEL = 0u;
const FOR_LIGHT = 1u;
const FOR_LOBE = 2u;
const FOR_ROULETTE = 3u;
const FOR_EMITTER = 4u;
const FOR_EMISSIVE_POINT = 5u;
const FOR_OPACITY = 6u;

// A pixel's paths are stratified against each other, and against those of its neighbours.
fn random_point(key: u32, purpose: u32) -> vec2f {
    let seed = hashed(hashed(wave.seed + span.hits) + purpose);
    return sobol_point(shuffled(key, seed), hashed(seed + 1u));
}

// The weight of multiple importance sampling (MIS, Veach 1997), for a direction that was found with the pdf `own`.
fn power_heuristic(own: f32, other: f32) -> f32 {
    let ratio = min(other / max(own, 1e-30), DELTA_PDF);
    return 1.0 / (1.0 + ratio * ratio);
}

fn add_part(index: u32, part: i32, amount: vec3f) {
    if any(amount != vec3f(0.0)) { paths[index].sums.parts[part] += vec4f(amount, 0.0); }
}

// For `Sums.randomised`: a choice between layers or lobes, and a shadow that one ray stood for.
const RANDOM_LAYER = vec4f(1.0);
const RANDOM_LIGHT = vec4f(0.0, 0.0, 0.0, 1.0);

fn note_random_choice(index: u32, state: u32, parts: vec4f) {
    if has(state, UNSCATTERED) { paths[index].sums.randomised += parts; }
}

// `light` is already multiplied by the throughput.
fn bring(index: u32, state: u32, matte_share: u32, light: vec3f) {
    let matte = light * unpack_rgb(matte_share);
    add_part(index, MATTE, matte);
    add_part(index, select(GLOSSY, SEEN, has(state, UNSCATTERED)), light - matte);
}
