// Gives each kind of material its span of the next queue, after a first span that is the whole.
#include SPAN_STRUCT

@group(0) @binding(auto) var<uniform> span: Span;
@group(0) @binding(auto) var<storage, read_write> counts: array<u32>;
@group(0) @binding(auto) var<storage, read_write> next_spans: array<Span>;

fn store_span(slot: u32, first: u32, length: u32) {
    next_spans[slot] = Span(vec3u((length + 63u) / 64u, 1u, 1u), length, first, slot - 1u, span.hits + 1u);
}

@compute @workgroup_size(1)
fn divide() {
    var end = 0u;
    for (var kind = 0u; kind < arrayLength(&counts); kind++) {
        store_span(kind + 1u, end, counts[kind]);
        end += counts[kind];
        counts[kind] = 0u;
    }
    store_span(0u, 0u, end);
}
