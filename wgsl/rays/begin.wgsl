// Queues the rays that reach an instance. Many do not, and would leave gaps among those that run in step.
#include "rays/queue.wgsl"
#include "rays/traversal.wgsl"

@compute @workgroup_size(64)
fn begin(@builtin(global_invocation_id) id: vec3u) {
    let ray = rays[id.x];
    var progress = Progress(0u, 0u, vec3f(1.0), 0u);
    if ray.passing == 0u { return; }
    find_instance(upper_slabs(ray), ray.reach, &progress);
    if !is_over(progress) { enqueue(Queued(id.x, progress.upper, 0u)); }
}
