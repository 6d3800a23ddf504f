// Which parts of a light are hidden, along one spoke from its centre to its rim.

// What one kind of caster hides of a spoke. Each bit is an equal area of the light.
struct Hidden {
    bits: u32,
    last_gap: f32,
}

fn bits_within(radius: f32, dither: f32) -> u32 {
    let count = u32(32.0 * min(radius * radius, 1.0) + dither);
    return select((1u << count) - 1u, 0xffffffffu, count >= 32u);
}

// Adds a caster that lies from `inner` to `outer` along the spoke. A gap of 0 is no caster.
fn hide(before: Hidden, gap: f32, inner: f32, outer: f32, dither: f32) -> Hidden {
    // The map does not show what is under a caster, so a lower one beside it is taken to go on there.
    let start = inner / max(max(gap, before.last_gap), 1e-30);
    // A round caster falls away ever faster toward its outline: by half as much again as over the last step,
    // but by no more than half its gap. A fall to under half the last gap is another caster, not a slope.
    let fall = select(0.0, 1.5 * (before.last_gap - gap), before.last_gap < 2.0 * gap);
    let outer_gap = max(gap - clamp(fall, 0.0, 0.5 * gap), 1e-30);
    let bits = bits_within(outer / outer_gap, dither) & ~bits_within(start, dither);
    return Hidden(before.bits | select(0u, bits, gap > 0.0), gap);
}
