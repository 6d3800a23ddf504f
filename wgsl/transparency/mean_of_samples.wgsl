// The opaque surfaces' radiance, with one sample for each pixel.
#include "bits.wgsl"
#include "fullscreen.wgsl"
#include "screen.wgsl"

@group(0) @binding(auto) var opaque_color: ScreenTexture;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    var sum = vec4f(0.0);
#for sample in SAMPLE_COUNT
    sum += textureLoad(opaque_color, vec2u(position.xy), ${sample});
#endfor
    return rounded_to_half(sum / SAMPLE_COUNT);
}
