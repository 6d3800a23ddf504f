// A path goes on through a shadow catcher, less the share of light that shadows take from a matte surface there.
#include "path_tracing/light_hits.wgsl"
#include "path_tracing/next_event.wgsl"

@compute @workgroup_size(64)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    if span.first + id.x >= span.end { return; }
    let hit = hit_at(span.first + id.x);
    let surface = surface_at(hit.point, hit.sampled);
    let spawn = spawn_point_of(hit);
    var all_of_it = unshadowed();
    let whole = luminance(reflected_radiance(surface, hit.v, &all_of_it));

    // One ray is aimed at a light, or else by the cosine at the rest of the sky.
    let u = random_point(hit.key, FOR_LIGHT);
    let scattered = surface.basis * sample_cosine(random_point(hit.key, FOR_LOBE));
    let offset = random_point(hit.key, FOR_ROULETTE).y;
    var choice = choose_light(surface, lit_points(hit, surface), EmissivePoint(), u.x, offset);
    const REST = EMISSIVE_SOURCE + 1u;
    if lighting.any_infinite != 0u { consider(&choice, REST, 0u, max(whole - choice.total, 0.2 * whole), 1u); }
    var light = sample_light(choice, spawn.position, EmissivePoint(), u.y);
    var offered = light.radiance * max(dot(surface.basis[2], light.l), 0.0) / PI;
#if PUNCTUAL_LIGHTS
    if choice.source == PUNCTUAL_SOURCE {
        offered = light.radiance
            * punctual_light(surface, hit.v, lights[choice.number], lights[choice.number].kind, even_share(1.0));
    }
#endif
    if choice.source == REST {
        light.l = scattered;
        offered = radiance_along(vec3f(0.0), scattered, 0.0, true, FAR_AWAY) * (choice.total / choice.amount);
    }

    stop(hit);
    rays[hit.slot] = shadow_ray(spawn, light.l, light.distance, true);
    var pending: Pending;
    let is_lit = hit.receives && rays[hit.slot].passing != 0u;
    pending.strength = select(0.0, hit.sampled.material.strength * coverage(hit.sampled), is_lit);
    pending.excess_weight = select(0.0, luminance(offered) / whole - 1.0, whole > 0.0);
    paths[hit.index].pending = pending;
    note_random_choice(hit.index, hit.state, RANDOM_LIGHT);
    add_guide(hit, surface.basis[2], luminance(hit.throughput));
    paths[hit.index].travelled = hit.distance;
    go_on(hit, -hit.v, hit.state, hit.throughput);
}
