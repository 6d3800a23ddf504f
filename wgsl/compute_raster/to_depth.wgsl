// Adds the compute rasteriser's depths to a depth texture.
#include "compute_raster/samples.wgsl"
#include "fullscreen.wgsl"

@fragment
fn fragment(@builtin(position) position: vec4f) -> @builtin(frag_depth) f32 {
    return depths_in(vec2u(position.xy)).x;
}
