// Chains each stored fragment onto its pixel's list.
#include "transparency/fragments.wgsl"

@group(2) @binding(1) var<storage, read_write> fragments: array<vec4u>;
@group(2) @binding(2) var<storage, read_write> counts: Counts;
@group(2) @binding(3) var<storage, read_write> heads: array<atomic<u32>>;

// A fixed number of invocations share the pool in runs, so that no pass has to size a dispatch.
@compute @workgroup_size(64)
fn link(
    @builtin(workgroup_id) group: vec3u,
    @builtin(num_workgroups) groups: vec3u,
    @builtin(local_invocation_index) lane: u32,
) {
    let end = min(atomicLoad(&counts.fragments), arrayLength(&fragments) - 1u) + 1u;
    let run = (end / (64u * groups.x) + 1u) * 64u;
    let stop = min(end, (group.x + 1u) * run + 1u);
    for (var number = group.x * run + lane + 1u; number < stop; number += 64u) {
        let tag = fragments[number].w;
        let next = atomicExchange(&heads[tag >> SAMPLE_BITS], number);
        fragments[number].w = next << SAMPLE_BITS | (tag & SAMPLES_MASK);
    }
}
