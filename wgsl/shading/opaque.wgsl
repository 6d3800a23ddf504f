// Shades opaque and cut-out surfaces.
#include "output/picture.wgsl"
#include "shading/fragment.wgsl"

struct Output {
    @location(0) color: vec4f,
#if SMOOTH_CUT_OUT
    @builtin(sample_mask) samples: u32,
#endif
}

@fragment
#if PER_SAMPLE
fn fragment(in: Varyings, @builtin(front_facing) front_facing: bool, @builtin(sample_index) sample: u32) -> Output {
#else
fn fragment(in: Varyings, @builtin(front_facing) front_facing: bool) -> Output {
    let sample = 0u;
#endif
    let surface = shade_fragment(from_varyings(in), front_facing, sample);
    var out: Output;
    out.color = opaque_output(surface.radiance);
#if SMOOTH_CUT_OUT
    out.samples = surface.samples;
#endif
#if SHARP_CUT_OUT
    if surface.samples == 0u { discard; }
#endif
    return out;
}
