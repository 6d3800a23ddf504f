// Turns a pixel's opaque samples into the target's value.
#include "color/srgb.wgsl"
#include "output/composite.wgsl"

// Each sample is opaque, or 0.
fn mean_of_developed(samples: mat4x4f) -> vec4f {
    var sum = vec4f(0.0);
#for sample in SAMPLE_COUNT
    sum += vec4f(linear_from_8_bit_srgb(samples[${sample}].rgb), samples[${sample}].a);
#endfor
    return sum / SAMPLE_COUNT;
}

fn resolved(frag: SamplePosition) -> Output {
    let pixel = opaque_pixel(frag.position.xy);
#if SAMPLES_ARE_DEVELOPED
    let surfaces = mean_of_developed(pixel.samples);
    let background = shown(vec4f(0.0), background_at(floor(frag.position.xy) + 0.5));
    return output_of(surfaces + background * (1.0 - surfaces.a), vec4f(0.0), 0u);
#else
    return finished(pixel, frag);
#endif
}
