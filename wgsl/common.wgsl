// Constants and helpers that every part may use.

const PI = 3.141592653589793;
// Lighting is stored as half floats, and an infinity there would spread as NaN.
const BRIGHTEST = 65000.0;
// The reach of a ray that has no end.
const FAR_AWAY = 1e25;

// These names tell gpu/bindings.py that a texture is not filtered. Depth is read as plain floats, which
// every backend can load texel by texel.
alias UnfilteredTexture = texture_2d<f32>;
alias DepthArray = texture_2d_array<f32>;
alias DepthSampler = sampler;

// As `normalize`, but zero stays zero.
fn safe_normalize(v: vec3f) -> vec3f {
    return v * inverseSqrt(max(dot(v, v), 1e-37));
}

// As `pow`, but defined at 0: 0^0 is 1.
fn safe_pow(base: f32, exponent: f32) -> f32 {
    return select(pow(max(base, 1e-30), exponent), f32(exponent == 0.0), base <= 0.0);
}

fn brightest_of(color: vec3f) -> f32 {
    return max(color.r, max(color.g, color.b));
}

// Of linear sRGB.
fn luminance(color: vec3f) -> f32 {
    return dot(color, vec3f(0.2126, 0.7152, 0.0722));
}

// A unit vector at right angles to the unit vector `n` (Duff et al. 2017).
fn any_perpendicular(n: vec3f) -> vec3f {
    let side = select(-1.0, 1.0, n.z >= 0.0);
    let a = -1.0 / (side + n.z);
    return vec3f(1.0 + side * n.x * n.x * a, side * n.x * n.y * a, -side * n.x);
}

// The corners of one triangle that covers the viewport.
fn fullscreen_corner(index: u32) -> vec2f {
    return vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
}
