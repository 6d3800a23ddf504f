// Rays that have further to go. One dispatch fills a queue, and the next empties it and fills another.

struct Queued {
    ray: u32,
    upper: u32,
    lower: u32,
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

fn enqueue(entry: Queued) {
    let place = atomicAdd(&filled.length, 1u);
    filled.entries[place] = entry;
    if place % 64u == 0u { atomicAdd(&filled.groups[0], 1u); }
}
