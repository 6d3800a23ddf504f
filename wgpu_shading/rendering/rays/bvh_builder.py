"""Chooses the shapes of bounding volume hierarchies, many at once.

Boxes are grouped along a Morton curve, and the surface area heuristic arranges the groups (Pantaleoni and
Luebke 2010). That binary tree is then collapsed into one with four children to a node. Each step handles
a whole level of every BVH, so that NumPy does the work.
"""

from typing import NamedTuple

import numpy as np

from ...scene.values import Array

LEAF = 1 << 31
# The heuristic is run on about this many groups, whatever the number of boxes.
_GROUPS = 8192
# From this depth on, splits are even, so that no input makes a BVH a long chain.
_DEEPEST_UNEVEN = 40
_BITS = 16
_SPREAD_BITS = sum(((np.arange(1 << _BITS) >> bit) & 1) << 3 * bit for bit in range(_BITS))
MOST_BVHS = 1 << (63 - 3 * _BITS)


class _Ranges(NamedTuple):
    """Subtrees, each over a run of some list."""

    node: Array
    start: Array
    end: Array

    def take(self, rows: Array) -> "_Ranges":
        return _Ranges(self.node[rows], self.start[rows], self.end[rows])

    def children(self, middle: Array, leaves_on_left: Array) -> "_Ranges":
        pairs = (self.node + 1, self.node + 2 * leaves_on_left), (self.start, middle), (middle, self.end)
        return _Ranges(*(np.column_stack(pair).ravel() for pair in pairs))


