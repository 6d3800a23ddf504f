// The instances that paths can meet, by the `number` that the trees give them.
#include TRACED_SURFACE_STRUCT

@group(0) @binding(auto) var<storage, read> surfaces: array<TracedSurface>;
