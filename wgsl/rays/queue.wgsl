// Rays that have further to go. One dispatch fills a queue, and the next empties it and fills another.

struct Queued {
    ray: u32,
    tlas_node: u32,
    blas_node: u32,
}

struct Queue {
    // The arguments of a dispatch over it.
    groups: vec3u,
    length: u32,
    entries: array<Queued>,
}

struct QueueInFilling {
    groups: array<atomic<u32>, 3>,
    length: atomic<u32>,
    entries: array<Queued>,
}

@group(0) @binding(auto) var<storage, read_write> filled: QueueInFilling;

const GROUPS_PER_QUEUE_ROW = 32768u;

// With no `NEXT_LANES`, the ray is given up, and only counted.
fn enqueue(entry: Queued) {
    let slot = atomicAdd(&filled.length, 1u);
    if NEXT_LANES == 0 { return; }
    filled.entries[slot] = entry;
    const LANES_OR_ONE = u32(max(NEXT_LANES, 1));
    if slot % LANES_OR_ONE == 0u {
        let group = slot / LANES_OR_ONE;
        atomicMax(&filled.groups[0], min(group + 1u, GROUPS_PER_QUEUE_ROW));
        atomicMax(&filled.groups[1], group / GROUPS_PER_QUEUE_ROW + 1u);
    }
}
