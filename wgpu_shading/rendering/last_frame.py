"""What a renderer can tell of its last frame. Some of it is read from the GPU, and only when asked for."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import wgpu

from ..gpu.readback import read_words
from ..gpu.recorder import Recorder
from ..gpu.timer import PassTimer
from ..scene.values import Array
from .frame_values import Drawn
from .stats import Stats


class LastFrame(NamedTuple):
    drawn: Drawn = Drawn(0, None, None, None)
    given_exposure: float | None = 1.0
    timer: PassTimer | None = None
    rotation: Array = np.eye(3)  # the camera's right, up and back
    draw_calls: int = 0
    triangles: int = 0

    def counted(self, recorder: Recorder) -> "LastFrame":
        return self._replace(draw_calls=recorder.draw_calls, triangles=recorder.triangles)

    def exposure(self, device: wgpu.GPUDevice) -> float:
        if self.given_exposure is not None:
            return self.given_exposure
        assert self.drawn.metered_exposure is not None
        return float(read_words(device, self.drawn.metered_exposure).view(np.float32)[0]) or 1.0

    @property
    def traced(self) -> bool:
        return self.drawn.ray_counts is not None

    def unfinished_rays(self, device: wgpu.GPUDevice) -> int:
        return 0 if self.drawn.ray_counts is None else int(read_words(device, self.drawn.ray_counts)[3])

    def stats(self, device: wgpu.GPUDevice) -> Stats:
        pass_ms = self.timer.milliseconds() if self.timer else {}
        stats = Stats(
            self.draw_calls,
            self.triangles,
            self.drawn.shadow_maps,
            pass_ms=pass_ms,
            unfinished_rays=self.unfinished_rays(device),
            traced_rays=self.drawn.traced_rays,
            progress=self.drawn.progress,
        )
        if self.drawn.fragments is None:
            return stats
        usage = self.drawn.fragments.wait(device)
        return replace(
            stats,
            fragments=usage.fragments,
            fragment_capacity=usage.capacity,
            tiles=len(usage.tiles),
            overflow=usage.overflow,
            too_deep=usage.too_deep,
        )
