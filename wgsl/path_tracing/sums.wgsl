// What paths bring to a pixel. The parts are kept apart, so that the denoiser can blur light and not textures.
#include SUMS_STRUCT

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

// The bits of `Sums.randomised` are for the parts from `MATTE_ALBEDO` on. They are set by a choice between layers or
// lobes, and by a shadow that one ray stood for.
const RANDOM_LAYER = 15u;
const RANDOM_LIGHT = 8u;
