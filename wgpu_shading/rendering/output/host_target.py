"""A host's own textures, checked before anything is recorded, and the viewport that is drawn in them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import wgpu

from ...errors import ArgumentError
from ...gpu.quirks.wgpu_py import device_of
from ...gpu.recorder import Recorder, color_attachment
from ...outputs import OUTPUTS, output_names
from ...scene import values
from ...scene.boxes import Rectangle
from ...scene.cameras import Size
from ..view.view import DEPTH_FORMAT
from .placing import cleared, place
from .target import EXTRAS, Target, readable_depth

COLOR_FORMATS = ("rgba8unorm", "bgra8unorm", "rgba8unorm-srgb", "bgra8unorm-srgb", "rgba16float")
DEPTH_FORMATS = ("depth32float", "depth24plus", "depth24plus-stencil8", "depth32float-stencil8")


def _check_is_one_layer(device: wgpu.GPUDevice, view: wgpu.GPUTextureView, name: str) -> None:
    """wgpu-py's views do not say what they show, so this tries one in an encoder that is never submitted."""
    texture, encoder = view.texture, device.create_command_encoder()
    size, usage = (*texture.size[:2], 1), wgpu.TextureUsage.RENDER_ATTACHMENT
    level = device.create_texture(size=size, format="r8unorm", sample_count=texture.sample_count, usage=usage)
    try:
        encoder.begin_render_pass(
            color_attachments=[color_attachment(each) for each in (view, level.create_view())]
        ).end()
        encoder.finish()
    except wgpu.GPUError:
        raise ArgumentError(
            f"{name} must be a view with dimension='2d' of one layer, and of the first level alone"
        ) from None


def _view_of(given: Any, name: str, formats: tuple[str, ...], device: wgpu.GPUDevice) -> wgpu.GPUTextureView:
    is_view = isinstance(given, wgpu.GPUTextureView) and formats is not DEPTH_FORMATS
    texture = given.texture if is_view else given
    values.instance_of(wgpu.GPUTexture, "a wgpu.GPUTexture")(texture, name)
    if device_of(texture) is not device:
        raise ArgumentError(f"{name} belongs to another device: pass that device to Renderer")
    values.choice(*formats)(texture.format, f"the format of {name}")
    values.choice(1, 4)(texture.sample_count, f"the sample count of {name}")
    if texture.dimension != "2d" or (texture.size[2] != 1 and not is_view):
        raise ArgumentError(
            f"{name} must be a 2D texture with one layer"
            + ", or a view of one" * (formats is not DEPTH_FORMATS)
        )
    if not texture.usage & wgpu.TextureUsage.RENDER_ATTACHMENT:
        raise ArgumentError(f"{name} lacks the usage flag RENDER_ATTACHMENT")
    if is_view and (texture.size[2] > 1 or texture.mip_level_count > 1):
        _check_is_one_layer(device, given, name)
    return given if is_view else texture.create_view(mip_level_count=1)


def _output_views(outputs: Any, samples: int, device: wgpu.GPUDevice) -> dict[str, wgpu.GPUTextureView]:
    given = values.instance_of(Mapping, "a dict from names to textures")(outputs, "outputs")  # type: ignore[type-abstract]
    views = {}
    for name in output_names(list(given)):
        if name == "color":
            raise ArgumentError("the colour goes into target, and not into outputs")
        if not OUTPUTS[name].format:
            raise ArgumentError(f"the output {name!r} is worked out on the CPU, so only render has it")
        views[name] = _view_of(given[name], f"outputs[{name!r}]", (OUTPUTS[name].format,), device)
        if views[name].texture.sample_count > 1 or (name in EXTRAS and samples > 1):
            raise ArgumentError(
                f"outputs[{name!r}] needs one sample" + ", and so does its target" * (name in EXTRAS)
            )
    # Views of one texture may show different layers of it.
    places = [view if view.texture.size[2] > 1 else view.texture for view in views.values()]
    if shared := [name for name, each in zip(views, places, strict=True) if places.count(each) > 1]:
        raise ArgumentError(
            f"outputs has one texture for {' and '.join(map(repr, shared))}: give each its own"
        )
    return views


def _rectangle(viewport: Any, size: tuple[int, ...]) -> Rectangle:
    if not isinstance(viewport, tuple | list | np.ndarray) or np.shape(viewport) != (4,):
        raise ArgumentError(f"viewport must be (x, y, width, height), not {values.brief(viewport)}")
    x, y, width, height = (values.integer(0, 1 << 30)(each, "each of viewport") for each in viewport)
    if not (width and height and x + width <= size[0] and y + height <= size[1]):
        raise ArgumentError(
            f"viewport {(x, y, width, height)} must be a part of the {size[0]}×{size[1]} target"
        )
    return x, y, width, height


class HostTarget(NamedTuple):
    whole: Target
    viewport: Rectangle

    @staticmethod
    def of(
        device: wgpu.GPUDevice, color: Any, depth: Any, clear: Any, viewport: Any, outputs: Any
    ) -> "HostTarget":
        color = _view_of(color, "target", COLOR_FORMATS, device)
        depth = None if depth is None else _view_of(depth, "depth", DEPTH_FORMATS, device)
        size, samples = color.texture.size[:2], color.texture.sample_count
        images = {} if outputs is None else _output_views(outputs, samples, device)
        for name, view in {
            "depth": depth,
            **{f"outputs[{key!r}]": each for key, each in images.items()},
        }.items():
            if view is not None and view.texture.size[:2] != size:
                raise ArgumentError(f"{name} has size {view.texture.size[:2]}, but target has {size}")
        if depth is not None and depth.texture.sample_count < samples:
            raise ArgumentError("depth has a sample count of 1, but target has 4")
        whole = Target(color, depth, values.flag(clear, "clear"), images)
        return HostTarget(whole, _rectangle((0, 0, *size) if viewport is None else viewport, size))

    @property
    def size(self) -> Size:
        return self.viewport[2:]

    @property
    def textures(self) -> list[wgpu.GPUTexture]:
        """Those that are drawn into as colour."""
        return [view.texture for view in (self.whole.color, *self.whole.outputs.values())]

    @contextmanager
    def drawn_into(self, recorder: Recorder) -> Iterator[Target]:
        """A viewport is drawn as a picture of its own, so that it has the very same pixels as one."""
        whole, size = self.whole, self.size

        def own(name: str, format: str, samples: int = 1) -> wgpu.GPUTextureView:
            return recorder.target(f"viewport's {name}", size, format, samples)

        extras = {name: own(name, OUTPUTS[name].format) for name in EXTRAS if whole.extras}
        if size == whole.size:
            yield Target(whole.color, whole.depth, whole.clear, extras | whole.outputs)
            return
        color = own("color", whole.color.texture.format, whole.color.texture.sample_count)
        depth = whole.depth and own("depth buffer", DEPTH_FORMAT, whole.depth.texture.sample_count)
        if not whole.clear:
            cleared(recorder, color)
            if whole.depth and depth:
                place(
                    recorder,
                    readable_depth(recorder, whole.depth),
                    depth,
                    (0, 0, *size),
                    source_corner=self.viewport[:2],
                )
        images = extras | {name: own(name, OUTPUTS[name].format) for name in whole.outputs}
        yield Target(color, depth, whole.clear, images)
        place(recorder, color, whole.color, self.viewport, blends=not whole.clear)
        for name, result in whole.outputs.items():
            place(recorder, images[name], result, self.viewport)
        if whole.depth and depth:
            place(recorder, depth, whole.depth, self.viewport)
