// As resolve.wgsl, for a target that a kernel can write. It goes along the rows, as they lie in memory.
#include "output/resolved.wgsl"

@group(0) @binding(auto) var resolved_color: texture_storage_2d<rgba8unorm, write>;
// Its corner, and its extent.
@group(0) @binding(auto) var<uniform> rectangle: vec4u;

@compute @workgroup_size(ROW_GROUP)
fn resolve(@builtin(global_invocation_id) id: vec3u) {
    let pixel = rectangle.xy + id.xy;
    let color = resolved(SamplePosition(vec4f(vec2f(pixel) + 0.5, 0.0, 1.0))).color;
    if id.x < rectangle.z { textureStore(resolved_color, pixel, color); }
}
