// Samples any BRDF by its stand-in lobes: a matte term, two GGX lobes, and what goes through glass. The BRDF
// itself gives the weights, so a poor fit costs noise and not accuracy.
#include "material/surface.wgsl"
#include "sampling.wgsl"

// A lobe of no more than this α shows a sharp picture.
const SHARP_ALPHA = 0.015;

struct GgxLobe {
    albedo: vec3f,
    // In the surface's frame.
    frame: mat3x3f,
    alpha: vec2f,
}

// All directions are in the surface's frame.
struct Bsdf {
    material: Material,
    v: vec3f,
    matte: vec3f,
    first: GgxLobe,
    second: GgxLobe,
    through: vec3f,
    // Of those four.
    probabilities: vec4f,
    // What keeps the sum of their albedos within 1.
    bound: f32,
    // Narrower lobes are widened to this α.
    least_alpha: f32,
    // Of a solid's face: the index beyond it over that on the path's side.
    eta: f32,
}

fn round_lobe(albedo: vec3f, roughness: f32, frame: mat3x3f) -> GgxLobe {
    return GgxLobe(albedo, frame, vec2f(max(roughness * roughness, LEAST_SLOPE)));
}

fn is_sharp(lobe: GgxLobe) -> bool {
    return max(lobe.alpha.x, lobe.alpha.y) <= SHARP_ALPHA;
}

// At the first surface, each lobe gets whole quarters, so that every pixel gives it the same number of paths.
fn lobe_probabilities(amounts: vec4f, is_first: bool) -> vec4f {
    let total = dot(amounts, vec4f(1.0));
    var shares = select(vec4f(0.0, 1.0, 0.0, 0.0), amounts / total, total > 1e-20);
    // A fitted matte term is the least that the BRDF reflects, and must stand for any other lobe it may have.
    if NEEDS_FITTED_LOBES { shares.x = max(shares.x, 0.2); }
    let taken = select(vec4f(0.0), vec4f(1.0), shares > vec4f(1e-4));
    let spare = 4.0 - dot(taken, vec4f(1.0));
    let ends = round(spare * vec4f(shares.x, shares.x + shares.y, 1.0 - shares.w, 1.0));
    let quarters = taken * (1.0 + max(ends - vec4f(0.0, ends.xyz), vec4f(0.0)));
    let probabilities = select(shares, quarters, is_first);
    return probabilities / max(dot(probabilities, vec4f(1.0)), 1e-30);
}

#if TRANSMITS
// A polished solid takes the exact Fresnel term. Schlick's is up to 0.04 off, which shows as a ring.
fn polished_reflectance(m: Material, eta: f32, own_cosine: f32) -> f32 {
    // The material's own terms take the angle on the rarer side.
    let squared = select(own_cosine * own_cosine, 1.0 - (1.0 - own_cosine * own_cosine) / (eta * eta), eta < 1.0);
    let cosine = sqrt(saturate(squared));
    let amplitude = (m.ior - 1.0) / (m.ior + 1.0);
    let f0 = amplitude * amplitude;
    let exact = fresnel_exact(vec3f(max(m.ior, 1.0)), vec3f(0.0), cosine).r;
    let grazing = saturate((exact - f0) / max(1.0 - f0, 1e-6));
    return select(1.0, brightest_of(base_fresnel(m, cosine, grazing).dielectric), squared > 0.0);
}
#endif

fn bsdf_of(surface: Surface, toward_viewer: vec3f, least_alpha: f32, eta: f32, is_first: bool) -> Bsdf {
    let m = surface.material;
    let v = seen_from(surface, toward_viewer);
    let stand_in = lobes(m, v);
    var first = round_lobe(stand_in.specular_albedo, stand_in.roughness, IDENTITY);
    var second = round_lobe(vec3f(0.0), 0.0, IDENTITY);
    var through = vec3f(0.0);
#if STRETCHED
    let stretch = lobe_stretch(m);
    let across = vec3f(-stretch.direction.y, stretch.direction.x, 0.0);
    first.frame = mat3x3f(vec3f(stretch.direction, 0.0), across, IDENTITY[2]);
    first.alpha = max(vec2f(stretch.along, stretch.across), vec2f(LEAST_SLOPE));
#endif
#if SECOND_LOBE
    let coat = second_lobe(m, v);
    second = round_lobe(coat.albedo, coat.roughness, basis_around(coat.normal));
#endif
#if TRANSMITS
    through = transmittance(m, v);
    if VOLUME_INSIDE && is_sharp(first) {
        let reflected = brightest_of(base_fresnel(m, v.z, schlick_weight(v.z)).dielectric);
        let gain = polished_reflectance(m, eta, v.z) - reflected;
        first.albedo = max(first.albedo + gain * (1.0 - m.metallic) * under_layers(m, v, v.z), vec3f(0.0));
        through *= saturate(1.0 - reflected - gain) / max(1.0 - reflected, 1e-6);
    }
#endif
    let matte = stand_in.diffuse_albedo;
    let amounts = vec4f(brightest_of(matte), brightest_of(first.albedo), brightest_of(second.albedo),
        brightest_of(through));
    let bound = 1.0 / max(brightest_of(matte + first.albedo + second.albedo + through), 1.0);
    return Bsdf(m, v, matte, first, second, through, lobe_probabilities(amounts, is_first), bound, least_alpha, eta);
}

