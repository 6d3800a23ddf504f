// Next-event estimation: the light that one shadow ray from a hit stands for.
#include "path_tracing/hit.wgsl"
#include "path_tracing/light_sampler.wgsl"
#include "path_tracing/bsdf.wgsl"

// Flat and Gouraud shading choose the points only for what the camera sees directly.
fn lit_points(hit: Hit, surface: Surface) -> LitPoints {
    var lit: LitPoints;
    let direct = has(SEES_BACKGROUND);
    lit.weights = select(vec3f(1.0, 0.0, 0.0), hit.weights, LIT_POINTS > 1);
#for corner in LIT_POINTS
    lit.surfaces[${corner}] = surface;
    if LIT_POINTS > 1 && direct {
        var point = point_at_vertex(hit.corners[${corner}], hit.point.material, hit.point.side);
        if VERTEX_VALUES || FACE_VALUES { point.color = hit.point.color; }
        point.tangent = hit.point.tangent;
        point.scale = hit.point.scale;
        lit.surfaces[${corner}] = surface_at(point, hit.sampled);
    }
#endfor
    if FLAT && direct { lit.surfaces[0].position = hit.centroid; }
    return lit;
}

#if PUNCTUAL_LIGHTS
// With the rasteriser's formula, at the light's centre. Adds what needs no shadow ray to `unshadowed`.
fn from_punctual(
    hit: Hit, bsdf: Bsdf, lit: LitPoints, light: PunctualLight, least_alpha: f32, unshadowed: ptr<function, vec3f>,
) -> Reflectance {
    var sum: Reflectance;
#for corner in LIT_POINTS
    {
        var surface = lit.surfaces[${corner}];
        surface.occlusion = 1.0;
        let incidence = punctual_evaluate(light, surface.position, light.kind);
        let v = select(hit.v, to_viewer(surface.position), (FLAT || LIT_POINTS > 1) && has(FROM_CAMERA));
        var there = bsdf;
        there.material = surface.material;
        there.v = v * surface.basis;
        let l = incidence.l * surface.basis;
        let weight = lit.weights[${corner}];
        let irradiance = vec3f(weight * PI * max(l.z, 0.0) * incidence.attenuation);
        let parts = under_light(reflectance(there, l, least_alpha), light, irradiance);
        sum = Reflectance(sum.diffuse + parts.diffuse, sum.specular + parts.specular);
        if ANY_OWN_AMBIENT { *unshadowed += own_ambient(surface, light, incidence) * weight; }
#if TRANSMITS
        // For a scattered path, shadow rays have taken this light straight through.
        let shows = has(UNSCATTERED) && !VOLUME_INSIDE && !is_clear_sheet(bsdf.material);
        *unshadowed += select(vec3f(0.0), from_behind(surface, v, light, incidence) * weight, shows);
#endif
    }
#endfor
    return sum;
}
#endif

// Its light counts if `next_shadow_ray` gets through.
fn leave_pending(bsdf: Bsdf, light: Reflectance, weights: vec2f) {
    var pending = brought(light.diffuse + light.specular);
    if has(UNSCATTERED) { pending = Brought(light.diffuse, light.specular); }
    path.pending_matte = pending.matte;
    path.pending_glossy = pending.rest;
    path.pending_weights = pack2x16unorm(weights);
    path.pending_media = path.media;
    if has(UNSCATTERED) && is_sharp(bsdf.first) && is_sharp(bsdf.second) { path.state |= PENDING_IS_SEEN; }
}

// `seen` is the path's throughput less any fog.
fn estimate_direct_light(hit: Hit, surface: Surface, bsdf: Bsdf, seen: vec3f, offset: f32) {
    let u = random_point(FOR_LIGHT);
    let lit = lit_points(hit, surface);
    let spawn = spawn_point_of(hit);
    var emitter: EmissivePoint;
    if HAS_EMITTERS {
        emitter = choose_emissive_point(surface.position, surface.basis[2], random_point(FOR_EMITTER).x);
    }
    let choice = choose_light(surface, lit, emitter, u.x, offset);
    let light = sample_light(choice, spawn.position, emitter, u.y);
    let l = light.l * surface.basis;
    let is_punctual = choice.source == PUNCTUAL_SOURCE;
    var f: Reflectance;
    var unshadowed = vec3f(0.0);
    if ANY_WIDE_LIGHT || HAS_EMITTERS {
        f = reflectance(bsdf, l, bsdf.least_alpha);
        f = Reflectance(f.diffuse * (bsdf.bound * max(l.z, 0.0)), f.specular * (bsdf.bound * max(l.z, 0.0)));
    }
#if PUNCTUAL_LIGHTS
    if is_punctual {
        // A mirror shows a light of some size as a blur that wide.
        let lamp = punctual_lights_at(choice.number);
        let size = lamp.radius / max(length(way_to(lamp, spawn.position)), 1e-30);
        let least_alpha = max(max(bsdf.least_alpha, wave.least_highlight_alpha), min(0.25 * size, 1.0));
        f = from_punctual(hit, bsdf, lit, lamp, least_alpha, &unshadowed);
    }
#endif
    let scale = seen * light.radiance;
    let weights = shadow_ray_weights(light.pdf, select(0.0, reflection_pdf(bsdf, l), receives(hit)));
    leave_pending(bsdf, Reflectance(ungrouped(f.diffuse * scale), ungrouped(f.specular * scale)), weights);

    var ray = shadow_ray(spawn, light.l, light.distance, is_punctual);
    ray.kinds |= wave.floor_rays | select(0u, DIRECT_RAYS, weights.y == 0.0) | select(0u, TO_A_POINT, is_punctual);
    if !receives(hit) { ray = ShadowRay(ray.origin, ray.direction, 0.0, 1.0, 0u); }
    if !any((f.diffuse + f.specular) * scale > vec3f(0.0)) { ray.share = 0.0; }
    next_shadow_ray = ray;
#if PUNCTUAL_LIGHTS
    if ANY_OWN_AMBIENT || TRANSMITS {
        var own = brought(unshadowed * scale);
        if has(UNSCATTERED) { own = Brought(unshadowed * scale, vec3f(0.0)); }
        deposit(own, false);
    }
#endif
}
