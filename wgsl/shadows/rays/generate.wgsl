// Makes a wave's shadow rays. Each is aimed by the light, the matte lobe or the highlight, and counts for both
// lobes by the balance heuristic of multiple importance sampling (MIS, Veach 1997).
#include "lights/interface.wgsl"
#include "rays/shadow_ray.wgsl"
#include "shadows/rays/wave.wgsl"
#include LIGHT_STRUCT

@group(0) @binding(auto) var<texels, write> ray_weights: array<RayWeights>;

// The one kind of this light.
#for kind in EMITTER_KINDS
#include "lights/${kind.name}.wgsl"
@group(0) @binding(auto) var<uniform> emitter_light: ${kind.struct};
fn sample_light(position: vec3f, u: vec2f) -> vec3f { return ${kind.name}_sample(emitter_light, position, u); }
fn light_pdf(position: vec3f, l: vec3f) -> f32 { return ${kind.name}_pdf(emitter_light, position, l); }
fn arriving(position: vec3f, l: vec3f) -> Arrival { return ${kind.name}_radiance(emitter_light, position, l); }
fn light_share(at: LitPoint) -> f32 { return ${kind.name}_ray_share(emitter_light, at); }
#endfor

// Of the light, the highlight and the matte lobe.
fn probabilities(receiver: RayReceiver) -> vec3f {
    let v = to_viewer(receiver.position);
    let light = light_share(LitPoint(receiver.position, receiver.normal, v, receiver.roughness, receiver.gloss));
    // A faint highlight still shows a dark reflection, so it gets more than its share.
    let highlight = select(0.0, sqrt(receiver.gloss), !IS_AMBIENT);
    return vec3f(light, (1.0 - light) * vec2f(highlight, 1.0 - highlight));
}

fn other_side_of(r: RayReceiver) -> RayReceiver {
    // Back through its own clearance, and as far again.
    let clearance = 2e-6 * dot(abs(r.face_normal), abs(r.position)) + 0.06 * pixel_size_at(r.position);
    let position = r.position - r.face_normal * clearance;
    return RayReceiver(position, -r.normal, -r.face_normal, -r.mapped_normal, 0.0, 1.0, 0.0, true);
}

@compute @workgroup_size(64)
fn generate(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let index = 64u * group.x + lane;
    let number = group.x % emitter.rays;
    let slot = progress.first + 64u * (group.x / emitter.rays) + lane;
    let entry = listed[min(slot, progress.end - 1u)];
    var receiver = receiver_for(entry, number);
    let u = sobol_point(pixel_rank(pixel_of(entry)) * emitter.rays + number, emitter.seed);

    var l = sample_light(receiver.position, u);
    // A translucent surface takes a placed light's shadow on the side that faces it.
    let from_behind = dot(receiver.normal, sample_light(receiver.position, vec2f(0.5))) < 0.0;
    if receiver.translucent && from_behind && !IS_INFINITE { receiver = other_side_of(receiver); }
    var weight = RayWeights(pack_rgb(vec3f(1.0)), 1.0, 1.0);
    var arrival = arriving(receiver.position, l);
    if !IS_PUNCTUAL {
        let probability = probabilities(receiver);
        let basis = basis_around(receiver.mapped_normal);
        let seen = to_viewer(receiver.position) * basis;
        let v = normalize(vec3f(seen.xy, max(seen.z, 0.01)));
        let alpha = max(receiver.roughness * receiver.roughness, 2.0 * LEAST_SLOPE);
        let starts = vec3f(0.0, probability.x, probability.x + probability.y);
        let within = saturate((u.x - starts) / max(probability, vec3f(1e-9)));
        let mirrored = basis * reflect(-v, sample_visible_normal(vec2f(alpha), v, vec2f(within.y, u.y)));
        let scattered = basis_around(receiver.normal) * sample_cosine(vec2f(within.z, u.y));
        let aimed = sample_light(receiver.position, vec2f(within.x, u.y));
        l = select(select(scattered, mirrored, u.x < probability.x + probability.y), aimed, u.x < probability.x);
        arrival = arriving(receiver.position, l);

        let g = reflection_geometry(basis, l, basis * v);
        let matte = max(dot(receiver.normal, l), 0.0) / PI;
        let masking = visibility_smith_ggx(alpha, g.n_dot_l, g.n_dot_v);
        let glossy = distribution_ggx(alpha, g.n_dot_h, g.sin2_h) * masking * max(g.l.z, 0.0);
        let glossy_pdf = visible_normal_pdf(vec2f(alpha), v, g.h);
        let pdf = dot(probability, vec3f(light_pdf(receiver.position, l), glossy_pdf, matte));
        let brightest = brightest_of(arrival.radiance);
        let amounts = vec2f(matte, glossy) * (brightest / max(pdf, 1e-20));
        weight = RayWeights(pack_rgb(arrival.radiance / max(brightest, 1e-30)), amounts.x, amounts.y);
    }
    let mapped = any(receiver.mapped_normal != receiver.normal);
    let spawn = SpawnPoint(receiver.position, receiver.normal, receiver.face_normal, receiver.sagitta, mapped);
    var ray = shadow_ray(spawn, l, arrival.distance, IS_PUNCTUAL);
    if slot >= progress.end || weight.diffuse + weight.specular <= 0.0 { ray.share = 0.0; }
    cast_shadow_ray(index, ray);
    ray_weights_store(index, weight);
}
