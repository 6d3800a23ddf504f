// Composites each pixel's short list into the target, and puts off the others for sorting.
#include "fullscreen.wgsl"
#include "transparency/short_lists.wgsl"

@fragment
fn fragment(place: Place) -> Output {
    var stack = begin_stack(place);
    let index = pixel_index(tile, vec2u(place.position.xy));
    let head = heads[index];
    if BACKGROUND_CLEARED && head == END { discard; }
    if !composite_short_list(&stack, head) {
        if sample_of(place) == 0u {
            deferred[atomicAdd(&counts.deferred, 1u)] = vec2u(index, 0u);
        }
        discard;
    }
    return finish_stack(stack, place);
}
