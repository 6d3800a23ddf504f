// A path goes on through a shadow catcher, less the share of light that shadows take from a matte surface there.
#include "path_tracing/next_event.wgsl"

// Of the lights that have no distance: what no shadow ray is aimed at.
fn unsampled_radiance(l: vec3f) -> vec3f {
    var sum = vec3f(0.0);
#for kind in LIGHT_KINDS
    for (var i = 0u; ${kind.infinite} && i < ${kind.length}; i++) {
        let arrival = ${kind.name}_radiance(${kind.name}_lights_at(i), vec3f(0.0), l);
        sum += arrival.radiance - arrival.sampled;
    }
#endfor
    return sum;
}

@compute @workgroup_size(64)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= span.length { return; }
    let hit = hit_at(id.x);
    let surface = surface_at(hit.point, hit.sampled);
    let spawn = spawn_point_of(hit);
    var all_of_it = unshadowed();
    let whole = luminance(reflected_radiance(surface, hit.v, &all_of_it));

    // One ray is aimed at a light, or else by the cosine at the rest of the sky.
    let u = random_point(FOR_LIGHT);
    let scattered = surface.basis * sample_cosine(random_point(FOR_LOBE));
    let offset = random_point(FOR_ROULETTE).y;
    var choice = choose_light(surface, lit_points(hit, surface), EmissivePoint(), u.x, offset);
    const REST = EMISSIVE_SOURCE + 1u;
    if lighting.any_infinite != 0u { consider(&choice, REST, 0u, max(whole - choice.total, 0.2 * whole), 1u); }
    var light = sample_light(choice, spawn.position, EmissivePoint(), u.y);
    var offered = light.radiance * max(dot(surface.basis[2], light.l), 0.0) / PI;
#if PUNCTUAL_LIGHTS
    if choice.source == PUNCTUAL_SOURCE {
        let lamp = punctual_lights_at(choice.number);
        offered = light.radiance * punctual_light(surface, hit.v, lamp, lamp.kind, even_share(1.0));
    }
#endif
    if choice.source == REST {
        light.l = scattered;
        offered = unsampled_radiance(scattered) * (choice.total / choice.amount);
    }

    next_shadow_ray = shadow_ray(spawn, light.l, light.distance, true);
    let is_lit = receives(hit) && next_shadow_ray.share > 0.0;
    let strength = select(0.0, hit.sampled.material.strength * coverage(hit.sampled), is_lit);
    // The ray's light over the mean of such rays, less 1.
    let excess = select(0.0, min(luminance(offered) / whole - 1.0, BRIGHTEST), whole > 0.0);
    path.pending_catch = pack_color(vec4f(strength, excess, 0.0, 0.0)).x;
    path.pending_media = path.media;
    note_random_choice(select(0u, RANDOM_LIGHT, has(UNSCATTERED)));
    add_guide(hit, surface.basis[2], luminance(path.throughput));
    path.state += ONE_CROSSING;
    go_on(hit, path.direction);
    hand_on(id.x);
}
