// Marks the stencil where casters fall on a plane. `camera.clip_from_world` includes the projection onto it.
#include "raster/cut_out.wgsl"
#include SHADOW_STRUCT

@group(0) @binding(auto) var<uniform> shadow: Shadow;

@fragment
fn fragment(in: Varyings) {
    let at = from_varyings(in);
    discard_if_cut_out(at);
    // Only what is between the plane and the light casts. The rest would project through the light.
    let height = dot(shadow.plane, vec4f(at.vertex.position, 1.0));
    let beyond_light = shadow.source.w > 0.0 && height >= dot(shadow.plane, shadow.source);
    if height <= ABOVE_PLANE * shadow.scene_size || beyond_light { discard; }
}
