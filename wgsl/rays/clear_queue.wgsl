// Empties a queue, or counts what is left in the last.
#include "rays/queue.wgsl"

@group(0) @binding(auto) var<storage, read_write> given_up: u32;

@compute @workgroup_size(1)
fn clear() {
    atomicStore(&filled.groups[0], 0u);
    atomicStore(&filled.groups[1], 1u);
    atomicStore(&filled.groups[2], 1u);
    atomicStore(&filled.length, 0u);
}

@compute @workgroup_size(1)
fn give_up() {
    given_up += atomicLoad(&filled.length);
}
