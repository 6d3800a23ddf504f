// A wave's paths: one for each of some pixels and some of their samples. rendering/path_tracing/queues.py has the
// structs that the kernels hand on.
#include "color/packing.wgsl"
#include "sampling.wgsl"
#include PATH_STRUCT
#include SPAN_STRUCT
#include WAVE_STRUCT

// The bits of a path's state. One that is not alive may still have light pending.
const ALIVE = 1u;
// No rough surface has scattered it, so that it still carries a sharp picture.
const UNSCATTERED = 2u;
// It has only gone through things, so the background is behind it.
const SEES_BACKGROUND = 4u;
// Nothing has turned or tinted it.
const FROM_CAMERA = 8u;
// It has yet to pass the points and lines in its pixel.
const BEFORE_OVERLAY = 16u;
// Few of its pixel's paths go the same way, so that it stands for many.
const UNLIKELY = 32u;
// Glass has bent it since its direction was chosen.
const THROUGH_GLASS = 64u;
// It stands for one wavelength.
const DISPERSED = 128u;
// Its `pending_glossy` is a mirror's, and so belongs to `SEEN`.
const PENDING_IS_SEEN = 256u;
// The limit on bounces has ended it.
const CUT_SHORT = 512u;
// It has been scattered at most once, so the light that it finds is direct.
const DIRECT = 1024u;
// Rough glass has scattered it first, and no shadow ray has been cast since. So it alone finds the lamps of the sky,
// which it takes blurred over its cone (Křivánek and Colbert 2008).
const FROSTED = 2048u;
// Above those, two bytes count its bounces, and its turns in glass.
const ONE_BOUNCE = 0x10000u;
const ONE_CROSSING = 0x1000000u;

const NOTHING = 0xffffffffu;

@group(0) @binding(auto) var<uniform> wave: Wave;
@group(0) @binding(auto) var<uniform> span: Span;
@group(0) @binding(auto) var<texels> paths: array<Path>;
@group(0) @binding(auto) var<texels, write> next_paths: array<Path>;

// The one that this invocation works on.
var<private> path: Path;

fn has(flags: u32) -> bool {
    return (path.state & flags) != 0u;
}

fn bounces_made() -> u32 {
    return path.state / ONE_BOUNCE % 256u;
}

// A pixel's samples follow each other, so that neighbouring lanes take much the same way.
fn pixel_of_path(index: u32) -> vec2u {
    let pixel = wave.first_pixel + index / wave.samples;
    return vec2u(pixel % wave.width, pixel / wave.width);
}

// What a point is for. Each has a sequence of its own at each vertex.
const FOR_PIXEL = 0u;
// Only the first vertex is on the lens, and it samples no light.
const FOR_LENS = 1u;
const FOR_LIGHT = 1u;
const FOR_LOBE = 2u;
const FOR_ROULETTE = 3u;
const FOR_EMITTER = 4u;
const FOR_WAVELENGTH = 5u;
const FOR_OPACITY = 6u;

// A pixel's paths are stratified against each other, and against those of its neighbours.
fn random_point_at(vertex: u32, purpose: u32) -> vec2f {
    let seed = hashed(hashed(wave.seed + vertex) + purpose);
    return sobol_point(shuffled(path.key, seed), hashed(seed + 1u));
}

fn random_point(purpose: u32) -> vec2f {
    return random_point_at(span.hits, purpose);
}

// Where its direction was chosen, before any glass or catcher that it has gone through.
fn scattered_at() -> vec3f {
    return select(path.origin, path.scattered_at, HAS_GLASS || HAS_CATCHER);
}
