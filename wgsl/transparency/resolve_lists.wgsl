// Composites each pixel's short list into the target, and puts off the others for sorting.
#include "fullscreen.wgsl"
#include "transparency/fragments.wgsl"
#include STACK

@fragment
fn fragment(frag: SamplePosition) -> Output {
    var stack = begin_stack(frag);
    let index = pixel_index(tile, vec2u(frag.position.xy));
    let head = heads[index];
    if BACKGROUND_CLEARED && head == END { discard; }
    if !composite_short_list(&stack, head) {
        if sample_of(frag) == 0u {
            deferred[atomicAdd(&counts.deferred, 1u)] = vec2u(index, 0u);
        }
        discard;
    }
    return finish_stack(stack, frag);
}

// Sorts and composites a short list in registers, eight fragments at a time.

@group(0) @binding(auto) var<storage, read> fragments: array<vec4u>;
@group(0) @binding(auto) var<storage, read_write> counts: Counts;
@group(0) @binding(auto) var<storage, read> heads: array<u32>;
@group(0) @binding(auto) var<storage, read_write> deferred: array<vec2u>;

// Each round walks the whole list, so past this length a merge sort is cheaper.
const LONGEST_SHORT_LIST = 128u;
const EMPTY = 0xffffffffu;

// The farthest fragments found so far, in order: their nearness, and their number and samples.
// Vectors stay in registers, where an indexed array would be put in memory.
struct Farthest {
    keys_low: vec4u,
    keys_high: vec4u,
    tags_low: vec4u,
    tags_high: vec4u,
}

fn insert(found: Farthest, key: u32, tag: u32) -> Farthest {
    let moves_low = vec4u(key) < found.keys_low;
    let moves_high = vec4u(key) < found.keys_high;
    let before_low = vec4<bool>(false, moves_low.xyz);
    let before_high = vec4<bool>(moves_low.w, moves_high.xyz);
    return Farthest(
        min(found.keys_low, max(vec4u(key), vec4u(0u, found.keys_low.xyz))),
        min(found.keys_high, max(vec4u(key), vec4u(found.keys_low.w, found.keys_high.xyz))),
        select(found.tags_low, select(vec4u(tag), vec4u(0u, found.tags_low.xyz), before_low), moves_low),
        select(found.tags_high, select(vec4u(tag), vec4u(found.tags_low.w, found.tags_high.xyz), before_high),
            moves_high),
    );
}

fn without_first(found: Farthest) -> Farthest {
    return Farthest(
        vec4u(found.keys_low.yzw, found.keys_high.x),
        vec4u(found.keys_high.yzw, EMPTY),
        vec4u(found.tags_low.yzw, found.tags_high.x),
        vec4u(found.tags_high.yzw, 0u),
    );
}

// Returns false for a list that is long or has equal depths, which takes the careful path.
// Fragment 0 is never written, so an empty list reads as one fragment that covers nothing.
fn composite_short_list(stack: ptr<function, Stack>, head: u32) -> bool {
    var last_key = 0u;
    var tied_samples = 0u;
    var tied = false;
    var done = 0u;
    var length = 0u;
    loop {
        var found = Farthest(vec4u(EMPTY), vec4u(EMPTY), vec4u(0u), vec4u(0u));
        var number = head;
        length = 0u;
        loop {
            let key = fragments[number].x;
            let link = fragments[number].w;
            found = insert(found, select(EMPTY, key, key > last_key), (number << SAMPLE_BITS) | (link & SAMPLES_MASK));
            number = link >> SAMPLE_BITS;
            length++;
            if number == END || length > LONGEST_SHORT_LIST { break; }
        }
        loop {
            let key = found.keys_low.x;
            let samples = found.tags_low.x & SAMPLES_MASK;
            let stored = found.tags_low.x >> SAMPLE_BITS;
            add_fragment(stack, stored, unpack_color(vec2u(fragments[stored].y, fragments[stored].z)), samples);
            tied_samples = select(0u, tied_samples, key - last_key <= TIE_STEPS);
            tied = tied || (tied_samples & samples) != 0u || (key == EMPTY && head != END);
            tied_samples |= samples;
            last_key = key;
            done++;
            found = without_first(found);
            if found.keys_low.x == EMPTY { break; }
        }
        if done >= length || tied || length > LONGEST_SHORT_LIST { break; }
    }
    return !tied && length <= LONGEST_SHORT_LIST;
}
