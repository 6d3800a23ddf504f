// A list that one dispatch fills, with the arguments of another that goes through it. It starts as zeros.

struct ListInFilling {
    groups: array<atomic<u32>, 3>,
    length: atomic<u32>,
    entries: array<u32>,
}

@group(0) @binding(auto) var<storage, read_write> filled: ListInFilling;

fn append(entry: u32) {
    let slot = atomicAdd(&filled.length, 1u);
    filled.entries[slot] = entry;
    if slot % GROUP == 0u { atomicAdd(&filled.groups[0], 1u); }
}

// Call it from one invocation.
fn start_list() {
    atomicStore(&filled.groups[1], 1u);
    atomicStore(&filled.groups[2], 1u);
}
