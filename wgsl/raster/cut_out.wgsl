// For a pass that needs only to know where surfaces are.
#include "raster/plain_vertex.wgsl"

#if READS_MATERIAL
#include "raster/coverage.wgsl"

fn discard_if_cut_out(at: Interpolants) {
    if kept_samples(at, sample_fragment(at)) == 0u { discard; }
}
#else
fn discard_if_cut_out(at: Interpolants) {}
#endif
