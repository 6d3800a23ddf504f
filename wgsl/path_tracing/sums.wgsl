// What paths bring to a pixel. The parts are kept apart, so that the denoiser can blur light and not textures.
#include SUMS_STRUCT

// Light from the first rough surface. Its matte term has what comes straight from a light, and what has bounced.
const MATTE = 0;
const BOUNCED = 1;
const GLOSSY = 2;
// The share of the background that shows, where a shadow catcher has darkened it.
const CAUGHT = 3;
// What those would be under a light of 1 with no shadows.
const MATTE_ALBEDO = 4;
const GLOSSY_ALBEDO = 5;
const THROUGH = 6;
// What `CAUGHT` would be if its rays had all got through. Their ratio has no noise in full light or full shadow.
const OFFERED = 7;
// Light that comes straight from its source, or by mirrors and clear glass.
const SEEN = 8;
// The share of that which the first surface itself gives off.
const EMITTED = 9;

// The bits of `Sums.randomised`: a choice between layers or lobes, and any other that moves light between
// pixels: a catcher's shadow that one ray stood for, or a place on the lens.
const RANDOM_LAYER = 1u;
const RANDOM_LIGHT = 2u;
