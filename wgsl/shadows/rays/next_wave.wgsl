// Moves on to a wave, and writes the arguments of three dispatches: over its rays, its entries and the list.
// The first is a `RayCount`.
#include "shadows/rays/progress.wgsl"
#include EMITTER_STRUCT

@group(0) @binding(auto) var<uniform> emitter: Emitter;
@group(0) @binding(auto) var<storage, read_write> progress: Progress;
@group(0) @binding(auto) var<storage, read_write> arguments: array<vec4u, 3>;

fn start_at(first: u32) {
    let end = min(first + emitter.entries_per_wave, progress.length);
    progress.first = first;
    progress.end = end;
    let groups = (end - first + 63u) / 64u;
    let all_groups = (progress.length + 63u) / 64u;
    arguments[0] = vec4u(groups * emitter.rays, 1u, 1u, 64u * groups * emitter.rays);
    arguments[1] = vec4u(groups, 1u, 1u, 0u);
    arguments[2] = vec4u(min(all_groups, GROUPS_PER_ROW), (all_groups + GROUPS_PER_ROW - 1u) / GROUPS_PER_ROW, 1u, 0u);
}

@compute @workgroup_size(1)
fn first_wave() {
    start_at(0u);
}

@compute @workgroup_size(1)
fn next_wave() {
    start_at(progress.end);
}
