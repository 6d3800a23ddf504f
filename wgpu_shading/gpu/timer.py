"""The GPU's time per pass, from timestamp queries."""

from typing import Any

import numpy as np
import wgpu

from .quirks.wgpu_py import timestamp_period
from .tape import Tape

_PASSES_PER_SET = 64


def timestamp_queries(device: wgpu.GPUDevice) -> wgpu.GPUQuerySet | None:
    """One set serves a whole device, because Metal allows only 32."""
    if "timestamp-query" not in device.features:
        return None
    return device.create_query_set(type="timestamp", count=2 * _PASSES_PER_SET)


class PassTimer:
    """Times the passes of one frame, if there are `queries`. It empties them before it uses them again."""

    def __init__(self, device: wgpu.GPUDevice, queries: wgpu.GPUQuerySet | None) -> None:
        self._device, self._queries = device, queries
        self._names: list[str] = []
        self._results: list[tuple[list[str], wgpu.GPUBuffer]] = []

    def stamps(self, encoder: Tape, name: str) -> dict[str, Any] | None:
        """The `timestamp_writes` for one more pass."""
        if self._queries is None:
            return None
        if len(self._names) == _PASSES_PER_SET:
            self.resolve(encoder)
        first = 2 * len(self._names)
        self._names.append(name)
        return {
            "query_set": self._queries,
            "beginning_of_pass_write_index": first,
            "end_of_pass_write_index": first + 1,
        }

    def milliseconds(self) -> dict[str, float]:
        """The total for each name. This waits for the GPU."""
        totals: dict[str, float] = {}
        for names, results in self._results:
            tick = timestamp_period(self._device) / 1e6
            stamps = np.frombuffer(self._device.queue.read_buffer(results), np.int64).reshape(-1, 2)
            for name, (start, end) in zip(names, stamps.tolist(), strict=True):
                totals[name] = totals.get(name, 0.0) + max(end - start, 0) * tick
        return totals

    def resolve(self, encoder: Tape) -> None:
        """Call after an encoder's last pass."""
        if self._queries is not None and self._names:
            usage = wgpu.BufferUsage.QUERY_RESOLVE | wgpu.BufferUsage.COPY_SRC
            results = self._device.create_buffer(size=16 * len(self._names), usage=usage)
            encoder.resolve_query_set(self._queries, 0, 2 * len(self._names), results, 0)
            self._results.append((self._names, results))
            self._names = []
