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
    // Cover as many of the four samples as lie on the kept side of the cutoff's contour.
    let margin = c.alpha - c.material.alpha_cutoff;
    let kept = select(f32(margin >= 0.0), saturate(0.5 + margin / fwidth(c.alpha)), fwidth(c.alpha) > 1e-6);
    out.samples = select((1u << u32(4.0 * kept + 0.5)) - 1u, 0u, c.in_gap);
#else
#if MASKED || POINTS || WIREFRAME
    if is_cut_out(c) { discard; }
#endif
#endif
    return out;
}
