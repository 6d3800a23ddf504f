// Chooses one light for a point, by a guess at what each gives it, and samples that.
#include "lighting/radiance.wgsl"
#include "path_tracing/emissive_tree.wgsl"
#include "path_tracing/mis.wgsl"

// Beside the `number` of each of `LIGHT_KINDS`.
const EMISSIVE_SOURCE = 100u;
// Of more lights of one kind than this, a path looks at an even sample.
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

// One step of weighted reservoir sampling.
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

// `offset` is from 0 to 1, and chooses among samples of many lights.
fn choose_light(surface: Surface, lit: LitPoints, emitter: EmissivePoint, u: f32, offset: f32) -> LightChoice {
    var choice = LightChoice(NOTHING, 0u, 0.0, 0.0, u, 1.0);
#for kind in LIGHT_KINDS
    {
        let stride = (${kind.length} - 1u) / MOST_CANDIDATES + 1u;
        var i = select(u32(offset * f32(stride)), 0u, ${kind.length} == 1u);
        loop {
            var amount = ${kind.name}_importance(${kind.name}_lights_at(i), surface.position, surface.basis[2]);
            if ${kind.number} == PUNCTUAL_SOURCE {
                amount = 0.0;
#for corner in LIT_POINTS
                {
                    let there = lit.surfaces[${corner}];
                    let own = ${kind.name}_importance(${kind.name}_lights_at(i), there.position, there.basis[2]);
                    let behind = ${kind.name}_importance(${kind.name}_lights_at(i), there.position, -there.basis[2]);
                    amount += abs(lit.weights[${corner}]) * select(own, max(own, behind), TRANSMITS);
                }
#endfor
            }
            consider(&choice, ${kind.number}, i, select(0.0, amount, i < ${kind.length}), stride);
            i += stride;
            if i >= ${kind.length} { break; }
        }
    }
#endfor
    if HAS_EMITTERS {
        let way = emitter.position - surface.position;
        let l = safe_normalize(way);
        let cosines = max(dot(surface.basis[2], l), 0.0) * emitting_cosine(emitter, l);
        let amount = brightest_of(emitter.radiance) * cosines / max(PI * dot(way, way), 1e-30);
        consider(&choice, EMISSIVE_SOURCE, 0u, amount, 1u);
    }
    return choice;
}

struct LightSample {
    l: vec3f,
    distance: f32,
    // Over the pdf and the light's probability.
    radiance: vec3f,
    pdf: LightPdf,
}

fn sample_light(choice: LightChoice, position: vec3f, emitter: EmissivePoint, v: f32) -> LightSample {
    var found = LightSample(vec3f(0.0, 1.0, 0.0), FAR_AWAY, vec3f(0.0), LightPdf());
#for kind in LIGHT_KINDS
    if choice.source == ${kind.number} {
        let light = ${kind.name}_lights_at(select(choice.number, 0u, ${kind.length} == 1u));
        let l = ${kind.name}_sample(light, position, vec2f(choice.u, v));
        let pdf = ${kind.name}_pdf(light, position, l);
        let arrival = ${kind.name}_radiance(light, position, l);
        found = LightSample(l, arrival.distance, arrival.sampled / pdf, light_pdf(pdf, arrival.smallness));
    }
#endfor
    if HAS_EMITTERS && choice.source == EMISSIVE_SOURCE {
        let way = emitter.position - position;
        let cosine = emitting_cosine(emitter, safe_normalize(way));
        let pdf = emitter_pdf(abs(emitter.pdf), way, cosine);
        found = LightSample(safe_normalize(way), length(way), emitter.radiance * (cosine / dot(way, way)), pdf);
    }
    let scale = choice.stride * choice.total / choice.amount;
    found.radiance = select(vec3f(0.0), found.radiance * scale, found.pdf.per_solid_angle > 0.0);
    return found;
}
