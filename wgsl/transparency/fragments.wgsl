// The pool of transparent fragments, and the per-pixel lists through it.
#include "color/packing.wgsl"

// A fragment is a vec4u:
//   x     its nearness, which sorts as an integer
//   y, z  its colour and alpha, as four half floats
//   w     the samples that it covers in the low 4 bits. Above them is its pixel's x and y, and after linking
//         the next fragment of the list
// Fragments are numbered from 1, so that a cleared head is an empty list.
const END = 0u;
const SAMPLE_BITS = 4u;
const SAMPLES_MASK = 15u;

// Nearness within this many float32 steps counts as equal. Coplanar triangles differ by a few steps.
const TIE_STEPS = 24u;

const COORDINATE_BITS = 14u;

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
