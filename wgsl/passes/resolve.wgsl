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
fn fragment(place: Place) -> Output {
    var pixel = opaque_pixel(place.position.xy);
#if LISTS
    let index = pixel_index(tile, vec2u(place.position.xy));
    let head = heads[index];
#if BACKGROUND_CLEARED
    if head == END { discard; }
#endif
    if !composite_short_list(&pixel, head) {
        if sample_of(place) == 0u {
            deferred[atomicAdd(&counts.deferred, 1u)] = vec2u(index, 0u);
        }
        discard;
    }
#endif
    return finished(pixel, place);
}
