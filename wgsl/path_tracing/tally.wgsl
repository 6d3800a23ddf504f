// What is counted over a whole picture.

struct Tally {
    // The throughput that the limit on bounces has cut off, over each pixel's first path.
    cut_short: atomic<u32>,
    // The pixels that have stopped, each time that the tiles were judged.
    finished: array<atomic<u32>, 16>,
}

@group(0) @binding(auto) var<storage, read_write> tally: Tally;
