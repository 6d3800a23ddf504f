// What paths bring to a pixel. The parts are kept apart, so that the denoiser can blur light and not textures.

// Light from the first rough surface, by its matte term and by its highlights; and the share of the background
// that shows, where a shadow catcher has darkened it.
const MATTE = 0;
const GLOSSY = 1;
const CAUGHT = 2;
// What each of those would be under a light of 1 with no shadows.
const MATTE_ALBEDO = 3;
const GLOSSY_ALBEDO = 4;
const THROUGH = 5;
// Light that comes straight from its source, or by mirrors and clear glass.
const SEEN = 6;
// What `CAUGHT` would be if its rays had all got through. Their ratio has no noise in full light or full shadow.
const OFFERED = 7;

struct Sums {
    // A pixel's w is the sum of their luminance with alternating signs, which measures the noise.
    parts: array<vec4f, 8>,
    // For each part from `MATTE_ALBEDO` on, above 0 if chance had a hand in it. If not, it needs no filter.
    randomised: vec4f,
    // Of the first rough surface, weighted by `position.w`.
    position: vec4f,
    normal: vec3f,
    // Of the nearest surface, as in a depth buffer where nearer is greater and 0 is none.
    nearness: f32,
}
