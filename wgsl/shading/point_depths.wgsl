// Writes the view depth of the points that take eye-dome lighting.
#include "raster/cut_out.wgsl"

@fragment
fn fragment(in: Varyings) -> @location(0) f32 {
    let at = from_varyings(in);
    discard_if_cut_out(at);
    return view_depth(at.vertex.position);
}
