// A sample that has light of its own, and lets each channel of the background through by a share of its own.
#include "output/composite.wgsl"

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
