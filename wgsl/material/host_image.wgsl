// Copies a host's texture into one of ours, as rendering/materials/images.py prepares an array.
#include "bits.wgsl"
#include "color/srgb.wgsl"
#include CONVERSION_STRUCT

@group(0) @binding(auto) var<uniform> conversion: Conversion;
@group(0) @binding(auto) var source: texture_2d<f32>;
@group(0) @binding(auto) var result: texture_storage_2d<rgba16float, write>;

@compute @workgroup_size(8, 8)
fn copy(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(result)) { return; }
    var texel = textureLoad(source, id.xy, 0);
    if conversion.grey != 0u { texel = vec4f(texel.rrr, 1.0); }
    if conversion.alpha_as_red != 0u { texel = texel.aaaa; }
    var color = select(texel.rgb, linear_from_srgb(texel.rgb), conversion.decodes_srgb != 0u);
    if conversion.premultiplies != 0u { color *= texel.a; }
    textureStore(result, id.xy, rounded_to_half(vec4f(color, texel.a)));
}
