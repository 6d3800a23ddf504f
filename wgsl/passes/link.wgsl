// Chains each stored fragment onto its pixel's list.
#include "transparency/fragments.wgsl"
#include "transparency/tile.wgsl"

@group(2) @binding(1) var<storage, read_write> fragments: array<vec4u>;
@group(2) @binding(2) var<storage, read_write> counts: Counts;
@group(2) @binding(3) var<storage, read_write> heads: array<atomic<u32>>;

// A fixed number of invocations share each stripe in runs, so that no pass has to size a dispatch.
@compute @workgroup_size(64)
fn link(
    @builtin(workgroup_id) group: vec3u,
    @builtin(num_workgroups) groups: vec3u,
    @builtin(local_invocation_index) lane: u32,
) {
    let stripe_length = arrayLength(&fragments) / STRIPES;
    let first = group.y * stripe_length + 1u;
    let count = min(atomicLoad(&counts.stripes[group.y].count), stripe_length - 1u);
    let run = (count / (64u * groups.x) + 1u) * 64u;
    let end = first + min(count, (group.x + 1u) * run);
    let within = tile;  // read once, not in the loop
    for (var number = first + group.x * run + lane; number < end; number += 64u) {
        let tag = fragments[number].w;
        let pixel = vec2u(extractBits(tag, SAMPLE_BITS, COORDINATE_BITS), tag >> (SAMPLE_BITS + COORDINATE_BITS));
        let next = atomicExchange(&heads[pixel_index(within, pixel)], number);
        fragments[number].w = next << SAMPLE_BITS | (tag & SAMPLES_MASK);
    }
}
