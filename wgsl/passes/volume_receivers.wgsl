// Draws the depth that shadow volumes are counted against.
#include "surface/vertex.wgsl"

@vertex
fn vertex(in: VertexInput) -> Varyings {
    return transformed(in);
}

#if CUTS_OUT
#include "surface/coverage.wgsl"

@fragment
fn fragment(in: Varyings) {
    if kept_samples(in, covering(in)) == 0u { discard; }
}
#endif
