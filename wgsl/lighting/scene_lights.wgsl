// The scene's lights. Only the punctual ones have a buffer of their own.
#include LIGHTING_STRUCT

@group(0) @binding(auto) var<uniform> lighting: Lighting;
