// Draws casters' depth, or how much light transparent ones let through. `camera` is the light's view.
#include "raster/plain_vertex.wgsl"

#if READS_MATERIAL
#include "raster/coverage.wgsl"

// A pass that has no colour target ignores the result.
@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let at = from_varyings(in);
    let sampled = sample_fragment(at);
    let opacity = shadow_opacity(point_at_vertex(at.vertex, at.material, 1.0), sampled);
    // The solid parts of a blended surface belong in the opaque map.
    if kept_samples(at, sampled) == 0u || (BLENDED && GLASS == (opacity >= SOLID_ALPHA)) { discard; }
    return vec4f(1.0 - opacity);
}
#endif
