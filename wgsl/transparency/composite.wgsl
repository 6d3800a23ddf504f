// A pixel's samples: the opaque surface, layers over it, and the result for the target.
#include "color/output.wgsl"

#if OCCLUDERS
#if MULTISAMPLED
@group(0) @binding(1) var opaque_color: texture_multisampled_2d<f32>;
#else
@group(0) @binding(1) var opaque_color: texture_2d<f32>;
#endif
#endif
#if SPILLS
#if MULTISAMPLED
@group(0) @binding(2) var spilled: texture_multisampled_2d<f32>;
#else
@group(0) @binding(2) var spilled: texture_2d<f32>;
#endif
#endif

struct Pixel {
    // Premultiplied radiance, one sample per column. Without multisampling only the first counts.
    samples: mat4x4f,
    layers: u32,
}

// Asking for the sample makes the shader run once for each.
struct Place {
    @builtin(position) position: vec4f,
#if PER_SAMPLE
    @builtin(sample_index) sample: u32,
#endif
}

fn sample_of(place: Place) -> u32 {
#if PER_SAMPLE
    return place.sample;
#else
    return 0u;
#endif
}

struct Output {
    @location(0) color: vec4f,
#if LINEAR_OUTPUT
    @location(1) linear: vec4f,
    @location(2) layers: u32,
#endif
}

fn opaque_pixel(position: vec2f) -> Pixel {
    var pixel: Pixel;
#if OCCLUDERS
    let at = vec2u(position);
    pixel.samples[0] = textureLoad(opaque_color, at, 0);
#if MULTISAMPLED
    pixel.samples[1] = textureLoad(opaque_color, at, 1);
    pixel.samples[2] = textureLoad(opaque_color, at, 2);
    pixel.samples[3] = textureLoad(opaque_color, at, 3);
#endif
#endif
    return pixel;
}

fn over(below: vec4f, color: vec3f, alpha: f32) -> vec4f {
    return vec4f(color, 1.0) * alpha + below * (1.0 - alpha);
}

fn add_layer(pixel: ptr<function, Pixel>, color: vec4f, covered: u32) {
    let alphas = select(vec4f(0.0), vec4f(color.a), (vec4u(covered) & vec4u(1u, 2u, 4u, 8u)) != vec4u(0u));
    let below = (*pixel).samples;
    (*pixel).samples = mat4x4f(
        over(below[0], color.rgb, alphas.x),
        over(below[1], color.rgb, alphas.y),
        over(below[2], color.rgb, alphas.z),
        over(below[3], color.rgb, alphas.w),
    );
    (*pixel).layers += covered & 1u;
}

fn straight(premultiplied: vec4f) -> vec4f {
    return vec4f(premultiplied.rgb / max(premultiplied.a, 1e-8), premultiplied.a);
}

// One sample as it is shown, premultiplied. The background colour is kept exact, unless there is fog:
// then it is developed like the fog, or the two would not meet.
fn shown(sample: vec4f) -> vec4f {
#if FOG
    let whole = sample + frame.background * (1.0 - sample.a);
    let color = vec4f(developed(straight(whole).rgb) * whole.a, whole.a);
#else
    let color = vec4f(developed(straight(sample).rgb) * sample.a, sample.a) + frame.background * (1.0 - sample.a);
#endif
#if FLOAT_TARGET
    return color;
#else
    // Clipping before the samples are averaged keeps the edges of very bright things smooth.
    return vec4f(min(color.rgb, vec3f(color.a)), color.a);
#endif
}

fn finished(layered: Pixel, place: Place) -> Output {
    var pixel = layered;
#if SPILLS
    let depths = textureLoad(spilled, vec2u(place.position.xy), 0);
    add_layer(&pixel, vec4f(straight(depths).rgb, 1.0 - exp(-depths.a)), 15u);
#endif
    let samples = pixel.samples;
#if PER_SAMPLE
    let color = shown(samples * vec4f(vec4u(0u, 1u, 2u, 3u) == vec4u(sample_of(place))));
#else
#if MULTISAMPLED
    let color = 0.25 * (shown(samples[0]) + shown(samples[1]) + shown(samples[2]) + shown(samples[3]));
#else
    let color = shown(samples[0]);
#endif
#endif
    var out: Output;
    out.color = vec4f(encoded(straight(color).rgb) * select(color.a, 1.0, STRAIGHT_ALPHA), color.a);
#if LINEAR_OUTPUT
    let mean = select(samples[0], samples * vec4f(0.25), MULTISAMPLED);
    out.linear = straight(mean + frame.background * (1.0 - mean.a));
    out.layers = layered.layers;
#endif
    return out;
}
