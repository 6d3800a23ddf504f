// Which of a fragment's samples the surface is really at. Every pass agrees on this.
#include "geometry/clipping.wgsl"
#include "geometry/point_of_fragment.wgsl"
#include "material/surface.wgsl"
#include "raster/projection.wgsl"
#include "raster/vertex_stage.wgsl"

// Mipmaps would fade thin leaves below the cutoff, so each sample tests the full-size texture, as a ray does.
// A pattern that is finer than the pixels could keep step with them. There the filtered alpha is even, and the
// samples are jittered.
fn cut_out_alphas(at: Interpolants, sampled: MaterialSample) -> vec4f {
    const STRATUM = select(1.0, 0.5, MULTISAMPLED);
    var point = point_of_fragment(at.vertex, at.material, 1.0);
    let uvs = point.uvs;
    let sharp = sample_material_sharply(sampled.material, point).alpha;
    let spread = STRATUM * saturate(1.0 - 8.0 * fwidth(sampled.alpha)) * saturate(20.0 * abs(sharp - sampled.alpha));
    let vertex_alphas = at_samples(point.color.a);
    var alphas = vec4f(0.0);
#for sample in SAMPLE_COUNT
    {
        let bits = hashed(u32(at.clip.x) + (u32(at.clip.y) << 14u) + (${sample}u << 28u));
        let offset = vec2f(SAMPLE_X[${sample}], SAMPLE_Y[${sample}]) + spread * (unpack2x16unorm(bits) - 0.5);
        point.uvs = uvs + mat2x4f(point.uvs_dx, point.uvs_dy) * offset;
        point.color.a = vertex_alphas[${sample}];
        alphas[${sample}] = sample_material_sharply(sampled.material, point).alpha;
    }
#endfor
    return select(alphas.xxxx, alphas, MULTISAMPLED);
}

// A bit for each sample that the alpha, the shape's outline and the clip planes leave standing.
fn kept_samples(at: Interpolants, sampled: MaterialSample) -> u32 {
    var kept = inside_outline(at);
    if MASKED { kept &= cut_out_alphas(at, sampled) >= vec4f(sampled.material.alpha_cutoff); }
    if ALPHA_BLENDS { kept &= vec4<bool>(sampled.alpha > 0.0); }
    var unclipped = vec4<bool>(!clips_by_all());
#for plane in CLIP_PLANES
    unclipped = kept_with(unclipped, at_samples(dot(clip_planes[${plane}], vec4f(at.vertex.position, 1.0))));
#endfor
    return sample_bits(kept & unclipped);
}

// For a pass that does not shade.
fn sample_fragment(at: Interpolants) -> MaterialSample {
    return sample_material(material_of(at), point_of_fragment(at.vertex, at.material, 1.0));
}
