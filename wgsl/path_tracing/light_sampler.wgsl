// Chooses one light for a point, by a guess at what each gives it, and a direction toward that.
#include "lighting/lights.wgsl"
#include "path_tracing/sky.wgsl"
#if PUNCTUAL_LIGHTS
#include "lighting/punctual_light.wgsl"
#endif
#if ENVIRONMENTS
@group(0) @binding(auto) var<storage, read> importance_samples: array<vec2f>;
#endif

const PUNCTUAL_SOURCE = 0u;
const AREA_SOURCE = 1u;
const ENVIRONMENT_SOURCE = 2u;
const STUDIO_SOURCE = 3u;
const EMISSIVE_SOURCE = 4u;
// Of more punctual or area lights than this, a path looks at an even sample.
const MOST_CANDIDATES = 64u;

struct LightChoice {
    source: u32,
    number: u32,
    // The guess for it, and the sum of all: each as the radiance of a white matte surface.
    amount: f32,
    total: f32,
    // Spread evenly again after each step.
    u: f32,
    // How many lights it stands for.
    stride: f32,
}

fn consider(choice: ptr<function, LightChoice>, source: u32, number: u32, amount: f32, stride: u32) {
    let weight = min(amount, 1e30) * f32(stride);
    let total = (*choice).total + weight;
    let probability = weight / max(total, 1e-37);
    let u = (*choice).u;
    if u < probability {
        *choice = LightChoice(source, number, weight, total, min(u / probability, 0.9999999), f32(stride));
    } else {
        (*choice).total = total;
        (*choice).u = min((u - probability) / (1.0 - probability), 0.9999999);
    }
}

// The points that punctual lights are worked out at, with their weights: more than one for Gouraud shading.
struct LitPoints {
    surfaces: array<Surface, LIT_POINTS>,
    weights: vec3f,
}

#if PUNCTUAL_LIGHTS
fn punctual_amount(lit: LitPoints, light: Light) -> f32 {
    var sum = 0.0;
#for corner in LIT_POINTS
    {
        let incidence = incidence_at(lit.surfaces[${corner}].position, light, light.kind);
        let cosine = dot(lit.surfaces[${corner}].basis[2], incidence.l);
        let color = brightest_of(light.color + select(vec3f(0.0), light.specular, ANY_OWN_SPECULAR));
        // A highlight does not fade toward the terminator as matte light does.
        let facing = select(0.0, 0.1 + 0.9 * abs(cosine), cosine > 0.0 || TRANSMITS);
        sum += abs(lit.weights[${corner}]) * incidence.attenuation * (color * facing + select(0.0, brightest_of(light.ambient), ANY_OWN_AMBIENT));
    }
#endfor
    return sum;
}
#endif

fn area_amount(surface: Surface, light: AreaLight) -> f32 {
    let way = light.position - surface.position;
    let n = surface.basis[2];
    let area = 4.0 * length(cross(light.half_width, light.half_height));
    let highest = dot(n, way) + abs(dot(n, light.half_width)) + abs(dot(n, light.half_height));
    let cosines = max(-dot(light.direction, safe_normalize(way)), 0.0) * saturate(highest / length(way));
    return brightest_of(light.color) * cosines * area / (PI * dot(way, way) + area);
}

