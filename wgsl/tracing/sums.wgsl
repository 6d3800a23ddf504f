// What paths bring to a pixel. The parts are kept apart, so that the denoiser can blur light and not textures.

// Light from the first rough surface, by its matte term and by its highlights, and the albedo of each.
const MATTE = 0;
const GLOSSY = 1;
const MATTE_ALBEDO = 2;
const GLOSSY_ALBEDO = 3;
// Light that comes straight from its source, or by mirrors and clear glass.
const SEEN = 4;
// The share of the background that shows.
const THROUGH = 5;

struct Sums {
    // A pixel's w is the sum of their luminance with alternating signs, which measures the noise.
    parts: array<vec4f, 6>,
    // For each part from `MATTE_ALBEDO` on, above 0 if chance had a hand in it. If not, it needs no filter.
    chanced: vec4f,
    // Of the first rough surface, weighted by `place.w`.
    place: vec4f,
    normal: vec3f,
    // Of the nearest surface, as in a depth buffer where nearer is greater and 0 is none.
    nearness: f32,
}
