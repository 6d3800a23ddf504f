"""The GPU's time per pass, from timestamp queries."""

from typing import Any

import numpy as np
import wgpu

_PASSES_PER_SET = 32


class PassTimer:
    """Times the passes of one frame."""

    def __init__(self, device: wgpu.GPUDevice) -> None:
        self._device = device
        self._names: list[str] = []
        self._sets: list[wgpu.GPUQuerySet] = []
        self._results: wgpu.GPUBuffer | None = None

    def stamps(self, name: str) -> dict[str, Any]:
        """The `timestamp_writes` for one more pass."""
        index = len(self._names) % _PASSES_PER_SET
        if index == 0:
            self._sets.append(self._device.create_query_set(type="timestamp", count=2 * _PASSES_PER_SET))
        self._names.append(name)
        return {
            "query_set": self._sets[-1],
            "beginning_of_pass_write_index": 2 * index,
            "end_of_pass_write_index": 2 * index + 1,
        }

    def finish(self, encoder: wgpu.GPUCommandEncoder) -> None:
        usage = wgpu.BufferUsage.QUERY_RESOLVE | wgpu.BufferUsage.COPY_SRC
        self._results = self._device.create_buffer(size=16 * len(self._names), usage=usage)
        for number, queries in enumerate(self._sets):
            first = number * _PASSES_PER_SET
            count = min(len(self._names) - first, _PASSES_PER_SET)
            encoder.resolve_query_set(queries, 0, 2 * count, self._results, 16 * first)

    def milliseconds(self) -> dict[str, float]:
        """The total for each name. This waits for the GPU."""
        totals: dict[str, float] = {}
        if self._results is not None:
            ticks = np.frombuffer(self._device.queue.read_buffer(self._results), np.int64).reshape(-1, 2)
            for name, (start, end) in zip(self._names, ticks.tolist(), strict=True):
                totals[name] = totals.get(name, 0.0) + max(end - start, 0) / 1e6
        return totals
