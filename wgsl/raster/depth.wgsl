// Draws only depth.
#include "raster/cut_out.wgsl"

@fragment
#if MARK_ENDS
fn fragment(in: Varyings) -> @builtin(frag_depth) f32 {
    let at = from_varyings(in);
    discard_if_cut_out(at);
    return at.clip.z;
}
#else
fn fragment(in: Varyings) {
    discard_if_cut_out(from_varyings(in));
}
#endif
