// Values at a pixel's four samples, from a shader that runs once per pixel.

// Without multisampling all four are the centre.
fn at_samples(value: f32) -> vec4f {
#if MULTISAMPLED
    // WebGPU's standard sample positions, from the pixel's centre.
    const SAMPLE_X = vec4f(-0.125, 0.375, -0.375, 0.125);
    const SAMPLE_Y = vec4f(-0.375, -0.125, 0.125, 0.375);
    return value + dpdx(value) * SAMPLE_X + dpdy(value) * SAMPLE_Y;
#else
    return vec4f(value);
#endif
}

fn sample_bits(flags: vec4<bool>) -> u32 {
    return dot(vec4u(flags), vec4u(1u, 2u, 4u, 8u));
}
