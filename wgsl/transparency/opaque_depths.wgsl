// The opaque surfaces' depths, from the hardware's canvas and from the compute rasteriser.
#include "screen.wgsl"

#if DEFERRED
#include "compute_raster/samples.wgsl"
#endif
#if OCCLUDERS
@group(0) @binding(auto) var opaque_depth: ScreenTexture;
#endif

const ANY_OPAQUE = OCCLUDERS || DEFERRED;

// At each sample. Deferred surfaces are left off the canvas only where depth is reversed, and
// their depths are cleared over the whole picture for this.
fn opaque_depths(pixel: vec2u) -> vec4f {
    var depths = vec4f(0.0);
#if OCCLUDERS
    depths = screen_samples(opaque_depth, pixel);
#endif
#if DEFERRED
    depths = max(depths, depths_in(pixel));
#endif
    return depths;
}
