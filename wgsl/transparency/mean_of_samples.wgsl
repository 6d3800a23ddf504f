// The opaque surfaces' radiance, with one sample for each pixel.
#include "bits.wgsl"
#include "fullscreen.wgsl"
#include "output/opaque_samples.wgsl"

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let samples = opaque_samples(vec2u(position.xy));
    return rounded_to_half(select(samples[0], samples * vec4f(0.25), MULTISAMPLED));
}
