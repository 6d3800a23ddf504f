// Layers with a transmittance for each channel. The opaque surfaces come last, so that they can be looked up
// where the glass before them bends the view to.
#include "output/tinted.wgsl"
#include "transparency/glass_fragment.wgsl"
#include "transparency/spilled.wgsl"
#if OCCLUDERS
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
    // Of the nearest such glass.
    depth: f32,
}

fn begin_stack(place: Place) -> Stack {
    const CLEAR = vec3f(1.0);
    return Stack(mat4x3f(), mat4x3f(CLEAR, CLEAR, CLEAR, CLEAR), 0u, 0u, vec3f(0.0), 0.0);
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

fn add_fragment(stack: ptr<function, Stack>, number: u32, color: vec4f, covered: u32) {
    let glass = unpack_glass(glass_fragments[number]);
    add_tinted(stack, color, glass.transmittance, covered);
    (*stack).layers += covered & 1u;
    let bending = vec3f(glass.shift, glass.blur * glass.blur) * (color.a * f32(countOneBits(covered)));
    let bends = any(abs(bending) > vec3f(0.01));
    (*stack).bending += bending;
    (*stack).bent |= select(0u, covered, bends);
    (*stack).depth = select((*stack).depth, glass.depth, bends);
}

fn finish_stack(layers: Stack, place: Place) -> Output {
    var stack = layers;
    if SPILLS { add_tinted(&stack, spilled_layer(place), vec3f(0.0), 15u); }
    let opaque = opaque_pixel(place.position.xy);
    var refracted = vec4f(0.0);
    let bending = stack.bending / f32(max(countOneBits(stack.bent), 1u));
    let centre = floor(place.position.xy) + 0.5;
    let backgrounds = mat2x4f(background_at(centre), background_at(centre + bending.xy));
#if OCCLUDERS
    refracted = seen_behind(place.position.xy, bending.xy, sqrt(bending.z), stack.depth);
#endif
    var color = vec4f(0.0);
    var linear = vec4f(0.0);
#for sample in SAMPLE_COUNT
    {
        let is_bent = (stack.bent & (1u << ${sample}u)) != 0u;
        let behind = select(opaque.samples[${sample}], refracted, is_bent);
        let background = select(backgrounds[0], backgrounds[1], is_bent);
        let light = stack.light[${sample}] + stack.through[${sample}] * behind.rgb;
        let through = stack.through[${sample}] * (1.0 - behind.a);
        color += shown_through(light, through, background) * select(1.0 / SAMPLE_COUNT, f32(sample_of(place) == ${sample}u), PER_SAMPLE);
        linear += over_background(light, through, background) / SAMPLE_COUNT;
    }
#endfor
    return output_of(color, linear, stack.layers);
}
