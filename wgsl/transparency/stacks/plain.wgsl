// A pixel's layers, composited from far to near. Each file here defines `Stack` and these three functions.
#include "transparency/spilled.wgsl"

alias Stack = Pixel;

fn begin_stack(frag: SamplePosition) -> Stack {
    return opaque_pixel(frag.position.xy);
}

fn add_fragment(stack: ptr<function, Stack>, number: u32, color: vec4f, covered: u32) {
    add_layer(stack, color, covered);
}

fn finish_stack(stack: Stack, frag: SamplePosition) -> Output {
    var pixel = stack;
    if SPILLS { add_layer(&pixel, spilled_layer(frag), 15u); }
    pixel.layers = stack.layers;
    return finished(pixel, frag);
}
