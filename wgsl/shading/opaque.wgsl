// Shades opaque and cut-out surfaces.
#include "output/picture.wgsl"
#include "shading/fragment.wgsl"
#if AOVS
#include "output/aovs.wgsl"
#endif

struct Output {
    @location(0) color: vec4f,
#for aov in AOVS
    @location(${aov.number}) aov_${aov.number}: ${aov.wgsl_type},
#endfor
#if MARK_ENDS
    @builtin(frag_depth) depth: f32,
#endif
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
    let at = from_varyings(in);
    var out: Output;
#if AOVS
    var point: SurfacePoint;
    point.position = at.vertex.position;
    let depth = plane_at_pixel(point.position, at.clip.xy).x;
    let aovs = aovs_at(point, depth, at.id, Primitive(at.row, at.label, 0u, vec3f(0.0)));
#for aov in AOVS
    out.aov_${aov.number} = aovs.aov_${aov.number};
#endfor
#endif
    let surface = shade_fragment(at, front_facing, sample);
    out.color = opaque_output(surface.radiance);
#if MARK_ENDS
    out.depth = at.clip.z;
#endif
#if SMOOTH_CUT_OUT
    out.samples = surface.samples;
#endif
#if SHARP_CUT_OUT
    if surface.samples == 0u { discard; }
#endif
    return out;
}
