"""What a renderer keeps between frames, and when it must forget."""

import weakref

import wgpu

from ..gpu.device import DeviceContext
from ..gpu.recorder import Recorder, Workspace
from ..gpu.submission import Receipt
from ..scene.scene import Scene
from .batching.packed_scene import PackedScene
from .geometry.pool import GeometryPool
from .transparency.fragment_pool import FragmentPool, Report

_KEPT_SCENES = 8
# A host that never lets go of its encoders leaves no receipt readable, and must not fill the memory.
_KEPT_RECEIPTS = 64


class Memory:
    """It counts on every upload that was recorded. If one may not happen, it must be replaced."""

    def __init__(self, context: DeviceContext) -> None:
        self.fragments = FragmentPool()
        self._workspace, self._geometry = Workspace(context), GeometryPool()
        self._scenes: weakref.WeakKeyDictionary[Scene, PackedScene] = weakref.WeakKeyDictionary()
        self._receipts: list[tuple[Receipt, Report | None]] = []

    def begin_frame(
        self, encoder: wgpu.GPUCommandEncoder | None, scene: Scene
    ) -> tuple[Recorder, PackedScene]:
        self._workspace.scratch.next_frame()
        self._geometry.release_unused()
        packed = self._scenes.pop(scene, None) or PackedScene(scene, self._geometry)
        self._scenes[scene] = packed  # the most recent comes last
        if len(self._scenes) > _KEPT_SCENES:
            del self._scenes[next(iter(self._scenes))]
        packed.update(scene)
        return Recorder(self._workspace, packed.cache, encoder), packed

    def expect(self, recorder: Recorder, report: Report | None) -> None:
        """End a frame that the host will submit."""
        self._receipts = [
            *self._receipts[-_KEPT_RECEIPTS:],
            (Receipt(recorder, report and report.counts), report),
        ]

    def awaits_submit(self) -> bool:
        return any(receipt.may_be_waiting() for receipt, _ in self._receipts)

    def read_receipts(self) -> bool:
        """Learn from the host's frames that are over. Returns False if it threw one away."""
        for entry in list(self._receipts):
            receipt, report = entry
            if (outcome := receipt.poll()) is not None:
                self._receipts.remove(entry)
                if not outcome.ran:
                    return False
                if report is not None:
                    self.fragments.adapt(report.usage(outcome.results))
        return True
