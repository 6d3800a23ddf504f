// Traces a queue's rays further.
#include "rays/queue.wgsl"
#include "rays/traversal.wgsl"

@group(0) @binding(auto) var<storage, read> emptied: Queue;

@compute @workgroup_size(64)
fn resume(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= emptied.length { return; }
    let queued = emptied.entries[id.x];
    let progress = advance(queued.ray, queued.upper, queued.lower);
    if !is_over(progress) { enqueue(Queued(queued.ray, progress.upper, progress.lower)); }
}
