// Sorts the deferred lists in place, far to near. The merge sort is spread over several dispatches,
// because lavapipe ends an invocation's loops after 65,535 iterations.
#include "transparency/fragments.wgsl"

@group(0) @binding(auto) var<storage, read_write> fragments: array<vec4u>;
@group(0) @binding(auto) var<storage, read_write> counts: Counts;
@group(0) @binding(auto) var<storage, read_write> heads: array<u32>;
// Each list's pixel, and its length << 16 | the length of its sorted runs.
@group(0) @binding(auto) var<storage, read_write> deferred: array<vec2u>;

fn next_of(number: u32) -> u32 {
    return fragments[number].w >> SAMPLE_BITS;
}

fn set_next(number: u32, next: u32) {
    fragments[number].w = (next << SAMPLE_BITS) | (fragments[number].w & SAMPLES_MASK);
}

// Equal depths go by alpha and colour, which do not depend on the order of drawing.
fn goes_first(a: vec4u, b: vec4u) -> bool {
    return select(select(a.y <= b.y, a.z < b.z, a.z != b.z), a.x < b.x, a.x != b.x);
}

// Merges each pair of sorted runs of `width` fragments, and returns the new head.
fn merge_runs(head: u32, width: u32) -> u32 {
    var first = END;
    var tail = END;
    var left = head;
    loop {
        var right = left;
        var left_count = 0u;
        loop {
            right = next_of(right);
            left_count++;
            if left_count == width || right == END { break; }
        }
        var right_count = select(width, 0u, right == END);
        loop {
            let a = fragments[left];
            let b = fragments[right];
            let take_left = right_count == 0u || (left_count != 0u && goes_first(a, b));
            let taken = select(right, left, take_left);
            left = select(left, a.w >> SAMPLE_BITS, take_left);
            right = select(b.w >> SAMPLE_BITS, right, take_left);
            left_count -= u32(take_left);
            right_count = select(right_count - u32(!take_left), 0u, right == END);
            if tail == END { first = taken; } else { set_next(tail, taken); }
            tail = taken;
            if left_count + right_count == 0u { break; }
        }
        left = right;
        if left == END { break; }
    }
    set_next(tail, END);
    return first;
}

fn is_deferred(index: u32) -> bool {
    return index < atomicLoad(&counts.deferred);
}

@compute @workgroup_size(SORT_GROUP)
fn measure(@builtin(global_invocation_id) id: vec3u) {
    if !is_deferred(id.x) { return; }
    var length = 0u;
    for (var number = heads[deferred[id.x].x]; number != END && length <= LONGEST_LIST; number = next_of(number)) {
        length++;
    }
    atomicMax(&counts.deepest, length);
    // A list past the limit is marked as sorted, and reported.
    deferred[id.x].y = (length << 16u) | select(1u, length, length > LONGEST_LIST);
}

@compute @workgroup_size(SORT_GROUP)
fn merge(@builtin(global_invocation_id) id: vec3u) {
    if !is_deferred(id.x) { return; }
    let pixel = deferred[id.x].x;
    let length = deferred[id.x].y >> 16u;
    var width = deferred[id.x].y & 0xffffu;
    for (var level = 0; level < LEVELS_PER_MERGE && width < length; level++) {
        heads[pixel] = merge_runs(heads[pixel], width);
        width *= 2u;
    }
    deferred[id.x].y = (length << 16u) | width;
}

// Gives each run of nearly equal depths one depth. If that changed any, the list is sorted again.
@compute @workgroup_size(SORT_GROUP)
fn settle_ties(@builtin(global_invocation_id) id: vec3u) {
    if !is_deferred(id.x) { return; }
    let length = deferred[id.x].y >> 16u;
    if length > LONGEST_LIST { return; }
    var shared_key = 0u;
    var previous_key = 0u;
    for (var number = heads[deferred[id.x].x]; number != END; number = next_of(number)) {
        let key = fragments[number].x;
        shared_key = select(key, shared_key, key - previous_key <= TIE_STEPS);
        previous_key = key;
        if shared_key != key {
            fragments[number].x = shared_key;
            deferred[id.x].y = (length << 16u) | 1u;
        }
    }
}
