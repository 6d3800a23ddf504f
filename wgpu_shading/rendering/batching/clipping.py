"""A scene's clip planes and those of its instances, for wgsl/geometry/clipping.wgsl."""

from collections.abc import Iterable

import numpy as np
import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Recorder
from ...limits import MAX_CLIP_PLANES
from ...scene.material import Material
from ...scene.scene import Scene
from ...scene.settings import Planes, plane_equations
from ...scene.values import Array

_FEW = 2


class _ClipFeatures(Features):
    clip_planes: int


UNCLIPPED = shader_inputs(_ClipFeatures(0))


class Clipping:
    """Wherever it is given an instance's `own` planes, None stands for the scene's."""

    def __init__(self) -> None:
        self.planes, self.cuts_all = np.zeros((0, 4)), False
        self.caps: Material | bool | None = None
        self.opens_solids = False  # whether the scene's planes cut through a single-sided mesh
        self._buffers: dict[Planes | None, wgpu.GPUBuffer] = {}
        self._inputs: dict[Planes | None, ShaderInputs] = {}

    @property
    def layout(self) -> tuple[object, ...]:
        """Batches last for as long as this does."""
        return len(self.planes), self.cuts_all, self.caps, self.caps and self.planes.tobytes()

    def follow(self, scene: Scene) -> bool:
        """Returns whether what is cut away has changed."""
        before = self.planes.tobytes(), self.cuts_all
        self.planes, self.cuts_all, self.caps = (
            plane_equations(scene.clip_planes),
            scene.clip_mode == "all",
            scene.caps,
        )
        return before != (self.planes.tobytes(), self.cuts_all)

    def equations(self, own: Planes | None) -> Array:
        return self.planes if own is None else plane_equations(own)

    def cuts(self, own: Planes | None) -> bool:
        return len(self.planes if own is None else own) > 0

    def inputs(self, own: Planes | None) -> ShaderInputs:
        return self._inputs.get(own, UNCLIPPED)

    def upload(self, recorder: Recorder, in_use: Iterable[Planes | None], origin: Array) -> None:
        """A buffer is the same for as long as the number of its planes is."""
        before, self._buffers, self._inputs = self._buffers, {}, {}
        for own in filter(self.cuts, in_use):
            planes = self.equations(own)
            # A shader has room for a few or for the most. Those to spare change nothing.
            spare = np.array([0, 0, 0, -1 if self.cuts_all else 1], np.float32)
            room = _FEW if len(planes) <= _FEW else MAX_CLIP_PLANES
            shifted = np.tile(spare, (room + 1, 1))
            shifted[room] = self.cuts_all
            shifted[: len(planes)] = np.column_stack([planes[:, :3], planes @ np.append(origin, 1)])
            if (buffer := before.get(own)) is None or buffer.size != shifted.nbytes:
                usage = Buffers.UNIFORM | Buffers.STORAGE | Buffers.COPY_DST
                buffer = recorder.device.create_buffer(size=shifted.nbytes, usage=usage)
            recorder.write(buffer, 0, shifted)
            self._buffers[own] = buffer
            self._inputs[own] = shader_inputs(_ClipFeatures(room), clip_planes=buffer)
