// Adds the compute rasteriser's depths to a depth texture.
#include "compute_raster/samples.wgsl"
#include "fullscreen.wgsl"

@fragment
fn fragment(@builtin(position) position: vec4f) -> @builtin(frag_depth) f32 {
    return visibility_depths_at(vec2u(position.xy)).x;
}
