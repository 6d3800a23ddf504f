// Paths through glass: across a thin wall, into a solid, and out of it or back.
#include "tracing/lobes.wgsl"

// On the side that `side` gives, wherever a steep facet would have sent it.
fn on_side(l: vec3f, side: f32) -> vec3f {
    return safe_normalize(vec3f(l.xy, side * max(abs(l.z), 1e-4)));
}

fn facet_alpha(m: Material) -> f32 {
    return select(select(transmitted_alpha(m), 0.0, is_clear_sheet(m)), m.roughness * m.roughness, VOLUME_INSIDE);
}

fn sample_transmission(s: Scatterer, choice: Choice, u: vec2f, is_first: bool) -> Scattering {
    let alpha = facet_alpha(s.material);
    let h = sample_visible_normal(vec2f(alpha), s.v, u);
    let l = select(reflect(-s.v, h), refract(-s.v, h, index_ratio(s.material)), VOLUME_INSIDE);
    let weight = Reflectance(vec3f(0.0), s.through * (s.bound / choice.chance));
    return Scattering(on_side(l, -1.0), weight, CERTAIN, alpha <= SHARP_ALPHA, true, select(0.0, round(4.0 * choice.chance) + min(choice.within, 0.999), is_first && alpha <= SHARP_ALPHA), min(choice.chance, 0.99));
}

// From inside a solid, whose colour was given at the entry. Fresnel's term takes the angle outside.
// Paths that entered in `company` are split in whole numbers, so that a faint reflection shows no grain.
fn sample_exit(s: Scatterer, company: f32, own_choice: f32, u: vec2f) -> Scattering {
    let alpha = facet_alpha(s.material);
    let h = sample_visible_normal(vec2f(alpha), s.v, u);
    let out = refract(-s.v, h, 1.0 / max(index_ratio(s.material), 1e-6));
    let cosine = saturate(-dot(out, h));
    let reflected = polished_reflectance(s.material, cosine);
    let count = floor(company);
    let splits = count >= 2.0 && cosine > 0.0;
    let chance = select(reflected, clamp(round(reflected * count), 1.0, max(count - 1.0, 1.0)) / count, splits);
    let leaves = cosine > 0.0 && select(own_choice, fract(company), splits) >= chance;
    let weight = select(1.0, select(reflected / chance, (1.0 - reflected) / (1.0 - chance), leaves), splits);
    let l = select(on_side(reflect(-s.v, h), 1.0), on_side(out, -1.0), leaves);
    return Scattering(l, Reflectance(vec3f(0.0), vec3f(weight)), CERTAIN, alpha <= SHARP_ALPHA, leaves, select(company, 0.0, splits), select(chance, min(1.0 - chance, 0.99), leaves));
}
