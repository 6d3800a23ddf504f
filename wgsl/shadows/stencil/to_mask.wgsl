// Adds the blend constant, which is one light's bit, wherever the stencil test passes.
#include "fullscreen.wgsl"

@fragment
fn fragment() -> @location(0) vec4f {
    return vec4f(1.0);
}
