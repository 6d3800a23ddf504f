// Fills in a BVH's boxes: first the leaves', then those of ever larger subtrees.
#include "bits.wgsl"
#include "rays/bvh.wgsl"
#include REFIT_STRUCT

@group(0) @binding(auto) var<storage, read_write> words: array<u32>;
@group(0) @binding(auto) var<uniform> bvh: Refit;
// The length of the longest subtrees that this step finishes.
@group(0) @binding(auto) var<uniform> largest: vec4u;

fn node_at(node: u32) -> vec4u {
    let at = 4u * (bvh.root + node);
    return vec4u(words[at], words[at + 1u], words[at + 2u], words[at + 3u]);
}

fn link_at(node: u32) -> u32 {
    return words[4u * (bvh.root + node) + 3u];
}

fn store_box(node: u32, low: vec3u, high: vec3u) {
    let at = 4u * (bvh.root + node);
    let sides = low | (high << vec3u(16u));
    words[at] = sides.x;
    words[at + 1u] = sides.y;
    words[at + 2u] = sides.z;
}

fn cell_of(corner: u32) -> vec3f {
    let at = bvh.position + 3u * words[bvh.indices + corner];
    return bitcast<vec3f>(vec3u(words[at], words[at + 1u], words[at + 2u])) * bvh.grid_scale + GRID_CENTRE;
}

@compute @workgroup_size(64)
fn leaves(@builtin(global_invocation_id) id: vec3u) {
    let node = index_in_rows(id);
    if node >= bvh.nodes || link_at(node) < LEAF { return; }
    let first = 3u * (link_at(node) - LEAF);
    let a = cell_of(first);
    let b = cell_of(first + 1u);
    let c = cell_of(first + 2u);
    store_box(node, vec3u(min(min(a, b), c) - 0.5), vec3u(max(max(a, b), c) + 1.5));
}

@compute @workgroup_size(64)
fn branches(@builtin(global_invocation_id) id: vec3u) {
    let node = index_in_rows(id);
    if node >= bvh.nodes { return; }
    let finished = largest.x / GROWTH;
    let length = subtree_length(link_at(node));
    if length <= finished || length > largest.x { return; }
    var low = vec3u(0xffffu);
    var high = vec3u(0u);
    var inner = node + 1u;
    loop {
        // A subtree that this step has yet to finish is entered instead.
        let below = node_at(inner);
        let usable = subtree_length(below.w) <= finished;
        low = select(low, min(low, box_low(below)), usable);
        high = select(high, max(high, box_high(below)), usable);
        inner += select(1u, subtree_length(below.w), usable);
        if inner >= node + length { break; }
    }
    store_box(node, low, high);
}
