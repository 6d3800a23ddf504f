// Turns the opaque surfaces' radiance into the target's values.
#include "fullscreen.wgsl"
#include "output/composite.wgsl"

@fragment
fn fragment(place: Place) -> Output {
    return finished(opaque_pixel(place.position.xy), place);
}
