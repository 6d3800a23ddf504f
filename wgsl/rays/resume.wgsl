// Traces a queue's rays further.
#include "rays/queue.wgsl"
#include "rays/traversal.wgsl"

@group(0) @binding(auto) var<storage, read> emptied: Queue;

@compute @workgroup_size(LANES)
fn resume(@builtin(global_invocation_id) id: vec3u) {
    let slot = id.y * GROUPS_PER_QUEUE_ROW * LANES + id.x;
    if slot >= emptied.length { return; }
    let queued = emptied.entries[slot];
    let progress = advance(queued.ray, queued.tlas_node, queued.blas_node);
    if !is_over(progress) { enqueue(Queued(queued.ray, progress.tlas_node, progress.blas_node)); }
}