def _morton_halves(codes: Array, ranges: _Ranges) -> _Ranges:
    """Split at the highest bit in which a range's codes differ, or in the middle if they are all alike."""
    first, last = codes[ranges.start], codes[ranges.end - 1]
    bit = np.maximum(np.frexp(first ^ last)[1] - 1, 0)
    middle = np.where(first == last, (ranges.start + ranges.end) // 2, codes.searchsorted(last >> bit << bit))
    return ranges.children(middle, middle - ranges.start)


def _group_starts(codes: Array, bvhs: _Ranges) -> Array:
    largest, starts, ranges = -(-len(codes) // _GROUPS), [], bvhs
    while len(ranges.start):
        small = ranges.end - ranges.start <= largest
        starts.append(ranges.start[small])
        ranges = _morton_halves(codes, ranges.take(~small))
    return np.sort(np.concatenate(starts))


def _swept_costs(spans: Array, leaves: Array, run: Array) -> Array:
    """Area × leaves of each group together with those before it in its run. `spans` is (−low, high)."""
    apart = 4.0 * run  # boxes are within ±1, so that no run's maximum reaches into the next
    widest = np.maximum.accumulate(spans + apart, axis=1) - apart
    x, y, z = widest[:3] + widest[3:]
    totals = np.cumsum(leaves)
    before = (totals - leaves)[np.flatnonzero(np.diff(run, prepend=-1))]
    # The last term ranks boxes that have no area, such as those along a line.
    return (x * y + y * z + z * x + 1e-9 * (x + y + z)) * (totals - before[run])


def _cheapest_splits(spans: Array, leaves: Array, order: Array, ranges: _Ranges, even: bool) -> Array:
    """Sorts each range of `order` along its best axis, and returns where to split it."""
    lengths = ranges.end - ranges.start
    run, firsts = np.repeat(np.arange(len(lengths)), lengths), np.cumsum(lengths) - lengths
    rank = np.arange(len(run)) - firsts[run]
    places = ranges.start[run] + rank
    members, off_centre = order[places], np.abs(2 * (rank + 1) / lengths[run] - 1)
    sorted_members, costs = np.empty((3, len(run)), int), np.empty((3, len(run)))
    for axis in range(3):
        centres = spans[3 + axis, members] - spans[axis, members]
        along = sorted_members[axis] = members[np.argsort(8.0 * run + centres, kind="stable")]
        boxes, counts = spans.take(along, axis=1), leaves[along]
        right = _swept_costs(boxes[:, ::-1], counts[::-1], run[-1] - run[::-1])[::-1]
        costs[axis] = _swept_costs(boxes, counts, run) + np.append(right[1:], 0)
    # Among equal costs, the split nearest to the middle wins.
    costs = (costs + 1e-30) * (1 + off_centre * (1e3 if even else 1e-3))
    costs[:, firsts + lengths - 1] = np.inf
    least = costs.min(axis=0)
    winners = np.flatnonzero(least == np.minimum.reduceat(least, firsts)[run])
    best = winners[np.diff(run[winners], prepend=-1) > 0]
    order[places] = sorted_members[costs[:, best].argmin(axis=0)[run], np.arange(len(run))]
    return places[best] + 1


def _arrange_groups(spans: Array, leaves: Array, ranges: _Ranges, links: Array) -> Array:
    """Writes the links above the groups, and returns the node of each group."""
    order, nodes, depth = np.arange(len(leaves)), np.zeros(len(leaves), int), 0
    while True:
        single = ranges.end - ranges.start == 1
        nodes[order[ranges.start[single]]] = ranges.node[single]
        if not len((ranges := ranges.take(~single)).node):
            return nodes
        middle = _cheapest_splits(spans, leaves, order, ranges, even=depth >= _DEEPEST_UNEVEN)
        before = np.append(0, np.cumsum(leaves[order]))
        links[ranges.node] = 2 * (before[ranges.end] - before[ranges.start]) - 1
        ranges, depth = ranges.children(middle, before[middle] - before[ranges.start]), depth + 1


def _binary_links(boxes: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    """Trees in depth-first order, and their roots. A link is a leaf's, or the length of a subtree."""
    low, high = (np.concatenate(corners, axis=1) for corners in zip(*boxes, strict=True))
    counts = np.array([each[0].shape[1] for each in boxes])
    ends = np.cumsum(counts)
    bvhs = _Ranges(2 * (ends - counts), ends - counts, ends)
    codes = np.repeat(np.arange(len(boxes)) << 3 * _BITS, counts)
    for axis in range(3):
        cells = (low[axis] + high[axis] + 2) * ((1 << _BITS) / 4)
        codes |= np.take(_SPREAD_BITS, cells.astype(np.int32), mode="clip") << axis
    order = np.argsort(codes)
    codes, numbers = codes[order], order - np.repeat(bvhs.start, counts)

    starts, links = _group_starts(codes, bvhs), np.zeros(2 * len(codes), np.uint32)
    spans = np.maximum.reduceat(np.concatenate([-low, high]).take(order, axis=1), starts, axis=1)
    leaves = np.diff(starts, append=len(codes))
    by_groups = _Ranges(bvhs.node, starts.searchsorted(bvhs.start), starts.searchsorted(bvhs.end))
    ranges = _Ranges(_arrange_groups(spans.astype(float), leaves, by_groups, links), starts, starts + leaves)
    while len(ranges.node):
        lengths = ranges.end - ranges.start
        links[ranges.node] = np.where(lengths == 1, LEAF + numbers[ranges.start], 2 * lengths - 1)
        ranges = _morton_halves(codes, ranges.take(lengths > 1))
    return links, bvhs.node


class Bvh(NamedTuple):
    """Its records are in breadth-first order."""

    # `LEAF` plus a box's number; or four times the first child, plus the number of children less one.
    links: Array
    level_ends: Array
    leaves: Array  # the boxes' numbers, with neighbours together


def _four_children(lengths: Array, nodes: Array) -> Array:
    """Each node's two, of which the largest is twice replaced by its own. −1 fills the places to spare."""
    children, rows = np.full((len(nodes), 4), -1), np.arange(len(nodes))
    children[:, 0] = nodes
    for spare in (1, 2, 3):
        sizes = lengths[children[:, :spare]] * (children[:, :spare] >= 0)
        largest = sizes.argmax(axis=1)
        splits = np.flatnonzero(sizes[rows, largest] > 1)
        left = children[splits, largest[splits]] + 1
        children[splits, largest[splits]], children[splits, spare] = left, left + lengths[left]
    return children


def build_bvhs(boxes: list[tuple[Array, Array]]) -> list[Bvh]:
    """One for each (low, high) of shape (3, N) and within ±1."""
    binary, roots = _binary_links(boxes)
    lengths = np.where(binary >= LEAF, 1, binary).astype(np.int32)
    nodes, owners, totals = roots, np.arange(len(roots)), np.ones(len(roots), int)
    levels: list[tuple[Array, Array]] = []
    level_ends = []
    while len(nodes):
        links = binary[nodes]
        levels.append((links, owners))
        level_ends.append(totals)
        inner = np.flatnonzero(links < LEAF)
        children, owners = _four_children(lengths, nodes[inner]), owners[inner]
        counts = (children >= 0).sum(axis=1)
        added = np.bincount(owners, counts, len(roots)).astype(int)
        firsts = np.cumsum(counts) - counts + (totals - np.cumsum(added) + added)[owners]
        links[inner] = 4 * firsts + counts - 1
        nodes, owners, totals = children[children >= 0], np.repeat(owners, counts), totals + added
    links, owners = (np.concatenate(each) for each in zip(*levels, strict=True))
    each_links = np.split(links[np.argsort(owners, kind="stable")], np.cumsum(totals)[:-1])
    leaves = np.split(binary[binary >= LEAF] - LEAF, roots[1:] // 2)
    return list(map(Bvh, each_links, np.transpose(level_ends), leaves))


class Neighbours:
    """A sample of leaves that follow each other in a BVH. When they drift apart, it no longer fits."""

    def __init__(self, leaves: Array) -> None:
        firsts = np.unique(np.linspace(0, max(len(leaves) - 2, 0), 64).astype(int))
        self.pairs = leaves[np.minimum([firsts, firsts + 1], len(leaves) - 1)]
        self._first_spread: float | None = None

    def have_drifted(self, centres: Array) -> bool:
        """`centres` are those of `pairs`, within ±1. The first call sets the standard."""
        spread = float(np.abs(centres[0] - centres[1]).mean())
        if self._first_spread is None:
            self._first_spread = spread
        return spread > 3 * self._first_spread + 1e-4
