// A pixel's samples: the opaque surface, layers over it, and the result for the target.
#include "camera.wgsl"
#include "output/opaque_samples.wgsl"
#include "output/picture.wgsl"

struct Pixel {
    // Premultiplied radiance, one sample per column. Without multisampling only the first counts.
    samples: mat4x4f,
    layers: u32,
}

#if PER_SAMPLE
// Asking for the sample makes the shader run once for each.
struct SamplePosition {
    @builtin(position) position: vec4f,
    @builtin(sample_index) sample: u32,
}

fn sample_of(frag: SamplePosition) -> u32 {
    return frag.sample;
}
#else
struct SamplePosition {
    @builtin(position) position: vec4f,
}

fn sample_of(frag: SamplePosition) -> u32 {
    return 0u;
}
#endif

struct Output {
    @location(0) color: vec4f,
#if LINEAR_OUTPUT
    @location(1) linear: vec4f,
    @location(2) layers: u32,
#endif
}

fn opaque_pixel(position: vec2f) -> Pixel {
    return Pixel(opaque_samples(vec2u(position)), 0u);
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

// One sample as it is shown, premultiplied. The background is kept exact, unless there is fog:
// then it is developed like the fog, or the two would not meet.
fn shown(sample: vec4f, behind: vec4f) -> vec4f {
    let background = behind * (1.0 - sample.a);
    let light = select(sample, sample + background, FOG);
    let color = vec4f(developed(straight(light).rgb) * light.a, light.a) + select(background, vec4f(0.0), FOG);
    // Clipping before the samples are averaged keeps the edges of very bright things smooth.
    return select(vec4f(min(color.rgb, vec3f(color.a)), color.a), color, FLOAT_TARGET);
}

// Both colours are premultiplied.
fn output_of(color: vec4f, linear: vec4f, layers: u32) -> Output {
    var out: Output;
    out.color = vec4f(encoded(straight(color).rgb) * select(color.a, 1.0, STRAIGHT_ALPHA), color.a);
    if FLOAT_TARGET { out.color = rounded_to_half(out.color); }
#if LINEAR_OUTPUT
    out.linear = straight(linear);
    out.layers = layers;
#endif
    return out;
}

fn finished(pixel: Pixel, frag: SamplePosition) -> Output {
    let samples = pixel.samples;
    let behind = background_at(floor(frag.position.xy) + 0.5);
    var color = shown(samples[0], behind);
    if PER_SAMPLE && MULTISAMPLED {
        color = shown(samples * vec4f(vec4u(0u, 1u, 2u, 3u) == vec4u(sample_of(frag))), behind);
    } else if MULTISAMPLED {
        color = 0.25 * (color + shown(samples[1], behind) + shown(samples[2], behind) + shown(samples[3], behind));
    }
    let mean = select(samples[0], samples * vec4f(0.25), MULTISAMPLED);
    return output_of(color, mean + behind * (1.0 - mean.a), pixel.layers);
}

// The scene's background at a place in the picture, premultiplied: its colour, or its picture.

#if BACKGROUND_PICTURE
@group(0) @binding(auto) var background_picture: texture_2d<f32>;
@group(0) @binding(auto) var background_sampler: sampler;

// It covers the frame, and is cropped if its shape is another.
fn background_at(position: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(background_picture));
    let texels = min(size.x / camera.size.x, size.y / camera.size.y);
    let uv = (position - 0.5 * camera.size) * texels / size + 0.5;
    return textureSampleLevel(background_picture, background_sampler, uv, log2(texels));
}
#else
fn background_at(position: vec2f) -> vec4f {
    return picture.background;
}
#endif

// A sample that has light of its own, and lets each channel of the background through by a share of its own.

// Premultiplied, over the background. Where that is clear, one alpha must stand for three channels: a picture
// of its own is then exact over white, and one that is blended into another is dimmed without a tint.
fn over_background(color: vec3f, through: vec3f, background: vec4f) -> vec4f {
    let clear = through * (1.0 - background.a);
    let kept = select(luminance(clear), min(clear.r, min(clear.g, clear.b)), STRAIGHT_ALPHA);
    let tint = select(vec3f(0.0), clear - kept, STRAIGHT_ALPHA);
    let sum = color + through * background.rgb + tint;
    // A reflection keeps its strength by covering more.
    return vec4f(sum, max(1.0 - kept, select(0.0, saturate(brightest_of(sum)), STRAIGHT_ALPHA)));
}

// As `shown`. The light is tone mapped as if it covered no less of the sample than its own brightness.
fn shown_through(light: vec3f, through: vec3f, background: vec4f) -> vec4f {
    var color = over_background(light, through, background);
    if FOG {
        color = vec4f(developed(straight(color).rgb) * color.a, color.a);
    } else {
        let covering = max(1.0 - luminance(through), clamp(brightest_of(light) * picture.exposure, 1e-6, 1.0));
        color = over_background(developed(light / covering) * covering, through, background);
    }
    return select(min(color, vec4f(1.0)), color, FLOAT_TARGET);
}
