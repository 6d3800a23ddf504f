// The numbers of some of a wave's rays.
#include "rays/span.wgsl"

@group(0) @binding(auto) var<storage, read> listed: array<u32>;
