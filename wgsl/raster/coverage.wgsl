// Which of a fragment's samples the surface is really at. Every pass agrees on this.
#include "geometry/point_of_fragment.wgsl"
#include "material/surface.wgsl"
#include "raster/samples.wgsl"
#include "raster/vertex_stage.wgsl"

// A bit for each sample that the alpha and the shape's outline leave standing.
fn kept_samples(at: Interpolants, sampled: MaterialSample) -> u32 {
    var kept = inside_outline(at);
    if MASKED { kept &= at_samples(sampled.alpha) >= vec4f(sampled.material.alpha_cutoff); }
    if ALPHA_BLENDS { kept &= vec4<bool>(sampled.alpha > 0.0); }
    return sample_bits(kept);
}

// For a pass that does not shade.
fn sample_fragment(at: Interpolants) -> MaterialSample {
    return sample_material(material_of(at), point_of_fragment(at.vertex, at.material, 1.0));
}
