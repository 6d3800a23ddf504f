// Which of a fragment's samples the surface is really at. Every pass agrees on this.
#include "geometry/clipping.wgsl"
#include "geometry/point_of_fragment.wgsl"
#include "material/surface.wgsl"
#include "raster/samples.wgsl"
#include "raster/vertex_stage.wgsl"

// A bit for each sample that the alpha, the shape's outline and the clip planes leave standing.
fn kept_samples(at: Interpolants, sampled: MaterialSample) -> u32 {
    var kept = inside_outline(at);
    if MASKED { kept &= at_samples(sampled.alpha) >= vec4f(sampled.material.alpha_cutoff); }
    if ALPHA_BLENDS { kept &= vec4<bool>(sampled.alpha > 0.0); }
#for plane in CLIP_PLANES
    kept &= at_samples(dot(clip_planes[${plane}], vec4f(at.vertex.position, 1.0))) >= vec4f(0.0);
#endfor
    return sample_bits(kept);
}

// For a pass that does not shade.
fn sample_fragment(at: Interpolants) -> MaterialSample {
    return sample_material(material_of(at), point_of_fragment(at.vertex, at.material, 1.0));
}
