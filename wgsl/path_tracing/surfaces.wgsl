// The instances that paths can meet, by the `number` that the BVHs give them.
#include PATH_SURFACE_STRUCT

@group(0) @binding(auto) var<storage, read> surfaces: array<PathSurface>;
