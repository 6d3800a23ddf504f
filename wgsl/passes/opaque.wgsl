// Shades opaque and cut-out surfaces.
#include "color/output.wgsl"
#include "surface/shading.wgsl"

struct Output {
    @location(0) color: vec4f,
#if SMOOTH_CUT_OUT
    @builtin(sample_mask) samples: u32,
#endif
}

@fragment
fn fragment(
    in: Varyings,
    @builtin(front_facing) front_facing: bool,
#if PER_SAMPLE
    @builtin(sample_index) sample: u32,
#endif
) -> Output {
#if !PER_SAMPLE
    let sample = 0u;
#endif
    let c = covering(in);
    var out: Output;
    out.color = opaque_output(surface_radiance(in, c, front_facing, sample));
#if SMOOTH_CUT_OUT
    out.samples = kept_samples(in, c);
#else
#if MASKED || POINTS || WIREFRAME
    if kept_samples(in, c) == 0u { discard; }
#endif
#endif
    return out;
}
