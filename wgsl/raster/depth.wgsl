// Draws only depth.
#include "raster/cut_out.wgsl"

@fragment
fn fragment(in: Varyings) {
    discard_if_cut_out(from_varyings(in));
}
