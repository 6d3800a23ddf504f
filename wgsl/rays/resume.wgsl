// Traces a queue's rays further.
#include "rays/queue.wgsl"
#include "rays/traversal.wgsl"

@group(0) @binding(auto) var<storage, read> emptied: Queue;

@compute @workgroup_size(LANES)
fn resume(@builtin(global_invocation_id) id: vec3u) {
    let place = id.y * GROUPS_PER_QUEUE_ROW * LANES + id.x;
    if place >= emptied.length { return; }
    let queued = emptied.entries[place];
    let progress = advance(queued.ray, queued.upper, queued.lower);
    if !is_over(progress) { enqueue(Queued(queued.ray, progress.upper, progress.lower)); }
}
