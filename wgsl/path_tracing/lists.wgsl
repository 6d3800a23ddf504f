// For each kind of material, a list of the paths that have met it.
#include "path_tracing/path.wgsl"

// Each list has room for the whole wave. After them comes each path's `kept`.
@group(0) @binding(auto) var<storage, read_write> lists: array<u32>;

struct Listed {
    // In the queue of paths.
    slot: u32,
    // What a catcher or an overlay has left of its `BEFORE_OVERLAY`, and of its throughput.
    state: u32,
    kept: f32,
}

fn add_to_list(kind: u32, rank: u32, listed: Listed) {
    lists[kind * wave.capacity + rank] = listed.slot | ((listed.state & BEFORE_OVERLAY) << 24u);
    if HAS_CATCHER || HAS_OVERLAY { lists[wave.kinds * wave.capacity + listed.slot] = bitcast<u32>(listed.kept); }
}

fn listed_at(kind: u32, rank: u32) -> Listed {
    let entry = lists[kind * wave.capacity + rank];
    var listed = Listed(entry & 0xffffffu, entry >> 24u, 1.0);
    if HAS_CATCHER || HAS_OVERLAY { listed.kept = bitcast<f32>(lists[wave.kinds * wave.capacity + listed.slot]); }
    return listed;
}
