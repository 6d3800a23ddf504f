// A wave has its entries in groups of 64, with a group's first rays together, then its second rays, and so on.
#include "shadows/rays/progress.wgsl"
#include "shadows/rays/sheet.wgsl"
#include EMITTER_STRUCT
#include RAY_WEIGHTS_STRUCT

@group(0) @binding(auto) var<uniform> emitter: Emitter;
@group(0) @binding(auto) var<uniform> progress: Progress;
