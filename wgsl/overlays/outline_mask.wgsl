// Marks where outlined instances are, hidden or not, and how much of each pixel nothing hides.
#include "raster/cut_out.wgsl"

@group(0) @binding(auto) var<uniform> outline_color: vec4f;
// The view depth of the other opaque surfaces, or 0.
@group(0) @binding(auto) var occluders: UnfilteredTexture;

// In pixels. What an instance stands on must not hide its lower edge.
const SLACK = 5.0;

struct Mask {
    @location(0) color: vec4f,
    @location(1) seen: f32,
#if MARK_ENDS
    @builtin(frag_depth) depth: f32,
#endif
#if READS_MATERIAL
    @builtin(sample_mask) samples: u32,
#endif
}

@fragment
fn fragment(in: Varyings) -> Mask {
    let at = from_varyings(in);
    let occluder = textureLoad(occluders, vec2u(at.clip.xy), 0).x;
    let depth = view_depth(at.vertex.position) - SLACK * pixel_size_at(at.vertex.position);
    var out: Mask;
#if READS_MATERIAL
    out.samples = kept_samples(at, sample_fragment(at));
#endif
    out.color = outline_color;
    out.seen = f32(occluder == 0.0 || depth < occluder);
#if MARK_ENDS
    out.depth = at.clip.z;
#endif
    return out;
}
