// Layers with a transmittance for each channel. The opaque surfaces come last, so that they can be looked up
// where the glass before them bends the view to.
#include "output/composite.wgsl"
#include "transparency/fragments.wgsl"
#include "transparency/spilled.wgsl"
#if REFRACTS
#include "transparency/refraction.wgsl"
#endif

@group(0) @binding(auto) var<storage, read> glass_fragments: array<vec4u>;

struct Stack {
    // A column for each sample: the layers' own light, and what they let through.
    light: mat4x3f,
    through: mat4x3f,
    layers: u32,
    // The samples that glass bends or blurs, and the sums over them of the shift and the blur's square.
    bent: u32,
    bending: vec3f,
    // The sum of blue's further shift, which is red's lesser one.
    fringe: vec2f,
    // Of the nearest such glass.
    depth: f32,
}

fn begin_stack(frag: SamplePosition) -> Stack {
    const CLEAR = vec3f(1.0);
    return Stack(mat4x3f(), mat4x3f(CLEAR, CLEAR, CLEAR, CLEAR), 0u, 0u, vec3f(0.0), vec2f(0.0), 0.0);
}

fn add_tinted(stack: ptr<function, Stack>, color: vec4f, transmittance: vec3f, covered: u32) {
#for sample in SAMPLE_COUNT
    {
        let alpha = select(0.0, color.a, (covered & (1u << ${sample}u)) != 0u);
        let passing = mix(vec3f(1.0), transmittance, alpha);
        (*stack).light[${sample}] = color.rgb * alpha + (*stack).light[${sample}] * passing;
        (*stack).through[${sample}] *= passing;
    }
#endfor
}

// The first glass to bend a sample shows the layers under it by looking them up.
fn drop_layers(stack: ptr<function, Stack>, samples: u32) {
#for sample in SAMPLE_COUNT
    if (samples & (1u << ${sample}u)) != 0u {
        (*stack).light[${sample}] = vec3f(0.0);
        (*stack).through[${sample}] = vec3f(1.0);
    }
#endfor
}

fn add_fragment(stack: ptr<function, Stack>, number: u32, color: vec4f, covered: u32) {
    let glass = unpack_glass(glass_fragments[number]);
    let bending = vec3f(glass.shift, glass.blur * glass.blur) * (color.a * f32(countOneBits(covered)));
    let bent = select(0u, covered, any(abs(bending) > vec3f(0.01)));
    if BENDS_LAYERS { drop_layers(stack, bent & ~(*stack).bent); }
    (*stack).bent |= bent;
    add_tinted(stack, color, glass.transmittance, covered & ~select(0u, (*stack).bent, ONLY_BEHIND_GLASS));
    (*stack).layers += covered & 1u;
    (*stack).bending += bending;
    (*stack).fringe += bending.xy * glass.dispersion;
    (*stack).depth = select((*stack).depth, glass.depth, bent != 0u);
}

// Premultiplied radiance. One alpha cannot hold a tint, so what that adds to the background is put with the light.
fn picture_behind_glass(stack: Stack, opaque: Pixel, frag: SamplePosition) -> Output {
    let background = background_at(floor(frag.position.xy) + 0.5).rgb;
    var sum = vec4f(0.0);
#for sample in SAMPLE_COUNT
    {
        let behind = opaque.samples[${sample}];
        let through = stack.through[${sample}] * (1.0 - behind.a);
        let kept = min(through.r, min(through.g, through.b));
        let light = stack.light[${sample}] + stack.through[${sample}] * behind.rgb + (through - kept) * background;
        sum += vec4f(light, 1.0 - kept) / SAMPLE_COUNT;
    }
#endfor
    var out: Output;
    out.color = rounded_to_half(min(sum, vec4f(BRIGHTEST)));
    return out;
}

// What a sample shows under its layers. Each channel may come from a place of its own.
struct Behind {
    light: vec3f,
    clear: vec3f,
    background: vec4f,
}

fn bent_behind(stack: Stack, centre: vec2f, shift: vec2f, blur: f32) -> Behind {
    var seen = vec4f(0.0);
#if REFRACTS
    seen = seen_behind(centre, shift, blur, stack.depth);
#endif
    return Behind(seen.rgb, vec3f(1.0 - seen.a), background_at(centre + shift));
}

fn refracted(stack: Stack, centre: vec2f) -> Behind {
    let share = 1.0 / f32(max(countOneBits(stack.bent), 1u));
    let blur = sqrt(stack.bending.z * share);
    let green = bent_behind(stack, centre, stack.bending.xy * share, blur);
    if !DISPERSES { return green; }
    let red = bent_behind(stack, centre, (stack.bending.xy - stack.fringe) * share, blur);
    let blue = bent_behind(stack, centre, (stack.bending.xy + stack.fringe) * share, blur);
    return Behind(
        vec3f(red.light.r, green.light.g, blue.light.b),
        vec3f(red.clear.r, green.clear.g, blue.clear.b),
        vec4f(red.background.r, green.background.g, blue.background.b, green.background.a),
    );
}

fn finish_stack(layers: Stack, frag: SamplePosition) -> Output {
    var stack = layers;
    let opaque = opaque_pixel(frag.position.xy);
    if ONLY_BEHIND_GLASS { return picture_behind_glass(stack, opaque, frag); }
    if SPILLS { add_tinted(&stack, spilled_layer(frag), vec3f(0.0), 15u); }
    let centre = floor(frag.position.xy) + 0.5;
    let bent = refracted(stack, centre);
    let unbent_background = background_at(centre);
    var color = vec4f(0.0);
    var linear = vec4f(0.0);
#for sample in SAMPLE_COUNT
    {
        var behind = Behind(opaque.samples[${sample}].rgb, vec3f(1.0 - opaque.samples[${sample}].a), unbent_background);
        if (stack.bent & (1u << ${sample}u)) != 0u { behind = bent; }
        let light = stack.light[${sample}] + stack.through[${sample}] * behind.light;
        let through = stack.through[${sample}] * behind.clear;
        let share = select(1.0 / SAMPLE_COUNT, f32(sample_of(frag) == ${sample}u), PER_SAMPLE);
        color += shown_through(light, through, behind.background) * share;
        linear += over_background(light, through, behind.background) / SAMPLE_COUNT;
    }
#endfor
    return output_of(color, linear, stack.layers);
}
