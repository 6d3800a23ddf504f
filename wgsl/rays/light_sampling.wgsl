// Directions toward each shape of light, and their pdfs per solid angle.
#include "lights/studio.wgsl"
#include "rays/sampling.wgsl"

// A disc at the end of `way`, which faces its start.
fn toward_disc(way: vec3f, radius: f32, u: vec2f) -> vec3f {
    return safe_normalize(way + basis_around(safe_normalize(way)) * vec3f(radius * on_disc(u), 0.0));
}

// `halves` has its half width and half height.
fn toward_rectangle(way: vec3f, halves: mat2x3f, u: vec2f) -> vec3f {
    return safe_normalize(way + halves * (2.0 * u - 1.0));
}

struct RectangleCrossing {
    // 0 unless it meets the side that shines.
    pdf: f32,
    distance: f32,
}

fn cross_rectangle(way: vec3f, halves: mat2x3f, l: vec3f) -> RectangleCrossing {
    let sides = vec2f(length(halves[0]), length(halves[1]));
    let axes = mat2x3f(halves[0] / sides.x, halves[1] / sides.y);
    let cosine = dot(l, cross(axes[0], axes[1]));
    let distance = dot(way, cross(axes[0], axes[1])) / max(cosine, 1e-9);
    let hits = cosine > 1e-9 && distance > 0.0 && all(abs((l * distance - way) * axes) <= sides + 1e-6 * distance);
    return RectangleCrossing(select(0.0, (distance / sides.x) * (distance / sides.y) / (4.0 * cosine), hits), distance);
}

// In the studio's own space.
fn toward_key_box(u: vec2f) -> vec3f {
    let cosine = 1.0 + log(max(u.x, 1e-9)) / KEY_SHARPNESS;
    return basis_around(KEY_BOX) * vec3f(on_disc(vec2f(saturate(1.0 - cosine * cosine), u.y)), cosine);
}

fn key_box_pdf(d: vec3f) -> f32 {
    return KEY_SHARPNESS / (2.0 * PI) * soft_box(d, KEY_BOX, KEY_SHARPNESS, 0.0);
}

// Of an environment's bright places, which follow its radiance above the `mean`. `excess` is the integral of that.
fn importance_pdf(radiance: vec3f, mean: f32, excess: f32) -> f32 {
    return max(dot(radiance, vec3f(1.0 / 3.0)) - mean, 0.0) / max(excess, 1e-30);
}
