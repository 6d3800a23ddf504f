"""What the passes of one frame share."""

from dataclasses import dataclass, field
from typing import Any

import wgpu

from ..gpu.recorder import Recorder
from ..packing.packed_scene import PackedScene
from ..packing.view import FRAME, View
from ..rendering.target import Target

DEPTH_FORMAT = "depth32float"
RADIANCE_FORMAT = "rgba16float"


@dataclass
class Job:
    """Each pass adds the switches, bindings and members of `FRAME` that later passes shade with."""

    recorder: Recorder
    scene: PackedScene
    view: View
    target: Target
    samples: int
    # Whether transparent fragments that do not fit are blended, because the frame cannot be drawn again.
    spills: bool
    switches: dict[str, Any] = field(default_factory=dict)
    resources: dict[str, Any] = field(default_factory=dict)
    uniforms: dict[str, Any] = field(default_factory=dict)
    shadow_maps_drawn: int = 0

    def upload_frame(self, **members: Any) -> wgpu.GPUBuffer:
        """The `frame` uniform for the commands that follow: the camera's, with these members replaced."""
        return self.recorder.upload("frame", FRAME.pack(**self.uniforms | members))

    def screen_target(self, name: str, format: str) -> wgpu.GPUTextureView:
        return self.recorder.target(name, self.view.size, format, self.samples)
