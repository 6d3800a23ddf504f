// Traces every ray of a wave.
#include "rays/queue.wgsl"
#include "rays/traversal.wgsl"

@group(0) @binding(auto) var<storage, read_write> counts: QueueCounts;

@compute @workgroup_size(64)
fn begin(@builtin(global_invocation_id) id: vec3u) {
    let progress = advance(id.x, 0u, 0u);
    if !is_over(progress) {
        let place = atomicAdd(&counts.length, 1u);
        queue[place] = Queued(id.x + 1u, progress.upper, progress.lower);
        if place % 64u == 0u {
            atomicAdd(&counts.groups[0], 1u);
            atomicStore(&counts.groups[1], 1u);
            atomicStore(&counts.groups[2], 1u);
        }
    }
}
