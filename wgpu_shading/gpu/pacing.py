"""Cuts long draws into pieces on a CPU adapter.

Lavapipe sets up a pass's triangles on one thread, and only then rasterises them. A timestamp between
two draws makes it start on those it has, so that the two steps overlap and less is held in memory.
"""

from collections.abc import Iterator

import wgpu

FEATURE = "timestamp-query-inside-passes"
_CORNERS_PER_PIECE = 3 * 40_000
_QUERIES_PER_SET = 64


class Pacer:
    """Serves one frame."""

    def __init__(self, device: wgpu.GPUDevice) -> None:
        self._device = device
        self._active = FEATURE in device.features and device.adapter.info["adapter_type"] == "CPU"
        self._sets: list[wgpu.GPUQuerySet] = []
        self._used = 0

    def pieces(self, commands: object, corners: int, instances: int) -> Iterator[tuple[int, int, int, int]]:
        """For each draw to make: its corners, its instances, and the first of each."""
        in_pass = isinstance(commands, wgpu.GPURenderPassEncoder)
        if not (self._active and in_pass and corners * instances > 2 * _CORNERS_PER_PIECE):
            yield corners, instances, 0, 0
            return
        from wgpu.backends.wgpu_native.extras import write_timestamp

        step = max(_CORNERS_PER_PIECE // corners, 1)
        for instance in range(0, instances, step):
            for corner in range(0, corners, _CORNERS_PER_PIECE):
                yield (
                    min(_CORNERS_PER_PIECE, corners - corner),
                    min(step, instances - instance),
                    corner,
                    instance,
                )
                if self._used % _QUERIES_PER_SET == 0:
                    self._sets.append(self._device.create_query_set(type="timestamp", count=_QUERIES_PER_SET))
                write_timestamp(commands, self._sets[-1], self._used % _QUERIES_PER_SET)
                self._used += 1
