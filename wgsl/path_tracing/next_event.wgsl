// Next-event estimation: the light that one shadow ray from a hit stands for.
#include "path_tracing/hit.wgsl"
#include "path_tracing/light_sampler.wgsl"
#include "path_tracing/bsdf.wgsl"

// Flat and Gouraud shading choose the points only for what the camera sees directly.
fn lit_points(hit: Hit, surface: Surface) -> LitPoints {
    var lit: LitPoints;
    let direct = has(hit.state, SEES_BACKGROUND);
    lit.weights = select(vec3f(1.0, 0.0, 0.0), hit.weights, LIT_POINTS > 1);
#for corner in LIT_POINTS
    lit.surfaces[${corner}] = surface;
    if LIT_POINTS > 1 && direct {
        var point = point_at_vertex(hit.corners[${corner}], hit.point.material, hit.point.side);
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
        let v = select(hit.v, to_viewer(surface.position), (FLAT || LIT_POINTS > 1) && has(hit.state, FROM_CAMERA));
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
        let shows = has(hit.state, UNSCATTERED) && !VOLUME_INSIDE && !is_clear_sheet(bsdf.material);
        *unshadowed += select(vec3f(0.0), from_behind(surface, v, light, incidence) * weight, shows);
#endif
    }
#endfor
    return sum;
}
#endif

// Leaves the light pending, and its ray in the wave. `seen` is the path's throughput less any fog.
fn estimate_direct_light(hit: Hit, surface: Surface, bsdf: Bsdf, seen: vec3f, offset: f32) {
    let u = random_point(hit.key, FOR_LIGHT);
    let lit = lit_points(hit, surface);
    let emissive_point = paths[hit.index].emissive_point;
    let spawn = spawn_point_of(hit);
    let choice = choose_light(surface, lit, emissive_point, u.x, offset);
    let light = sample_light(choice, spawn.position, emissive_point, u.y);
    let l = light.l * surface.basis;
    var f: Reflectance;
    var unshadowed = vec3f(0.0);
    if ANY_WIDE_LIGHT || HAS_EMITTERS {
        f = reflectance(bsdf, l, bsdf.least_alpha);
        f = Reflectance(f.diffuse * (bsdf.bound * max(l.z, 0.0)), f.specular * (bsdf.bound * max(l.z, 0.0)));
    }
#if PUNCTUAL_LIGHTS
    if choice.source == PUNCTUAL_SOURCE {
        // A mirror shows a light of some size as a blur that wide.
        let size = lights[choice.number].radius / max(length(way_to(lights[choice.number], spawn.position)), 1e-30);
        let least_alpha = max(max(bsdf.least_alpha, wave.least_highlight_alpha), min(0.25 * size, 1.0));
        f = from_punctual(hit, bsdf, lit, lights[choice.number], least_alpha, &unshadowed);
    }
#endif
    let scale = seen * light.radiance;
    let is_mirrored = is_sharp(bsdf.first) && is_sharp(bsdf.second);
    let rival = select(0.0, reflection_pdf(bsdf, l), hit.receives);
    let matte_share = paths[hit.index].matte_share;
    paths[hit.index].pending = Pending(f.diffuse * scale, light.pdf, f.specular * scale, rival, hit.state, matte_share,
        u32(is_mirrored), 0.0, 0.0);
    var ray = shadow_ray(spawn, light.l, light.distance, choice.source == PUNCTUAL_SOURCE);
    if !hit.receives { ray = Ray(ray.origin, pack_rgb(vec3f(1.0)), ray.direction, 0.0); }
    if !any((f.diffuse + f.specular) * scale > vec3f(0.0)) { ray.passing = 0u; }
    rays[hit.slot] = ray;
    let all_matte = select(matte_share, pack_rgb(vec3f(1.0)), has(hit.state, UNSCATTERED));
    bring(hit.index, hit.state & ~UNSCATTERED, all_matte, unshadowed * scale);
}
