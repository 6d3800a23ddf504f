// Adds the compute rasteriser's depths to a depth texture.
#include "dense/samples.wgsl"
#include "fullscreen.wgsl"

@fragment
fn fragment(@builtin(position) position: vec4f) -> @builtin(frag_depth) f32 {
    return dense_depths_at(vec2u(position.xy)).x;
}
