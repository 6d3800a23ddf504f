// Helpers that work on a number's bits.

// The nearest half float. Drivers may truncate when they store one, and lavapipe does.
fn rounded_to_half(value: vec4f) -> vec4f {
    return bitcast<vec4f>((bitcast<vec4u>(value) + 0x1000u) & vec4u(0xffffe000u));
}

// By its bits, because a compiler may assume that no float is NaN.
fn zero_if_nan(color: vec3f) -> vec3f {
    return select(vec3f(0.0), color, (bitcast<vec3u>(color) & vec3u(0x7fffffffu)) <= vec3u(0x7f800000u));
}

fn hashed(value: u32) -> u32 {
    var x = (value ^ (value >> 16u)) * 0x21f0aaadu;
    x = (x ^ (x >> 15u)) * 0x735a2d97u;
    return x ^ (x >> 15u);
}

// For a kernel whose workgroups come from `in_rows` in gpu/recorder.py.
fn index_in_rows(id: vec3u) -> u32 {
    return (id.y << 16u) + id.x;
}

// Another order of fewer than 40,507 workgroups. Lavapipe gives each thread one run of them, so this deals out the easy
// and the hard parts of a picture.
fn dealt_out(group: u32, groups: u32) -> u32 {
    return group * 40507u % groups;
}
