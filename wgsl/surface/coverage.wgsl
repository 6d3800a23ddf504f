// What of a triangle is there: its material, texels and alpha at one pixel. Every pass agrees on this.
#include "surface/material.wgsl"
#include "surface/textures.wgsl"
#include "surface/vertex.wgsl"

struct Covering {
    material: Material,
    slots: Slots,
    color: vec3f,
    alpha: f32,
    // Outside a point's disc, or between a wireframe's lines.
    in_gap: bool,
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

fn covering(in: Varyings) -> Covering {
    var out: Covering;
#if MANY_MATERIALS
    out.material = materials[in.tags.x];
#else
    out.material = materials[0];
#endif
#if TEXTURED
    out.slots = sample_slots(in.uvs);
#else
    out.slots = sample_slots(vec4f(0.0));
#endif
    let color = vertex_color(in);
    out.color = color.rgb;
    out.alpha = out.material.opacity * color.a * out.slots.base.a * out.slots.opacity.r;
#if POINTS
    out.in_gap = dot(in.outline, in.outline) > 1.0;
#endif
#if WIREFRAME
    // Each triangle draws its half of a line.
    const HALF_WIDTH = 0.55;
    let dx = dpdx(in.outline);
    let dy = dpdy(in.outline);
    out.in_gap = all(in.outline > HALF_WIDTH * sqrt(dx * dx + dy * dy));
#endif
    return out;
}

fn is_cut_out(c: Covering) -> bool {
#if MASKED
    return c.in_gap || c.alpha < c.material.alpha_cutoff;
#else
#if BLENDED
    return c.in_gap || c.alpha <= 0.0;
#else
    return c.in_gap;
#endif
#endif
}
