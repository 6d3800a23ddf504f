// Draws casters' depth, or how much light transparent ones let through. `camera` is the light's view.
#include "raster/plain_vertex.wgsl"

#if READS_MATERIAL
#include "raster/coverage.wgsl"

struct Output {
    // A pass that has no colour target ignores this.
    @location(0) passed: vec4f,
#if MARK_ENDS
    @builtin(frag_depth) depth: f32,
#endif
}

@fragment
fn fragment(in: Varyings) -> Output {
    let at = from_varyings(in);
    let sampled = sample_fragment(at);
    let opacity = shadow_opacity(point_at_vertex(at.vertex, at.material, 1.0), sampled);
    // The solid parts of a blended surface belong in the opaque map.
    if kept_samples(at, sampled) == 0u || (BLENDED && GLASS == (opacity >= SOLID_ALPHA)) { discard; }
    var out: Output;
    out.passed = vec4f(1.0 - opacity);
#if MARK_ENDS
    out.depth = at.clip.z;
#endif
    return out;
}
#endif