fn seen_in(lobe: GgxLobe, v: vec3f) -> vec3f {
    let own = v * lobe.frame;
    return vec3f(own.xy, max(own.z, LEAST_COSINE));
}

fn ggx_pdf(lobe: GgxLobe, least_alpha: f32, v: vec3f, l: vec3f) -> f32 {
    let h = safe_normalize(l + v) * lobe.frame;
    return visible_normal_pdf(max(lobe.alpha, vec2f(least_alpha)), seen_in(lobe, v), h);
}

fn reflection_pdf(bsdf: Bsdf, l: vec3f) -> f32 {
    var pdf = bsdf.probabilities.x * max(l.z, 0.0) / PI
        + bsdf.probabilities.y * ggx_pdf(bsdf.first, bsdf.least_alpha, bsdf.v, l);
    if SECOND_LOBE { pdf += bsdf.probabilities.z * ggx_pdf(bsdf.second, bsdf.least_alpha, bsdf.v, l); }
    return pdf;
}

fn is_narrower(lobe: GgxLobe, alpha: f32) -> bool {
    return min(lobe.alpha.x, lobe.alpha.y) < alpha && any(lobe.albedo > vec3f(0.0));
}

// The BRDF, with the stand-ins in place of its highlights if one of them is narrower than `least_alpha`.
fn reflectance(bsdf: Bsdf, l: vec3f, least_alpha: f32) -> Reflectance {
    var f = checked_brdf(bsdf.material, reflection_geometry(IDENTITY, l, bsdf.v));
    var widened = bsdf.first.albedo * ggx_pdf(bsdf.first, least_alpha, bsdf.v, l);
    if SECOND_LOBE { widened += bsdf.second.albedo * ggx_pdf(bsdf.second, least_alpha, bsdf.v, l); }
    if is_narrower(bsdf.first, least_alpha) || is_narrower(bsdf.second, least_alpha) {
        f.specular = widened / max(l.z, 0.05);
    }
    return f;
}

struct BsdfSample {
    l: vec3f,
    // f · cos θ over the pdf.
    weight: Reflectance,
    pdf: f32,
    is_sharp: bool,
    goes_through: bool,
    cohort: f32,
    // Of a sharp way on, where the path could have gone another. 1 otherwise.
    probability: f32,
}

fn sample_reflection(bsdf: Bsdf, choice: Choice, u: vec2f) -> BsdfSample {
    var lobe = bsdf.first;
    if SECOND_LOBE && choice.number == 2u { lobe = bsdf.second; }
    lobe.alpha = max(lobe.alpha, vec2f(bsdf.least_alpha));
    let h = lobe.frame * sample_visible_normal(lobe.alpha, seen_in(lobe, bsdf.v), u);
    let l = select(reflect(-bsdf.v, h), sample_cosine(u), choice.number == 0u);
    let pdf = reflection_pdf(bsdf, l);
    let f = reflectance(bsdf, l, bsdf.least_alpha);
    let scale = bsdf.bound * max(l.z, 0.0) / max(pdf, 1e-30);
    // A mirror's weight is known, and the stand-in's shape would only add noise to its picture.
    if choice.number != 0u && is_sharp(lobe) {
        let weight = Reflectance(vec3f(0.0), lobe.albedo * (bsdf.bound / choice.probability));
        return BsdfSample(vec3f(l.xy, abs(l.z)), weight, pdf, true, false, 0.0, choice.probability);
    }
    return BsdfSample(l, Reflectance(f.diffuse * scale, f.specular * scale), pdf, false, false, 0.0, 1.0);
}
