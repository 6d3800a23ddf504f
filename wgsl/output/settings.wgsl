// The exposure, the background colour and the fog.
#include "common.wgsl"
#include PICTURE_STRUCT

@group(0) @binding(auto) var<uniform> picture: Picture;
