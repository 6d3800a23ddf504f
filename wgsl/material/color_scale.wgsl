// A colour map. Its colours are for what is under its limits, for each step, for what is over, and for NaN.
#include COLOR_SCALE_STRUCT

@group(1) @binding(auto) var<uniform> color_scale: ColorScale;

fn mapped_color(value: f32) -> vec4f {
    // Interpolation may round a value at a limit to just beyond it.
    const SLACK = 1e-4;
    let steps = color_scale.steps;
    let share = value * color_scale.slope + color_scale.intercept;
    let step = clamp(floor(share * steps), 0.0, steps - 1.0) + f32(share > -SLACK) + f32(share > 1.0 + SLACK);
    return color_scale.colors[u32(select(step, steps + 2.0, abs(value) > 1e-11 * STORED_NAN))];
}
