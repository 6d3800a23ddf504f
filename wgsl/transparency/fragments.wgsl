// The pool of transparent fragments, and the per-pixel lists through it.
#include "color/packing.wgsl"
#include TILE_STRUCT

// A fragment is a vec4u:
//   x     its nearness, which sorts as an integer
//   y, z  its colour and alpha, as four half floats
//   w     the samples that it covers in the low 4 bits. Above them is the next fragment of the list
// Fragments are numbered from 1, so that a cleared head is an empty list.
const END = 0u;
const SAMPLE_BITS = 4u;
const SAMPLES_MASK = 15u;

// Nearness within this many float32 steps counts as equal. Coplanar triangles differ by a few steps.
const TIE_STEPS = 24u;

// The pool has several stripes, and neighbouring parts of the screen append to different ones, so that
// cores do not fight over one counter or cache line. The first slot of each is unused.
struct Stripe {
    @size(STRIPE_BYTES) count: atomic<u32>,
}

struct Counts {
    stripes: array<Stripe, STRIPES>,
    // The length of the longest list that was put off for sorting.
    deepest: atomic<u32>,
    deferred: atomic<u32>,
}

// The part of the picture whose lists are being built.

@group(0) @binding(auto) var<uniform> tile: Tile;

fn pixel_index(within: Tile, position: vec2u) -> u32 {
    let at = position - within.corner;
    return at.y * within.width + at.x;
}

// What each fragment has beside its colour, in a scene with glass. For plain opacity, all but `depth` is 0.

struct GlassFragment {
    transmittance: vec3f,
    // In pixels.
    shift: vec2f,
    blur: f32,
    // The share of `shift` that blue is shifted further, and red less.
    dispersion: f32,
    // As in the depth buffer.
    depth: f32,
}

fn pack_glass(glass: GlassFragment) -> vec4u {
    let spreads = pack2x16unorm(vec2f(glass.blur / 4096.0, 0.5 + 0.5 * glass.dispersion));
    return vec4u(pack_rgb(glass.transmittance), spreads, pack2x16float(glass.shift), bitcast<u32>(glass.depth));
}

fn unpack_glass(words: vec4u) -> GlassFragment {
    let spreads = unpack2x16unorm(words.y) * vec2f(4096.0, 2.0) - vec2f(0.0, 1.0);
    return GlassFragment(unpack_rgb(words.x), unpack2x16float(words.z), spreads.x, spreads.y, bitcast<f32>(words.w));
}
