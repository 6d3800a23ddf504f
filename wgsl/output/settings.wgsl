// The exposure and the background colour.
#include "common.wgsl"
#include PICTURE_STRUCT

@group(0) @binding(auto) var<uniform> picture: Picture;
