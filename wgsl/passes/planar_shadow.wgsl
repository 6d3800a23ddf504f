// Marks the stencil where casters fall on a plane. `frame.clip_from_world` includes the projection onto it.
#if CUTS_OUT
#include "surface/coverage.wgsl"
#endif
#include "surface/vertex.wgsl"
#include SHADOW_STRUCT

@group(0) @binding(3) var<uniform> shadow: Shadow;

@vertex
fn vertex(in: VertexInput) -> Varyings {
    return transformed(in);
}

@fragment
fn fragment(in: Varyings) {
#if CUTS_OUT
    if kept_samples(in, covering(in)) == 0u { discard; }
#endif
    // Only what is between the plane and the light casts. The rest would project through the light.
    let height = dot(shadow.plane, vec4f(in.world, 1.0));
    let beyond_light = shadow.source.w > 0.0 && height >= dot(shadow.plane, shadow.source);
    if height <= shadow.plane_tolerance || beyond_light { discard; }
}
