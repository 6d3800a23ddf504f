// An unlit surface ends a path with its colour.
#include "path_tracing/hit.wgsl"

@compute @workgroup_size(64)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= span.length { return; }
    let hit = hit_at(id.x);
    let color = own_light(hit) + base_color(surface_at(hit.point, hit.sampled).material) * hit.radiance_scale;
    deposit(brought(path.throughput * mix(camera.fog_color, color, unfogged_share(hit))), has(UNSCATTERED));
    if span.hits == 1u { add_part(EMITTED, path.throughput * color * unfogged_share(hit)); }
    add_guide(hit, seen_normal(hit.point), 1.0);
    path.state = 0u;
    hand_on(id.x);
}
