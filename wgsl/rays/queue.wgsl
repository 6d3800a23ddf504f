// The rays that one dispatch could not finish.

struct Queued {
    // 1 more than the ray's index, or 0 for none.
    number: u32,
    upper: u32,
    lower: u32,
}

// It starts with the arguments of a dispatch over the queue.
struct QueueCounts {
    groups: array<atomic<u32>, 3>,
    length: atomic<u32>,
    given_up: atomic<u32>,
}

@group(0) @binding(auto) var<storage, read_write> queue: array<Queued>;
