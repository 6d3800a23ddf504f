// Draws one point for each deferred pixel, and composites its sorted list.
#include "camera.wgsl"
#include "transparency/fragments.wgsl"
#include STACK

@group(0) @binding(auto) var<storage, read> fragments: array<vec4u>;
@group(0) @binding(auto) var<storage, read> heads: array<u32>;
@group(0) @binding(auto) var<storage, read> deferred: array<vec2u>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    let pixel = deferred[index].x;
    let centre = vec2f(tile.corner + vec2u(pixel % tile.width, pixel / tile.width)) + 0.5;
    return vec4f((centre / camera.size - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0);
}

@fragment
fn fragment(frag: SamplePosition) -> Output {
    var stack = begin_stack(frag);
    var number = heads[pixel_index(tile, vec2u(frag.position.xy))];
    loop {
        let stored = fragments[number];
        add_fragment(&stack, number, unpack_color(stored.yz), stored.w & SAMPLES_MASK);
        number = stored.w >> SAMPLE_BITS;
        if number == END { break; }
    }
    return finish_stack(stack, frag);
}
