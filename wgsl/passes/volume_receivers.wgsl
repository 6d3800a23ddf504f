// Draws the depth that one light's shadow volumes are counted against.
#include "shadows/volume_depth.wgsl"
#include "surface/vertex.wgsl"
#include SHADOW_STRUCT
#if CUTS_OUT
#include "surface/coverage.wgsl"
#endif

@group(0) @binding(3) var<uniform> shadow: Shadow;

@vertex
fn vertex(in: VertexInput) -> Varyings {
    return transformed(in);
}

// Facets that face away from the light while the smooth surface still faces it would show as teeth.
// They move toward the viewer until they reach that surface; the others stay exactly in place.
fn terminator_lift(world: vec3f, bulge: f32) -> f32 {
    let face = safe_normalize(cross(safe_normalize(dpdx(world)), dpdy(world)));
    let v = to_viewer(world);
    let away = dot(face, v) * dot(face, shadow.source.xyz - world * shadow.source.w) < 0.0;
    return select(0.0, bulge / max(abs(dot(face, v)), 0.1) * -dot(frame.depth_plane.xyz, v), away);
}

@fragment
fn fragment(in: Varyings, @builtin(sample_index) sample: u32) -> @builtin(frag_depth) f32 {
    // A caster's near cap lies in its own surface, so that moves forward by more than rounding can:
    // vertices snap to 1/256 of a pixel, and depth to 24 bits.
    var depth = depth_at_sample(in.world, in.clip.xy, sample) - fwidth(view_depth(in.world)) / 64.0;
#if BULGE
    depth -= terminator_lift(in.world, in.normal.w);
#endif
#if CUTS_OUT
    if kept_samples(in, covering(in)) == 0u { discard; }
#endif
    return max(stored_depth(depth) - 1e-6, 0.0);
}
