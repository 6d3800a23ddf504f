// Turns the opaque surfaces' radiance into the target's values.
#include "fullscreen.wgsl"
#include "output/composite.wgsl"

@fragment
fn fragment(frag: SamplePosition) -> Output {
    return finished(opaque_pixel(frag.position.xy), frag);
}
