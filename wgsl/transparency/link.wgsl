// Chains each stored fragment onto its pixel's list.
#include "transparency/fragments.wgsl"

@group(0) @binding(auto) var<storage, read_write> fragments: array<vec4u>;
@group(0) @binding(auto) var<storage, read_write> counts: Counts;
@group(0) @binding(auto) var<storage, read_write> heads: array<atomic<u32>>;

// A fixed number of invocations share each stripe, so that no pass has to size a dispatch. Each team of
// them walks a run of its own, and so reads whole cache lines in order.
const TEAM = 8u;

@compute @workgroup_size(64)
fn link(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let stripe_length = arrayLength(&fragments) / STRIPES;
    let first = id.y * stripe_length + 1u;
    let count = min(atomicLoad(&counts.stripes[id.y].count), stripe_length - 1u);
    let run = (count / (64u * groups.x) + 1u) * TEAM;
    let start = id.x / TEAM * run;
    let end = first + min(count, start + run);
    let within = tile;  // read once, not in the loop
    for (var number = first + start + id.x % TEAM; number < end; number += TEAM) {
        let tag = fragments[number].w;
        let pixel = vec2u(extractBits(tag, SAMPLE_BITS, COORDINATE_BITS), tag >> (SAMPLE_BITS + COORDINATE_BITS));
        let next = atomicExchange(&heads[pixel_index(within, pixel)], number);
        fragments[number].w = (next << SAMPLE_BITS) | (tag & SAMPLES_MASK);
    }
}
