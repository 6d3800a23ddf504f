// What every kind of light needs. Only the punctual ones have a buffer of their own.
#include "lighting/visibility.wgsl"
#include "material/surface.wgsl"
#include LIGHTING_STRUCT

@group(0) @binding(auto) var<uniform> lighting: Lighting;
