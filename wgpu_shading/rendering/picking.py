"""Finds what lies under one pixel, by drawing the outputs of a view that is only that pixel."""

import bisect
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import wgpu

from ..errors import ArgumentError
from ..gpu.readback import Downloads, download_bytes
from ..gpu.recorder import Recorder, color_attachment
from ..outputs import OUTPUTS
from ..scene import values
from ..scene.cameras import Size
from ..scene.instance import Instance
from ..scene.scene import Scene
from ..scene.values import Array
from .batching.packed_scene import PackedScene
from .output.target import Target
from .raster.aovs import draw_aovs
from .view.view import View

_NAMES = ["_row", "_capped_copy", "face", "barycentric", "position", "normal", "uv", "depth"]


@dataclass(frozen=True, eq=False)
class Hit:
    """What `Renderer.pick` found. Each number is what the output of its name has at that pixel.

    Args:
        instance: The `Instance`.
        face: The row of `mesh.faces`, or the number of the point or the segment. It is −1 on a cap.
        barycentric: The weights of that row's three vertices.
        position: The point in the world.
        normal: The unit normal there, in the world, on the side that is seen.
        uv: The mesh's `uvs` there, or zeros.
        depth: The distance along the view axis.
        copy: For an instance from `add_many`, the row of its `transforms`. Otherwise it is 0.

    Examples:
        >>> hit = ws.Renderer().pick(ws.load("model.glb"), None, (32, 24), size=(64, 48))
        >>> hit.instance.outline = True
    """

    instance: Instance
    face: int
    barycentric: Array
    position: Array
    normal: Array
    uv: Array
    depth: float
    copy: int


def checked_pixel(pixel: Any, size: Size) -> tuple[int, int]:
    x, y = values.shaped(2)(pixel, "pixel").tolist()
    if not (0 <= x < size[0] and 0 <= y < size[1]):
        raise ArgumentError(f"pixel ({x:g}, {y:g}) is outside the picture of {size[0]}×{size[1]}")
    return int(x), int(y)


def _view_of_pixel(view: View, centre: Array) -> View:
    (x, y), (width, height) = centre, view.size
    zoom = np.diag([width, height, 1.0, 1.0])
    zoom[:2, 3] = width - 2 * x, 2 * y - height
    projection = zoom @ view.clip_from_view
    return replace(
        view, size=(1, 1), clip_from_view=projection, lens=None, pixel_ratio=view.pinhole_pixel_ratio
    )


def _offset_image(recorder: Recorder, offset: Array) -> wgpu.GPUTextureView:
    """One texel, in the same texture each time, so that the draws that read it are kept."""
    image = recorder.target("picked offset", (1, 1), "rg32float")
    with recorder.render_pass("geometry", [color_attachment(image, [*offset.tolist(), 0, 0])]):
        return image


def find_hit(
    recorder: Recorder, source: Scene, scene: PackedScene, view: View, pixel: tuple[int, int]
) -> Hit | None:
    """This submits, and waits."""
    images = Target.for_readback(recorder, (1, 1), _NAMES).outputs
    scene.upload(recorder, view.origin)
    # As in a frame, a lens finds the surface at a pinhole pixel's centre, and describes it at the place.
    place = view.lens.places[pixel[::-1]] if view.lens else np.array(pixel)
    centre = place.astype(int) + 0.5
    offsets = _offset_image(recorder, place - centre) if view.lens else None
    draw_aovs(recorder, scene, _view_of_pixel(view, centre), images, offsets=offsets, is_narrow=True)
    downloads = Downloads(recorder, sum(download_bytes((1, 1), OUTPUTS[name].format) for name in _NAMES))
    texels = [downloads.add(images[name].texture)[0, 0, : OUTPUTS[name].channels] for name in _NAMES]
    recorder.finish()
    downloads.wait()
    (row,), (capped_copy,), (face,), *vectors, (depth,) = texels
    if not row:
        return None
    index = bisect.bisect_left(
        source.instances, scene.instances.orders[row - 1], key=source._members.__getitem__
    )
    weights, position, normal, uv = (each.astype(float) for each in vectors)
    return Hit(
        source.instances[index],
        int(face),
        weights,
        position,
        normal,
        uv,
        float(depth),
        int(capped_copy if capped_copy >= 0 else scene.instances.copies[row - 1]),
    )
