// A wave has its entries in groups of 64, with a group's first rays together, then its second rays, and so on.
#include "rays/shadow_ray.wgsl"
#include "shadows/rays/progress.wgsl"
#include "shadows/rays/sheet.wgsl"
#include EMITTER_STRUCT

// The light that a ray stands for: its colour by `pack_rgb`, and its amount in each lobe.
struct Weights {
    color: u32,
    diffuse: f32,
    specular: f32,
}

@group(0) @binding(auto) var<uniform> emitter: Emitter;
@group(0) @binding(auto) var<storage, read> progress: Progress;
@group(0) @binding(auto) var<storage, read_write> weights: array<Weights>;
