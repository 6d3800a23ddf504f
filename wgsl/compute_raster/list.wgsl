// A list that one dispatch fills, with the arguments of another that goes through it. It starts as zeros.

struct ListInFilling {
    groups: array<atomic<u32>, 3>,
    length: atomic<u32>,
    entries: array<u32>,
}

@group(0) @binding(auto) var<storage, read_write> filled: ListInFilling;

// The first of at most `GROUP` slots. Cores fight over the counter, so it pays to take several at once.
fn reserve(count: u32) -> u32 {
    let first = atomicAdd(&filled.length, count);
    if (first + GROUP - 1u) / GROUP * GROUP < first + count { atomicAdd(&filled.groups[0], 1u); }
    return first;
}

fn append(entry: u32) {
    filled.entries[reserve(1u)] = entry;
}

// Call it from one invocation.
fn start_list() {
    atomicStore(&filled.groups[1], 1u);
    atomicStore(&filled.groups[2], 1u);
}
