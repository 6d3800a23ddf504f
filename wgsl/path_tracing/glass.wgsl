// Paths through glass: across a thin wall, into a solid, and out of it or back.
#include "path_tracing/bsdf.wgsl"
#include "path_tracing/hit.wgsl"

// From red to blue, where the middles of the three primaries are −1, 0 and 1.
fn wavelength_of_path() -> f32 {
    return 3.5 * (random_point_at(0u, FOR_WAVELENGTH).x - 0.5);
}

// Each primary's mean over all wavelengths is 1.
fn color_of_wavelength(wavelength: f32) -> vec3f {
    return saturate(1.0 - abs(wavelength - vec3f(-1.0, 0.0, 1.0)) / 0.75) * (3.5 / 0.75);
}

// A solid's face lies between two media. This gives its material their relative index, and returns that.
fn adapt_to_media(hit: Hit, surface: ptr<function, Surface>) -> f32 {
    let near = medium_within(path.media);
    let far = medium_within(hit.media_beyond);
    var indices = vec2f(near.ior, far.ior);
    if HAS_DISPERSION { indices = max(indices + vec2f(near.spread, far.spread) * wavelength_of_path(), vec2f(1.0)); }
    // Within a solid of a higher rank, there is no face at all.
    let eta = select(indices.y / indices.x, 1.0, indices.x == indices.y);
    (*surface).material.ior = max(eta, 1.0 / eta);
    (*surface).material.specular *= f32(eta != 1.0);
    return eta;
}

fn disperse(hit: Hit) {
    let spreads = medium_within(path.media).spread + medium_within(hit.media_beyond).spread;
    if HAS_DISPERSION && spreads > 0.0 && !has(DISPERSED) {
        path.throughput *= color_of_wavelength(wavelength_of_path());
        path.state |= DISPERSED;
    }
}

// On the side that `side` gives, wherever a steep facet would have sent it.
fn on_side(l: vec3f, side: f32) -> vec3f {
    return safe_normalize(vec3f(l.xy, side * max(abs(l.z), 1e-4)));
}

fn facet_alpha(bsdf: Bsdf) -> f32 {
    let m = bsdf.material;
    let of_solid = select(m.roughness * m.roughness, 0.0, bsdf.eta == 1.0);
    return select(select(transmitted_alpha(m), 0.0, is_clear_sheet(m)), of_solid, VOLUME_INSIDE);
}

fn sample_transmission(bsdf: Bsdf, choice: Choice, u: vec2f, is_first: bool) -> BsdfSample {
    let alpha = facet_alpha(bsdf);
    let h = sample_visible_normal(vec2f(alpha), bsdf.v, u);
    let bent = refract(-bsdf.v, h, 1.0 / bsdf.eta);
    let enters = !VOLUME_INSIDE || dot(bent, bent) > 0.0;
    let l = select(reflect(-bsdf.v, h), bent, VOLUME_INSIDE && enters);
    let weight = Reflectance(vec3f(0.0), bsdf.through * (bsdf.bound / choice.probability));
    let cohort = select(0.0, round(4.0 * choice.probability) + min(choice.within, 0.999),
        is_first && alpha <= SHARP_ALPHA);
    return BsdfSample(on_side(l, select(1.0, -1.0, enters)), weight, DELTA_PDF, alpha <= SHARP_ALPHA, enters, cohort,
        min(choice.probability, 0.99));
}

// From inside a solid, whose colour was given at the entry.
// Paths that entered in a cohort are split in whole numbers, so that a faint reflection shows no grain.
fn sample_exit(bsdf: Bsdf, own_choice: f32, u: vec2f) -> BsdfSample {
    let alpha = facet_alpha(bsdf);
    let h = sample_visible_normal(vec2f(alpha), bsdf.v, u);
    let out = refract(-bsdf.v, h, 1.0 / bsdf.eta);
    let can_leave = dot(out, out) > 0.0;
    let reflected = polished_reflectance(bsdf.material, bsdf.eta, dot(bsdf.v, h));
    let count = floor(path.cohort);
    let splits = count >= 2.0 && can_leave && bsdf.eta != 1.0;
    let probability = select(reflected, clamp(round(reflected * count), 1.0, max(count - 1.0, 1.0)) / count, splits);
    let leaves = can_leave && select(own_choice, fract(path.cohort), splits) >= probability;
    let weight = select(1.0, select(reflected / probability, (1.0 - reflected) / (1.0 - probability), leaves), splits);
    let l = select(on_side(reflect(-bsdf.v, h), 1.0), on_side(out, -1.0), leaves);
    let taken = select(probability, min(1.0 - probability, 0.99), leaves);
    return BsdfSample(l, Reflectance(vec3f(0.0), vec3f(weight)), DELTA_PDF, alpha <= SHARP_ALPHA, leaves,
        select(path.cohort, 0.0, splits), taken);
}

// Widens the cone of a path that rough glass scatters, to about its share of the lobe.
fn frost(bsdf: Bsdf, scattering: BsdfSample) {
    if scattering.is_sharp || !(has(UNSCATTERED) || has(FROSTED)) || wave.least_scattered_alpha == 0.0 { return; }
    let bend = select(2.0, abs(1.0 - 1.0 / bsdf.eta), VOLUME_INSIDE && scattering.goes_through);
    path.spread = max(path.spread, 2.0 * wave.footprint * bend * facet_alpha(bsdf));
    path.state |= FROSTED;
}

// A smooth or mapped normal can send a path to the wrong side of the facet. It is mirrored back, and loses nothing.
fn on_right_side(l: vec3f, outward: vec3f) -> vec3f {
    let cosine = dot(l, outward);
    return normalize(l + outward * (max(abs(cosine), 1e-4) - cosine));
}

// A solid's colour counts once, at the entry. But a path that leaves through a darker part of its texture, as through a
// print, is dimmed to that, so the print looks the same from both sides.
fn follow_texture(hit: Hit) {
    let tint = pack_rgb(hit.sampled.textures.base.rgb);
    let dimming = saturate(unpack_rgb(tint) / max(unpack_rgb(path.entry_tint), vec3f(1e-9)));
    if hit.point.side < 0.0 { path.throughput *= dimming; } else { path.entry_tint = tint; }
}

// A path keeps its pdf through glass, since a shadow ray may have gone the same way: see path_tracing/mis.wgsl.
fn pass_through(hit: Hit, material: Material) {
    let was_reflected_within = path.pdf >= DELTA_PDF && !has(UNSCATTERED | FROSTED);
    if was_reflected_within { path.pdf = 1e-9; }
    if (hit.traits & CASTS_SHADOWS) == 0u && !has(UNSCATTERED) { path.pdf = 0.0; }
    if !is_clear_sheet(material) { path.state |= THROUGH_GLASS; }
    if VOLUME_INSIDE {
        disperse(hit);
        if UVS { follow_texture(hit); }
        path.media = hit.media_beyond;
    }
}
