// Counts the rays that are still unfinished, and empties the queue.
#include "rays/queue.wgsl"

@group(0) @binding(auto) var<storage, read_write> counts: QueueCounts;

@compute @workgroup_size(64)
fn close(@builtin(local_invocation_index) first: u32) {
    let length = atomicLoad(&counts.length);
    for (var place = first; place < length; place += 64u) {
        if queue[place].number != 0u { atomicAdd(&counts.given_up, 1u); }
        queue[place].number = 0u;
    }
    storageBarrier();
    atomicStore(&counts.length, 0u);
    atomicStore(&counts.groups[0], 0u);
}
