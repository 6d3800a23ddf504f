// One vertex of each path that met this kind of material: its own light, a shadow ray, and the way on.
#include "path_tracing/next_event.wgsl"
#if TRANSMITS
#include "path_tracing/glass.wgsl"
#endif

// A path whose throughput falls below this is ended by Russian roulette, or else raised to it.
const LEAST_THROUGHPUT = 0.25;
// After a less probable choice, or a second reflection after more hits, a pixel's paths no longer agree.
const LOW_PROBABILITY = 0.24;
const SHARP_HITS = 3u;
// The angle of a scattered path's cone. It chooses the level of the textures that bounce light.
const SCATTERED_SPREAD = 0.03;

// Whether chance has had a hand in what an unscattered path sees.
var<private> chose_layer: bool;

fn add_albedos(hit: Hit, surface: Surface, bsdf: Bsdf, seen: vec3f) {
    var glossy = select(bsdf.first.albedo, vec3f(0.0), is_sharp(bsdf.first))
        + select(bsdf.second.albedo, vec3f(0.0), is_sharp(bsdf.second));
#if TRANSMITS
    glossy += select(bsdf.through, vec3f(0.0), facet_alpha(bsdf) <= SHARP_ALPHA);
#endif
    if has(UNSCATTERED) {
        add_part(MATTE_ALBEDO, seen * bsdf.matte);
        add_part(GLOSSY_ALBEDO, seen * glossy);
    }
    add_guide(hit, surface.basis[2], luminance(seen * (bsdf.matte + glossy)));
}

fn scatter(bsdf: Bsdf, is_inside: bool, u: vec2f, other: f32) -> BsdfSample {
    let choice = choose_among(bsdf.probabilities, u.x);
    let within = vec2f(choice.within, u.y);
    var scattering = sample_reflection(bsdf, choice, within);
    if !scattering.is_sharp && is_sharp(bsdf.first) && is_sharp(bsdf.second) {
        // A mirror's faint skirt has no glossy albedo to be divided by.
        scattering.weight = Reflectance(scattering.weight.diffuse + scattering.weight.specular, vec3f(0.0));
        // The pixel's other paths might have taken the mirror, even if none does.
        chose_layer |= choice.probability < 1.0;
    }
#if TRANSMITS
    if choice.number == 3u { scattering = sample_transmission(bsdf, choice, within, span.hits == 1u); }
    if is_inside { scattering = sample_exit(bsdf, u.x, vec2f(other, u.y)); }
#endif
    chose_layer |= scattering.probability < 1.0;
    return scattering;
}

fn reflect_off(hit: Hit, scattering: BsdfSample, is_inside: bool) {
    path.pdf = select(0.0, scattering.pdf, receives(hit) || scattering.is_sharp || is_inside);
    path.scattered_at = spawn_point_of(hit).position;
    path.state &= ~(SEES_BACKGROUND | THROUGH_GLASS | select(FROSTED, 0u, is_inside));
}

fn turn(hit: Hit, surface: Surface, scattering: BsdfSample, is_inside: bool) {
    var spawn = spawn_point_of(hit);
    if NORMAL_TEXTURE { spawn.normal = vec3f(0.0); }
    var l = above_facet(spawn, surface.basis * scattering.l);
#if TRANSMITS
    let outward = select(spawn.face_normal, -spawn.face_normal, scattering.goes_through);
    if scattering.goes_through || VOLUME_INSIDE { l = on_right_side(surface.basis * scattering.l, outward); }
    let is_unbent = select(is_clear_sheet(surface.material), surface.material.ior == 1.0, VOLUME_INSIDE);
    if scattering.goes_through {
        l = select(l, path.direction, is_unbent);
        pass_through(hit, surface.material);
    }
    path.cohort = select(path.cohort, scattering.cohort, VOLUME_INSIDE && !is_unbent);
#endif
    let has_strayed = span.hits > SHARP_HITS && !scattering.goes_through && !has(SEES_BACKGROUND);
    if !scattering.goes_through { reflect_off(hit, scattering, is_inside); }
    let is_crossing = scattering.goes_through || is_inside || (TRANSMITS && scattering.is_sharp);
    path.state = (path.state & ~FROM_CAMERA) + select(ONE_BOUNCE, ONE_CROSSING, is_crossing);
    // From here on it sees no glass, and so it is in none.
    if HAS_SOLIDS && path.state / ONE_CROSSING >= wave.crossings { path.media = vec4u(0u); }
    let unlikely = (scattering.probability < LOW_PROBABILITY && span.hits > 1u) || has_strayed;
    if unlikely && has(UNSCATTERED) { path.state |= UNLIKELY; }
    if has(UNSCATTERED) && !scattering.is_sharp {
        let weight = scattering.weight;
        path.state &= ~UNSCATTERED;
        path.matte_share = pack_rgb(weight.diffuse / max(weight.diffuse + weight.specular, vec3f(1e-30)));
        path.spread = max(path.spread, SCATTERED_SPREAD);
    }
    go_on(hit, l);
}

