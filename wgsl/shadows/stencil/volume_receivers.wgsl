// Draws the depth that one light's shadow volumes are counted against.
#include "geometry/point_of_fragment.wgsl"
#include "raster/cut_out.wgsl"
#include "shadows/stencil/volume_depth.wgsl"
#include SHADOW_STRUCT

@group(0) @binding(auto) var<uniform> shadow: Shadow;

// Facets that face away from the light while the smooth surface still faces it would show as teeth.
// They move toward the viewer until they reach that surface; the others stay exactly in place.
fn terminator_lift(point: SurfacePoint) -> f32 {
    let v = to_viewer(point.position);
    let away = dot(point.face_normal, shadow.source.xyz - point.position * shadow.source.w) < 0.0;
    return select(0.0, point.sagitta / max(dot(point.face_normal, v), 0.1) * -dot(camera.depth_plane.xyz, v), away);
}

@fragment
fn fragment(in: Varyings, @builtin(sample_index) sample: u32) -> @builtin(frag_depth) f32 {
    let at = from_varyings(in);
    let point = point_of_fragment(at.vertex, at.material, 1.0);
    // A caster's near cap lies in its own surface, so that moves forward by more than rounding can: by what
    // the depth changes over 1/64 of a pixel, and by some steps of 24-bit depth.
    let margin = fwidth(view_depth(point.position)) / 64.0;
    let own = select(depth_at_sample(point.position, at.clip.xy, sample), view_depth(point.position), MARK_ENDS > 0);
    let depth = own - margin - terminator_lift(point);
    discard_if_cut_out(at);
    return max(stored_depth(depth) - 1e-6, 0.0);
}
