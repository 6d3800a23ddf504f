// The fragments that did not fit into the pool, summed by optical depth, as one more layer.
#include "output/composite.wgsl"

@group(0) @binding(auto) var spilled: ScreenTexture;

fn spilled_layer(frag: SamplePosition) -> vec4f {
    let depths = textureLoad(spilled, vec2u(frag.position.xy), 0);
    return vec4f(straight(depths).rgb, 1.0 - exp(-depths.a));
}
