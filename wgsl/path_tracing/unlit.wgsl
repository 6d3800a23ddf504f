// An unlit surface ends a path with its colour.
#include "path_tracing/hit.wgsl"

@compute @workgroup_size(64)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    if span.first + id.x >= span.end { return; }
    let hit = hit_at(span.first + id.x);
    let color = own_light(hit) + base_color(surface_at(hit.point, hit.sampled).material);
    bring_from(hit, mix(camera.fog_color, color, unfogged_share(hit)));
    add_guide(hit, seen_normal(hit.point), 1.0);
    stop(hit);
}
