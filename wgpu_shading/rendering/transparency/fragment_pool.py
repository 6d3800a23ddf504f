"""How large the pool of transparent fragments is, and which tiles a frame needs to fit into it."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import wgpu

from ...gpu.readback import read_words
from ...limits import MAX_FRAGMENTS_PER_PIXEL
from ...scene.cameras import Size
from ...scene.values import Array

FRAGMENT_BYTES = 16
# With the least memory, a stripe must still hold the deepest pixel.
STRIPES = 8
STRIPE_BYTES = 128
COUNTS_PER_TILE = STRIPES * STRIPE_BYTES // 4 + 2
# Bounds the list heads, whatever the picture's size.
_MOST_TILE_PIXELS = 1 << 22
# A small picture uses few of the stripes, and `encode` should seldom overflow on its first frame.
_LEAST_CAPACITY = 1 << 19
_FRAMES_BEFORE_SHRINKING = 100
_MOST_REMEMBERED = 16
_MOST_BYTES = 1 << 28


class Tile(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    def split(self, parts: int) -> list["Tile"]:
        """Into bands, or into columns once it is a single row."""
        length = self.height if self.height > 1 else self.width
        cuts = np.linspace(0, length, min(parts, length) + 1).round().astype(int).tolist()
        spans = [(start, end - start) for start, end in pairwise(cuts)]
        if self.height > 1:
            return [Tile(self.x, self.y + start, self.width, rows) for start, rows in spans]
        return [Tile(self.x + start, self.y, columns, 1) for start, columns in spans]


@dataclass(frozen=True)
class Usage:
    """What one frame asked of the pool."""

    size: Size
    tiles: list[Tile]
    slots: int
    counts: Array  # per tile, the members of `Counts` in wgsl/transparency/fragments.wgsl

    @property
    def stripes(self) -> Array:
        return self.counts[:, : -2 : STRIPE_BYTES // 4]

    @property
    def demands(self) -> Array:
        """The slots that each tile needs, which its fullest stripe decides."""
        return STRIPES * (self.stripes.max(axis=1) + 1)

    @property
    def capacity(self) -> int:
        return self.slots - STRIPES

    @property
    def fragments(self) -> int:
        return int(self.stripes.sum())

    @property
    def overflow(self) -> int:
        return int(np.maximum(self.stripes - self.capacity // STRIPES, 0).sum())

    @property
    def too_deep(self) -> bool:
        pixels = np.array([tile.width * tile.height for tile in self.tiles])
        mean_too_deep = (self.stripes.sum(axis=1) > pixels * MAX_FRAGMENTS_PER_PIXEL).any()
        return bool(mean_too_deep or self.counts[:, -2].max() > MAX_FRAGMENTS_PER_PIXEL)


class Plan(NamedTuple):
    slots: int
    tiles: list[Tile]
    # Whether fragments that do not fit are blended, because the frame cannot be drawn again.
    spills: bool


class Report(NamedTuple):
    """A frame's usage, still on the GPU."""

    size: Size
    plan: Plan
    counts: wgpu.GPUBuffer

    def usage(self, words: Array) -> Usage:
        return Usage(
            self.size, self.plan.tiles, self.plan.slots, words.astype(np.int64).reshape(-1, COUNTS_PER_TILE)
        )

    def wait(self, device: wgpu.GPUDevice) -> Usage:
        return self.usage(read_words(device, self.counts))


class FragmentPool:
    def __init__(self) -> None:
        self._wanted = 0
        self._roomy_frames = 0
        self._tiles: dict[Size, list[Tile]] = {}
        self._largest = 0

    def plan(self, size: Size, most_bytes: int, spills: bool) -> Plan:
        self._largest = min(most_bytes, _MOST_BYTES) // FRAGMENT_BYTES // STRIPES * STRIPES
        slots = max(self._wanted, 2 * size[0] * size[1], _LEAST_CAPACITY)
        if size not in self._tiles:
            self._remember(size, Tile(0, 0, *size).split(-(-size[0] * size[1] // _MOST_TILE_PIXELS)))
        return Plan(min(1 << (slots - 1).bit_length(), self._largest), self._tiles[size], spills)

    def adapt(self, usage: Usage) -> None:
        wanted = int(usage.demands.sum()) * 9 // 8
        self._roomy_frames = self._roomy_frames + 1 if wanted < self._wanted // 4 else 0
        if wanted > self._wanted or self._roomy_frames > _FRAMES_BEFORE_SHRINKING:
            self._wanted, self._roomy_frames = wanted, 0

        tiles: list[Tile] = []
        load = 0
        for tile, count in zip(usage.tiles, usage.demands.tolist(), strict=True):
            if count > self._largest:
                tiles += tile.split(int(np.ceil(1.25 * count / self._largest)))
                load = count
            elif tiles and load + count < self._largest // 2 and (joined := _joined(tiles[-1], tile)):
                tiles[-1], load = joined, load + count
            else:
                tiles.append(tile)
                load = count
        # A late report must not undo what a newer one has changed.
        if self._tiles.get(usage.size, usage.tiles) == usage.tiles:
            self._remember(usage.size, tiles)

    def _remember(self, size: Size, tiles: list[Tile]) -> None:
        self._tiles.pop(size, None)
        self._tiles = dict([*list(self._tiles.items())[-_MOST_REMEMBERED:], (size, tiles)])


def _joined(first: Tile, second: Tile) -> Tile | None:
    if (first.x, first.width, first.y + first.height) == (second.x, second.width, second.y):
        joined = first._replace(height=first.height + second.height)
    elif (first.y, first.height, first.x + first.width) == (second.y, second.height, second.x):
        joined = first._replace(width=first.width + second.width)
    else:
        return None
    return joined if joined.width * joined.height <= _MOST_TILE_PIXELS else None
