// Well-spread points, and directions from them.
#include "brdf/microfacet.wgsl"

// The pdf of a direction that only one way of sampling can find.
const DELTA_PDF = 1e18;

// Each bit is flipped by a hash of those below it (Burley 2020).
fn scramble_upward(value: u32, seed: u32) -> u32 {
    var x = value + seed;
    x ^= x * 0x6c50b47cu;
    x ^= x * 0xb82f1e52u;
    x ^= x * 0xc7afe638u;
    return x ^ (x * 0x8d22f6e6u);
}

// Another order, in which any aligned run of 2ⁿ numbers stays together.
fn shuffled(index: u32, seed: u32) -> u32 {
    return reverseBits(scramble_upward(reverseBits(index), seed));
}

// Sobol's first two dimensions, with Owen's scrambling. Any aligned run of 2ⁿ points is stratified.
fn sobol_point(index: u32, seed: u32) -> vec2f {
    var second = index;
    second ^= (second >> 1u) & 0x55555555u;
    second ^= (second >> 2u) & 0x33333333u;
    second ^= (second >> 4u) & 0x0f0f0f0fu;
    second ^= (second >> 8u) & 0x00ff00ffu;
    second ^= second >> 16u;
    let bits = reverseBits(vec2u(scramble_upward(index, seed), scramble_upward(second, seed * 0x9e3779b9u + 1u)));
    return vec2f(vec2i(bits >> vec2u(8u))) / 16777216.0;
}

// A pixel's place along a shuffled Z curve. If pixels take their runs of points in this order, neighbours
// together are stratified too, and a small filter removes most of their noise (Ahmed and Wonka 2020).
fn pixel_rank(pixel: vec2u) -> u32 {
    var spread = pixel;
    spread = (spread | (spread << vec2u(8u))) & vec2u(0x00ff00ffu);
    spread = (spread | (spread << vec2u(4u))) & vec2u(0x0f0f0f0fu);
    spread = (spread | (spread << vec2u(2u))) & vec2u(0x33333333u);
    spread = (spread | (spread << vec2u(1u))) & vec2u(0x55555555u);
    return shuffled(spread.x | (spread.y << 1u), 0x2545f491u);
}

fn basis_around(n: vec3f) -> mat3x3f {
    let tangent = any_perpendicular(n);
    return mat3x3f(tangent, cross(n, tangent), n);
}

fn on_disc(u: vec2f) -> vec2f {
    return sqrt(u.x) * vec2f(cos(2.0 * PI * u.y), sin(2.0 * PI * u.y));
}

// About +Z, with the pdf cos θ / π.
fn sample_cosine(u: vec2f) -> vec3f {
    return vec3f(on_disc(u), sqrt(1.0 - u.x));
}

// A normal of GGX that `v` sees, in the tangent frame (Dupuy and Benyoub 2023).
fn sample_visible_normal(alpha: vec2f, v: vec3f, u: vec2f) -> vec3f {
    let stretched = normalize(vec3f(v.xy * alpha, v.z));
    let z = (1.0 - u.x) * (1.0 + stretched.z) - stretched.z;
    let h = vec3f(on_disc(vec2f(saturate(1.0 - z * z), u.y)), z) + stretched;
    return safe_normalize(vec3f(h.xy * alpha, h.z));
}

// The pdf of the direction that the normal `h`, so chosen, reflects `v` into.
fn visible_normal_pdf(alpha: vec2f, v: vec3f, h: vec3f) -> f32 {
    let distribution = select(0.0, distribution_ggx_stretched(alpha, h), h.z > 0.0);
    return distribution * 0.5 / (v.z + length(vec3f(v.xy * alpha, v.z)));
}

// Which of four shares a number falls on, and where within that.
struct Choice {
    number: u32,
    probability: f32,
    within: f32,
}

fn choose_among(probabilities: vec4f, u: f32) -> Choice {
    let starts = vec4f(0.0, probabilities.x, probabilities.x + probabilities.y,
        probabilities.x + probabilities.y + probabilities.z);
    var choice = Choice(0u, probabilities.x, u);
    if u >= starts.y && probabilities.y > 0.0 { choice = Choice(1u, probabilities.y, u - starts.y); }
    if u >= starts.z && probabilities.z > 0.0 { choice = Choice(2u, probabilities.z, u - starts.z); }
    if u >= starts.w && probabilities.w > 0.0 { choice = Choice(3u, probabilities.w, u - starts.w); }
    choice.within = min(choice.within / max(choice.probability, 1e-30), 0.9999999);
    return choice;
}
