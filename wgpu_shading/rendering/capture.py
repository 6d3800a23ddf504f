"""What `render` is asked for, and the `Frame` that is made of what was drawn for it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ..errors import ArgumentError
from ..frame import Frame
from ..gpu.readback import download_bytes
from ..outputs import OUTPUTS, TERMS, output_names
from ..scene import values
from ..scene.cameras import Camera, Size
from ..scene.scene import Scene
from ..scene.values import Array
from .flow import Moment, optical_flow, outputs_for_flow
from .frame_values import FrameSetup
from .output.target import EXTRAS

# Each distorting lens draws into targets of a size of its own, which are kept for the next few groups.
_LENSES_PER_GROUP = 2


class Request(NamedTuple):
    size: Size
    names: list[str]  # of the frame's images
    drawn: list[str]  # and of those that are read back for it
    moment: Moment | None = None
    previous: Frame | None = None

    @staticmethod
    def of(size: Size, outputs: Iterable[str], color: bool, traced: bool) -> "Request":
        names = [name for name in dict.fromkeys(output_names(outputs)) if name != "color"]
        if traced and "layers" in names:
            raise ArgumentError("a traced frame has no layers: render those without tracing")
        if values.flag(color, "color"):
            names.insert(0, "color")
        elif not names:
            raise ArgumentError(
                "with color=False there is nothing to draw: name some outputs, such as 'depth'"
            )
        elif shaded := [name for name in names if name in (*EXTRAS, *TERMS)]:
            raise ArgumentError(f"the output {shaded[0]!r} comes from shading, which color=False leaves out")
        return Request(size, names, [name for name in names if OUTPUTS[name].format])

    @property
    def shades(self) -> bool:
        return "color" in self.names

    @property
    def download_bytes(self) -> int:
        return sum(download_bytes(self.size, OUTPUTS[name].format) for name in self.drawn)

    def following(self, previous: Frame | None, scene: Scene) -> "Request":
        """With what its flow needs, for the scene as it is now."""
        if values.optional(values.instance_of(Frame))(previous, "previous") is not None:
            assert previous is not None
            if "flow" not in self.names or getattr(previous, "_moment", None) is None:
                raise ArgumentError(
                    "previous is for the output 'flow', which both frames must be rendered with"
                )
            if previous._size != self.size:
                sizes = (f"{width}×{height}" for width, height in (previous._size, self.size))
                raise ArgumentError(
                    "previous is {}, but this frame is {}: flow needs one size".format(*sizes)
                )
        if "flow" not in self.names:
            return self
        moment = Moment.of(scene)
        needed = [] if previous is None else outputs_for_flow(moment, previous._moment)
        return self._replace(drawn=list(dict.fromkeys(self.drawn + needed)), moment=moment, previous=previous)

    def frame(self, pixels: dict[str, Array], setup: FrameSetup) -> Frame:
        """From what was read back."""
        view, images = setup.view, {name: _channels_of(name, each) for name, each in pixels.items()}
        if self.previous is not None and self.moment is not None:
            earlier = self.previous._moment, self.previous.camera
            images["flow"] = optical_flow(images, setup.scene.instances, view, self.moment, *earlier)
        elif self.moment is not None:
            images["flow"] = np.zeros((self.size[1], self.size[0], 2), np.float32)
        frame = Frame(**{name: images[name] for name in self.names})
        frame._matrices, frame._moment = setup.matrices, self.moment
        return frame


def in_groups(cameras: list[Camera], most: int) -> Iterator[list[Camera]]:
    """Those that are drawn and read back together."""
    group, lenses = list[Camera](), set[bytes]()
    for camera in cameras:
        own = {np.append(*lens).tobytes()} if (lens := camera._distortion()) else set()
        if len(group) == most or len(lenses | own) > _LENSES_PER_GROUP:
            yield group
            group, lenses = [], set()
        group.append(camera)
        lenses |= own
    yield group


def _channels_of(name: str, pixels: Array) -> Array:
    """The first ones; without an axis for them if there is one."""
    count = OUTPUTS[name].channels
    return np.ascontiguousarray(pixels[..., :count] if count > 1 else pixels[..., 0])