// `offset` is from 0 to 1, and chooses among samples of many lights.
fn choose_light(surface: Surface, lit: LitPoints, emissive_point: EmissivePoint, u: f32, offset: f32) -> LightChoice {
    var choice = LightChoice(NOTHING, 0u, 0.0, 0.0, u, 1.0);
#if PUNCTUAL_LIGHTS
    let stride = (traced_lights.punctual - 1u) / MOST_CANDIDATES + 1u;
    for (var i = u32(offset * f32(stride)); i < traced_lights.punctual; i += stride) {
        consider(&choice, PUNCTUAL_SOURCE, i, punctual_amount(lit, lights[i]), stride);
    }
#endif
    const AREA_STRIDE = (AREA_LIGHTS + MOST_CANDIDATES - 1u) / MOST_CANDIDATES;
    for (var i = u32(offset * f32(AREA_STRIDE)); i < AREA_LIGHTS; i += AREA_STRIDE) {
        consider(&choice, AREA_SOURCE, i, area_amount(surface, lighting.area_lights[i]), AREA_STRIDE);
    }
#for layer in ENVIRONMENTS
    consider(&choice, ENVIRONMENT_SOURCE, ${layer}u, brightest_of(lighting.environments[${layer}].color) * traced_lights.environments[${layer}].excess / (2.0 * PI), 1u);
#endfor
    if STUDIO { consider(&choice, STUDIO_SOURCE, 0u, brightest_of(lighting.studio[0].whole) * KEY_RADIANCE / KEY_SHARPNESS, 1u); }
    if HAS_EMITTERS {
        let way = emissive_point.position - surface.position;
        let l = safe_normalize(way);
        let cosines = max(dot(surface.basis[2], l), 0.0) * abs(dot(unpack_direction(emissive_point.normal), l));
        consider(&choice, EMISSIVE_SOURCE, 0u, brightest_of(emissive_point.radiance) * cosines / max(PI * dot(way, way), 1e-30), 1u);
    }
    return choice;
}

struct LightSample {
    l: vec3f,
    distance: f32,
    // Over the pdf and the light's chance. For a punctual light, just one over that chance.
    radiance: vec3f,
    pdf: f32,
    // A punctual light's radius, as an angle.
    size: f32,
}

fn sample_light(choice: LightChoice, position: vec3f, emissive_point: EmissivePoint, v: f32) -> LightSample {
    let u = vec2f(choice.u, v);
    var found = LightSample(vec3f(0.0, 1.0, 0.0), FAR_AWAY, vec3f(0.0), 0.0, 0.0);
#if PUNCTUAL_LIGHTS
    if choice.source == PUNCTUAL_SOURCE {
        let light = lights[choice.number];
        let way = select(light.position - position, -light.direction, light.kind == DIRECTIONAL);
        let radius = select(0.0, traced_lights.radii[max(light.shadow, 0)].x, light.shadow >= 0);
        let distance = select(length(way), FAR_AWAY, light.kind == DIRECTIONAL);
        found = LightSample(toward_disc(way, radius, u), distance, vec3f(1.0), DELTA_PDF, radius / max(length(way), 1e-30));
    }
#endif
    if AREA_LIGHTS > 0 && choice.source == AREA_SOURCE {
        let light = lighting.area_lights[choice.number];
        let halves = mat2x3f(light.half_width, light.half_height);
        let l = toward_rectangle(light.position - position, halves, u);
        let crossing = cross_rectangle(light.position - position, halves, l);
        found = LightSample(l, crossing.distance, light.color / crossing.pdf, crossing.pdf, 0.0);
    }
#if ENVIRONMENTS
    if choice.source == ENVIRONMENT_SOURCE {
        let count = arrayLength(&importance_samples) / ENVIRONMENTS;
        let in_image = direction_from_equirect(importance_samples[choice.number * count + min(u32(u.x * f32(count)), count - 1u)]);
        let l = unrotated(in_image, lighting.environments[choice.number].turn * vec2f(1.0, -1.0));
        let light = environment_toward(i32(choice.number), l);
        found = LightSample(l, FAR_AWAY, light.aimed / light.pdf, light.pdf, 0.0);
    }
#endif
    if STUDIO && choice.source == STUDIO_SOURCE {
        let l = (vec4f(toward_key_box(u), 0.0) * lighting.studio_from_world).xyz;
        let light = studio_toward(l);
        found = LightSample(l, FAR_AWAY, light.aimed / light.pdf, light.pdf, 0.0);
    }
    if HAS_EMITTERS && choice.source == EMISSIVE_SOURCE {
        let way = emissive_point.position - position;
        let per_area = abs(dot(unpack_direction(emissive_point.normal), safe_normalize(way))) / dot(way, way);
        found = LightSample(safe_normalize(way), length(way), emissive_point.radiance * per_area, min(emissive_point.pdf / per_area, DELTA_PDF), 0.0);
    }
    found.radiance = select(vec3f(0.0), found.radiance * (choice.stride * choice.total / choice.amount), found.pdf > 0.0);
    return found;
}
