// Traces the queue's rays further.
#include "rays/queue.wgsl"
#include "rays/traversal.wgsl"

@compute @workgroup_size(64)
fn resume(@builtin(global_invocation_id) id: vec3u) {
    let queued = queue[id.x];
    if queued.number == 0u { return; }
    let progress = advance(queued.number - 1u, queued.upper, queued.lower);
    queue[id.x] = Queued(select(queued.number, 0u, is_over(progress)), progress.upper, progress.lower);
}
