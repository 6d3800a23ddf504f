// What of a triangle is there: its material, texels and alpha at one pixel. Every pass agrees on this.
#include "surface/material.wgsl"
#include "surface/samples.wgsl"
#include "surface/textures.wgsl"
#include "surface/vertex.wgsl"

struct Covering {
    material: Material,
    slots: Slots,
    color: vec3f,
    alpha: f32,
}

fn vertex_color(in: Varyings) -> vec4f {
#if !COLORS
    return vec4f(1.0);
#else
    // A pixel's centre can lie outside the triangle that covers some of its samples.
#if LIT_AT_CORNERS
    return saturate(mat3x4f(in.color_0, in.color_1, in.color_2) * in.weights.xyz);
#else
    return saturate(in.color);
#endif
#endif
}

fn material_of(in: Varyings) -> Material {
#if STORED_MATERIAL
    return materials[in.tags.x];
#else
#if MATERIAL_SELECTION
    var words: mat3x4f;
    words[0] = in.carried_0;
#if CARRIES_1
    words[1] = in.carried_1;
#endif
#if CARRIES_2
    words[2] = in.carried_2;
#endif
    return with_selected(shared_material, words);
#else
    return shared_material;
#endif
#endif
}

fn covering(in: Varyings) -> Covering {
    var out: Covering;
    out.material = material_of(in);
#if TEXTURED
    out.slots = sample_slots(in.uvs);
#else
    out.slots = sample_slots(vec4f(0.0));
#endif
    let color = vertex_color(in);
    out.color = color.rgb;
    out.alpha = out.material.opacity * color.a * out.slots.base.a * out.slots.opacity.r;
    return out;
}

// A bit for each sample that the alpha cutoff, a point's disc or a wireframe's lines leave standing.
fn kept_samples(in: Varyings, c: Covering) -> u32 {
    var kept = vec4<bool>(true);
#if MASKED
    kept = at_samples(c.alpha) >= vec4f(c.material.alpha_cutoff);
#endif
#if BLENDED
    kept = vec4<bool>(c.alpha > 0.0);
#endif
#if POINTS
    let x = at_samples(in.outline.x);
    let y = at_samples(in.outline.y);
    kept &= x * x + y * y <= vec4f(1.0);
#endif
#if WIREFRAME
    // Each triangle draws its half of a line.
    const HALF_WIDTH = 0.6;
    let dx = dpdx(in.outline);
    let dy = dpdy(in.outline);
    let edges = in.outline - HALF_WIDTH * sqrt(dx * dx + dy * dy);
    kept &= min(at_samples(edges.x), min(at_samples(edges.y), at_samples(edges.z))) <= vec4f(0.0);
#endif
    return sample_bits(kept);
}
