"""What a renderer keeps between frames, and when it must forget."""

import weakref

import wgpu

from ..gpu.device import DeviceContext
from ..gpu.recorder import Recorder, Workspace
from ..gpu.submission import Receipt, handed_in
from ..scene.scene import Scene
from .batching.packed_scene import PackedScene
from .geometry.pool import GeometryPool
from .transparency.fragment_pool import FragmentPool, Report
from .view_state import ViewStates

_KEPT_SCENES = 8
# A host that never lets go of its encoders leaves no receipt readable, and must not fill the memory.
_KEPT_RECEIPTS = 64


class Memory:
    """It counts on every upload that was recorded. If one may not happen, it must be replaced."""

    def __init__(self, context: DeviceContext) -> None:
        self.fragments = FragmentPool()
        self._workspace, self._geometry = Workspace(context), GeometryPool()
        self._scenes: weakref.WeakKeyDictionary[Scene, tuple[PackedScene, ViewStates]]
        self._scenes = weakref.WeakKeyDictionary()
        self._receipts: dict[Receipt, Report | None] = {}

    def begin_frame(
        self, encoder: wgpu.GPUCommandEncoder | None, scene: Scene, held: bool = False, count: bool = True
    ) -> tuple[Recorder, PackedScene, ViewStates]:
        """The caches let go of what the last few frames that `count` have not used."""
        self._geometry.release_unused()
        known = scene in self._scenes
        packed, views = (
            self._scenes.pop(scene) if known else (PackedScene(scene, self._geometry), ViewStates())
        )
        self._scenes[scene] = packed, views  # the most recent comes last
        if len(self._scenes) > _KEPT_SCENES:
            del self._scenes[next(iter(self._scenes))]
        if count:
            self._workspace.scratch.next_frame()
            packed.next_frame()
        packed.update(scene)
        return Recorder(self._workspace, packed.cache, encoder, held), packed, views

    def forget_host_data(self, scene: Scene) -> None:
        self._scenes[scene][0].forget_host_data()

    def expect(self, recorder: Recorder, report: Report | None) -> None:
        """End a frame that the host will submit."""
        self._receipts = dict(list(self._receipts.items())[-_KEPT_RECEIPTS:])
        self._receipts[Receipt(recorder, report and report.counts)] = report

    def awaits_submit(self) -> bool:
        return len(handed_in(list(self._receipts))) < len(self._receipts)

    def read_receipts(self) -> bool:
        """Learn from the host's frames that are over. Returns False if it threw one away."""
        for receipt in handed_in(list(self._receipts)):
            if (words := receipt.read()) is None:
                break
            if not words[0]:
                return False
            if (report := self._receipts.pop(receipt)) is not None:
                self.fragments.adapt(report.usage(words[1:]))
        return True
