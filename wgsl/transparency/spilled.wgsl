// The fragments that did not fit into the pool, summed by optical depth, as one more layer.
#include "output/composite.wgsl"

@group(0) @binding(auto) var spilled: ScreenTexture;

fn with_spilled(layered: Pixel, place: Place) -> Pixel {
    var pixel = layered;
    if SPILLS {
        let depths = textureLoad(spilled, vec2u(place.position.xy), 0);
        add_layer(&pixel, vec4f(straight(depths).rgb, 1.0 - exp(-depths.a)), 15u);
        pixel.layers = layered.layers;
    }
    return pixel;
}
