"""Cuts long draws into pieces.

Lavapipe sets up a pass's triangles on one thread, and only then rasterises them. A timestamp between
two draws makes it start on those it has, so that the two steps overlap and less is held in memory.
"""

import weakref
from collections.abc import Iterator

import wgpu

from ..tape import Tape

FEATURE = "timestamp-query-inside-passes"
# By the samples. With 4, rasterising far outlasts the set-up, and small pieces leave some threads idle.
_CORNERS_PER_PIECE = {1: 3 * 12_000, 4: 3 * 40_000}
# A pass may write each query once, so one with more pieces than this leaves the rest unpaced.
_QUERIES = 4096


class Pacer:
    """Serves one device, with one query set."""

    def __init__(self, device: wgpu.GPUDevice, needed: bool) -> None:
        usable = needed and FEATURE in device.features
        self._queries = device.create_query_set(type="timestamp", count=_QUERIES) if usable else None
        self._pass: weakref.ref[Tape] | None = None
        self._used = 0

    def pieces(
        self, commands: Tape, corners: int, instances: int, samples: int
    ) -> Iterator[tuple[int, int, int, int]]:
        """For each draw to make: its corners, its instances, and the first of each."""
        most = _CORNERS_PER_PIECE[samples]
        if self._queries is None or not commands.is_pass or corners * instances <= 2 * most:
            yield corners, instances, 0, 0
            return
        from wgpu.backends.wgpu_native.extras import write_timestamp

        if self._pass is None or self._pass() is not commands:
            self._pass, self._used = weakref.ref(commands), 0
        step = max(most // corners, 1)
        for instance in range(0, instances, step):
            for corner in range(0, corners, most):
                count = min(most, corners - corner)
                yield count, min(step, instances - instance), corner, instance
                if self._used < _QUERIES:
                    commands.note(write_timestamp, self._queries, self._used)
                    self._used += 1
