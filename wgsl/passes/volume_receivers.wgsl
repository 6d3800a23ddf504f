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
    if is_cut_out(covering(in)) { discard; }
}
#endif
