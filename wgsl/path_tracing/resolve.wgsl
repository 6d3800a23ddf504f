// Lays the traced picture over the backdrop, and turns that into the target's values.
#include "camera.wgsl"
#include "fullscreen.wgsl"
#include "output/composite.wgsl"

@group(0) @binding(auto) var developed_light: UnfilteredTexture;
@group(0) @binding(auto) var developed_through: UnfilteredTexture;

#if HOST_SAMPLES
@group(0) @binding(auto) var developed_nearness: UnfilteredTexture;
#if HOST_MULTISAMPLED
@group(0) @binding(auto) var host_depth: texture_multisampled_2d<f32>;
#else
@group(0) @binding(auto) var host_depth: UnfilteredTexture;
#endif
#endif

// The share of the pixel in which the host has drawn nothing nearer.
fn uncovered(pixel: vec2u) -> f32 {
    var share = 1.0;
#for sample in HOST_SAMPLES
    share -= f32(nearness_of(textureLoad(host_depth, pixel, ${sample}).r) > textureLoad(developed_nearness, pixel, 0).r)
        / HOST_SAMPLES;
#endfor
    return share;
}

@fragment
fn fragment(frag: SamplePosition) -> Output {
    let pixel = vec2u(frag.position.xy);
    let behind = opaque_pixel(frag.position.xy).samples[0];
    let clear = mix(vec3f(1.0), textureLoad(developed_through, pixel, 0).rgb, uncovered(pixel));
    let light = textureLoad(developed_light, pixel, 0).rgb * uncovered(pixel) + clear * behind.rgb;
    let through = clear * (1.0 - behind.a);
    let background = background_at(vec2f(pixel) + 0.5);
    return output_of(shown_through(light, through, background), over_background(light, through, background), 0u);
}
