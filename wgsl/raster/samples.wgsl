// Values at a pixel's four samples, from a shader that runs once per pixel.

// WebGPU's standard sample positions, from the pixel's centre. Without multisampling all four are there.
const SAMPLE_X = vec4f(-0.125, 0.375, -0.375, 0.125) * f32(MULTISAMPLED);
const SAMPLE_Y = vec4f(-0.375, -0.125, 0.125, 0.375) * f32(MULTISAMPLED);

fn at_samples(value: f32) -> vec4f {
    if !MULTISAMPLED { return vec4f(value); }
    return value + dpdx(value) * SAMPLE_X + dpdy(value) * SAMPLE_Y;
}

// A pixel's centre can lie far outside a thin triangle that covers one of its samples. A value extrapolated
// to there would sparkle, so where it is over a tenth from the value at a covered sample, that one is used.
// `one` is a 1 that was interpolated alike. It shows whether the driver took its w from the centre.
fn centre_or_centroid(at_centre: vec3f, at_centroid: vec3f, one: f32) -> vec3f {
    let covered = at_centroid / one;
    let stray = at_centre - covered;
    return select(at_centre, covered, MULTISAMPLED && dot(stray, stray) > 0.01 * dot(covered, covered));
}

fn sample_bits(flags: vec4<bool>) -> u32 {
    return dot(vec4u(flags), vec4u(1u, 2u, 4u, 8u));
}
