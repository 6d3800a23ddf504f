// Queues the rays that reach an instance. Many do not, and would leave gaps among those that run in step.
#include "rays/queue.wgsl"
#include "rays/traversal.wgsl"
#if LISTED_RAYS
#include "rays/list.wgsl"
#endif

@compute @workgroup_size(64)
fn begin(@builtin(global_invocation_id) id: vec3u) {
    var index = id.x;
#if LISTED_RAYS
    if id.x >= span.end { return; }
    index = listed[id.x];
#endif
    var progress = start_of(index);
    if is_settled(progress) { return; }
    find_instance(tlas_slabs(progress), &progress);
    if !is_over(progress) { enqueue(Queued(index, progress.tlas_node, 0u)); }
}
