// The instances that rays can meet, by the numbers that the BVHs give them.
#include RAY_SURFACE_STRUCT

@group(0) @binding(auto) var<table> surfaces: array<RaySurface>;
