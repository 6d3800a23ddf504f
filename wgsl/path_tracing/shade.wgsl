// One vertex of each path that met this kind of material: its own light, a shadow ray, and the way on.
#include "path_tracing/next_event.wgsl"

// A path whose throughput falls below this is ended by Russian roulette, or else raised to it.
const LEAST_THROUGHPUT = 0.25;
// After a less probable choice, or more mirrors and glass, a pixel's paths no longer agree on what they see.
const LOW_PROBABILITY = 0.24;
const SHARP_HITS = 3u;
// The angle of a scattered path's cone. It chooses the level of the textures that bounce light.
const SCATTERED_SPREAD = 0.03;

fn add_albedos(hit: Hit, surface: Surface, bsdf: Bsdf, seen: vec3f) {
    var glossy = select(bsdf.first.albedo, vec3f(0.0), is_sharp(bsdf.first))
        + select(bsdf.second.albedo, vec3f(0.0), is_sharp(bsdf.second));
#if TRANSMITS
    glossy += select(bsdf.through, vec3f(0.0), facet_alpha(bsdf.material) <= SHARP_ALPHA);
#endif
    if has(hit.state, UNSCATTERED) {
        add_part(hit.index, MATTE_ALBEDO, seen * bsdf.matte);
        add_part(hit.index, GLOSSY_ALBEDO, seen * glossy);
    }
    add_guide(hit, surface.basis[2], luminance(seen * (bsdf.matte + glossy)));
}

fn scatter(hit: Hit, bsdf: Bsdf, is_inside: bool, u: vec2f, other: f32) -> BsdfSample {
    let choice = choose_lobe(bsdf.probabilities, u.x);
    let within = vec2f(choice.within, u.y);
    var scattering = sample_reflection(bsdf, choice, within);
    if !scattering.is_sharp && is_sharp(bsdf.first) && is_sharp(bsdf.second) {
        // A mirror's faint skirt has no glossy albedo to be divided by.
        scattering.weight = Reflectance(scattering.weight.diffuse + scattering.weight.specular, vec3f(0.0));
        // The pixel's other paths might have taken the mirror, even if none does.
        if choice.probability < 1.0 { note_random_choice(hit.index, hit.state, RANDOM_LAYER); }
    }
#if TRANSMITS
    if choice.lobe == 3u { scattering = sample_transmission(bsdf, choice, within, span.hits == 1u); }
    if is_inside { scattering = sample_exit(bsdf, paths[hit.index].cohort, u.x, vec2f(other, u.y)); }
#endif
    return scattering;
}

// Shadow rays take a small light straight through glass, and so a scattered path must leave them that share.
fn through_glass(hit: Hit, pdf: f32) -> f32 {
    return select(pdf, min(pdf, wave.caustic_pdf), !has(hit.state, UNSCATTERED));
}

fn turn(hit: Hit, surface: Surface, scattering: BsdfSample, is_inside: bool, throughput: vec3f) {
    let index = hit.index;
    var l = surface.basis * scattering.l;
    var spawn = spawn_point_of(hit);
    if scattering.goes_through { spawn = SpawnPoint(spawn.position, -spawn.normal, -spawn.face_normal, 0.0, false); }
    if NORMAL_TEXTURE { spawn.normal = vec3f(0.0); }
    l = above_facet(spawn, l);
    var pdf = select(0.0, scattering.pdf, hit.receives || scattering.is_sharp);
    var travelled = 0.0;
#if TRANSMITS
    if scattering.goes_through || is_inside { pdf = through_glass(hit, DELTA_PDF); }
    if scattering.goes_through && is_clear_sheet(surface.material) {
        l = -hit.v;
        pdf = paths[index].pdf;
        travelled = hit.distance;
    }
    if VOLUME_INSIDE { paths[index].cohort = scattering.cohort; }
    if VOLUME_INSIDE && scattering.goes_through {
        paths[index].absorption = select(surface.material.absorption, vec3f(0.0), is_inside);
    }
#endif
    var state = hit.state & ~FROM_CAMERA;
    if !scattering.goes_through { state = (state & ~SEES_BACKGROUND) + select(ONE_BOUNCE, 0u, is_inside); }
    if scattering.probability < 1.0 { note_random_choice(index, state, RANDOM_LAYER); }
    let unlikely = (scattering.probability < LOW_PROBABILITY && span.hits > 1u) || span.hits > SHARP_HITS;
    if unlikely && has(state, UNSCATTERED) { state |= UNLIKELY; }
    if has(state, UNSCATTERED) && !scattering.is_sharp {
        state &= ~UNSCATTERED;
        let weight = scattering.weight;
        paths[index].matte_share = pack_rgb(weight.diffuse / max(weight.diffuse + weight.specular, vec3f(1e-30)));
        paths[index].spread = max(paths[index].spread, SCATTERED_SPREAD);
    }
    paths[index].pdf = pdf;
    paths[index].travelled = travelled;
    go_on(hit, normalize(l), state, throughput);
}

#if TRANSLUCENT
// Half of the paths go on from the far side, as from a matte surface there.
fn choose_side(hit: ptr<function, Hit>, surface: ptr<function, Surface>) {
    (*hit).throughput *= 2.0;
    note_random_choice((*hit).index, (*hit).state, RANDOM_LAYER);
    if random_point((*hit).key, FOR_EMITTER).y < 0.5 { return; }
    *surface = far_surface(*surface, (*hit).v);
    (*hit).v = (*surface).basis[2];
    (*hit).point.normal *= -1.0;
    (*hit).point.face_normal *= -1.0;
    (*hit).point.sagitta = 0.0;
    (*hit).state &= ~(SEES_BACKGROUND | FROM_CAMERA);
}
#endif

@compute @workgroup_size(64)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    if span.first + id.x >= span.end { return; }
    var hit = hit_at(span.first + id.x);
    var surface = surface_at(hit.point, hit.sampled);
    let own = own_light(hit) * hit.throughput;
    let roulette = random_point(hit.key, FOR_ROULETTE);
    let is_inside = HAS_VOLUME && hit.point.side < 0.0;
    let unfogged = select(unfogged_share(hit), 1.0, is_inside);
#if TRANSLUCENT
    if !is_inside { choose_side(&hit, &surface); }
#endif
    let least_alpha = select(wave.least_scattered_alpha, 0.0, has(hit.state, UNSCATTERED));
    let bsdf = bsdf_of(surface, hit.v, least_alpha, span.hits == 1u);
    let fog = camera.fog_color * (1.0 - bsdf.through) * (1.0 - unfogged) * paths[hit.index].throughput;
    bring(hit.index, hit.state, paths[hit.index].matte_share, own * unfogged + fog);
    stop(hit);
    // The vertex after the last bounce is there only for its own light.
    if hit.state / ONE_BOUNCE > wave.bounces { return; }

    if !is_inside {
        add_albedos(hit, surface, bsdf, hit.throughput * unfogged);
        estimate_direct_light(hit, surface, bsdf, hit.throughput * unfogged, roulette.y);
    }
    let scattering = scatter(hit, bsdf, is_inside, random_point(hit.key, FOR_LOBE), roulette.y);
    let weight = scattering.weight.diffuse + scattering.weight.specular;
    let throughput = hit.throughput * weight * select(unfogged, 1.0, scattering.goes_through);
    let strength = brightest_of(abs(throughput));
    let survival = select(saturate(strength / LEAST_THROUGHPUT), f32(strength > 0.0), has(hit.state, UNSCATTERED));
    if roulette.x < survival { turn(hit, surface, scattering, is_inside, throughput / survival); }
}
