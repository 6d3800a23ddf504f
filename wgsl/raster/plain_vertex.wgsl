// The entry point of the passes that add nothing to the vertex stage.
#include "raster/vertex_stage.wgsl"

@vertex
fn vertex(in: VertexInput) -> Varyings {
    return to_varyings(vertex_stage(in));
}