#if TRANSLUCENT
// Half of the paths go on from the far side, as from a matte surface there.
fn choose_side(hit: ptr<function, Hit>, surface: ptr<function, Surface>) {
    path.throughput *= 2.0;
    chose_layer = true;
    if random_point(FOR_EMITTER).y < 0.5 { return; }
    *surface = far_surface(*surface, (*hit).v);
    (*hit).v = (*surface).basis[2];
    (*hit).point.normal *= -1.0;
    (*hit).point.face_normal *= -1.0;
    (*hit).point.sagitta = 0.0;
    path.state &= ~(SEES_BACKGROUND | FROM_CAMERA);
}
#endif

@compute @workgroup_size(64)
fn shade(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= span.length { return; }
    var hit = hit_at(id.x);
    var surface = surface_at(hit.point, hit.sampled);
    var eta = 1.0;
    var is_inside = HAS_VOLUME && hit.point.side < 0.0;
#if TRANSMITS
    if VOLUME_INSIDE { eta = adapt_to_media(hit, &surface); }
    is_inside &= !is_opaque_patch(surface.material);
#endif
    let own = own_light(hit);
    let arriving = path.throughput;
    let roulette = random_point(FOR_ROULETTE);
    let was_unscattered = has(UNSCATTERED);
    let unfogged = select(unfogged_share(hit), 1.0, is_inside);
    if IS_FLOOR { path.throughput *= wave.floor_color; }
#if TRANSLUCENT
    if !is_inside { choose_side(&hit, &surface); }
#endif
    let least_alpha = select(wave.least_scattered_alpha, 0.0, was_unscattered);
    let bsdf = bsdf_of(surface, hit.v, least_alpha, eta, span.hits == 1u);
    if EMISSIVE || FOG {
        let fog = camera.fog_color * (1.0 - bsdf.through) * (1.0 - unfogged);
        deposit(brought(arriving * (own * unfogged + fog)), was_unscattered);
        if span.hits == 1u { add_part(EMITTED, arriving * own * unfogged); }
    }

    // The vertex after the last bounce is there only for its own light.
    let is_past_limit = bounces_made() > wave.bounces;
    if !is_inside && !is_past_limit {
        add_albedos(hit, surface, bsdf, path.throughput * unfogged);
        estimate_direct_light(hit, surface, bsdf, path.throughput * (unfogged * hit.radiance_scale), roulette.y);
    }
    let scattering = scatter(bsdf, is_inside, random_point(FOR_LOBE), roulette.y);
    let weight = scattering.weight.diffuse + scattering.weight.specular;
    path.throughput *= weight * select(unfogged, 1.0, scattering.goes_through);
    let strength = brightest_of(abs(path.throughput));
    // Light through glass is noisy enough already.
    let is_spared = was_unscattered || (scattering.goes_through && bounces_made() == 1u);
    let survival = select(saturate(strength / LEAST_THROUGHPUT), f32(strength > 0.0), is_spared);
    if !was_unscattered && !scattering.goes_through { path.state &= ~DIRECT; }
    // It may still leave the glass that it is in, since that is no bounce.
    let is_cut_short = is_past_limit && !scattering.goes_through && !is_inside;
    if roulette.x < survival && !is_cut_short {
        path.throughput /= survival;
#if TRANSMITS
        if scattering.goes_through || is_inside { frost(bsdf, scattering); }
#endif
        turn(hit, surface, scattering, is_inside);
    } else {
        path.state = (path.state & ~ALIVE) | select(0u, CUT_SHORT, is_cut_short);
    }
    note_random_choice(select(0u, RANDOM_LAYER, chose_layer && was_unscattered));
    hand_on(id.x);
}
