// Draws casters' depth, or how much light transparent ones let through. `frame` is the light's view.
#include "surface/vertex.wgsl"

@vertex
fn vertex(in: VertexInput) -> Varyings {
    return transformed(in);
}

#if CUTS_OUT
#include "surface/coverage.wgsl"

@fragment
#if TRANSMITTANCE
fn fragment(in: Varyings) -> @location(0) vec4f {
#else
fn fragment(in: Varyings) {
#endif
    let c = covering(in);
    // The solid parts of a blended surface belong in the opaque map.
    if kept_samples(in, c) == 0u || (BLENDED && GLASS == (c.alpha >= SOLID_ALPHA)) { discard; }
#if TRANSMITTANCE
    return vec4f(1.0 - c.alpha);
#endif
}
#endif
