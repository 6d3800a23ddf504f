// Writes the indirect arguments for sorting and drawing the deferred pixels.
#include "transparency/fragments.wgsl"

@group(0) @binding(auto) var<storage, read_write> counts: Counts;
@group(0) @binding(auto) var<storage, read_write> arguments: array<vec4u, 2>;

@compute @workgroup_size(1)
fn plan() {
    let pixels = atomicLoad(&counts.deferred);
    arguments[0] = vec4u((pixels + SORT_GROUP - 1u) / SORT_GROUP, 1u, 1u, 0u);
    arguments[1] = vec4u(pixels, 1u, 0u, 0u);
}
