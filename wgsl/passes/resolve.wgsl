// Turns radiance into the target's values, with each pixel's transparent layers composited first.
#include "transparency/composite.wgsl"
#if LISTS
#include "transparency/short_lists.wgsl"
#endif

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(fullscreen_corner(index), 0.0, 1.0);
}

@fragment
fn fragment(
    @builtin(position) position: vec4f,
#if PER_SAMPLE
    @builtin(sample_index) sample: u32,
#endif
) -> Output {
#if !PER_SAMPLE
    let sample = 0u;
#endif
    var pixel = opaque_pixel(position.xy);
#if LISTS
    let index = pixel_index(tile, vec2u(position.xy));
    let head = heads[index];
#if BACKGROUND_CLEARED
    if head == END { discard; }
#endif
    if !composite_short_list(&pixel, head) {
        if sample == 0u {
            deferred[atomicAdd(&counts.deferred, 1u)] = vec2u(index, 0u);
        }
        discard;
    }
#endif
    return finished(pixel, position.xy, sample);
}
