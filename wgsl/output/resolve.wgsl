// Draws the opaque surfaces' samples into the target.
#include "fullscreen.wgsl"
#include "output/resolved.wgsl"

@fragment
fn fragment(frag: SamplePosition) -> Output {
    return resolved(frag);
}
