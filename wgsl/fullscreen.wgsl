// The vertex stage of a pass that runs once for each pixel. Draw three vertices.
#include "common.wgsl"

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(fullscreen_corner(index), 0.0, 1.0);
}
