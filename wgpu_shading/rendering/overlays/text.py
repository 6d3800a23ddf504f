"""Draws a scene's texts. Each is typeset once, kept in an atlas, and drawn as one quad on whole pixels."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import wgpu

from ...errors import ArgumentError
from ...gpu.inputs import Features, shader_inputs
from ...gpu.pipelines import VertexBuffer
from ...gpu.recorder import Buffers, Recorder, Textures, color_attachment
from ...scene.cameras import FrameCamera
from ...scene.text import ANCHORS, ColorBar, Text
from ...scene.values import Array
from ..materials.color_scales import ColorScales
from ..output.picture import Picture
from ..output.target import Target
from ..view.view import View
from .color_bars import BarLayout, lay_out
from .typesetting import Typeset, Wording, typeset

_LEAST_SIDE = 512
_LENS_REACH = 1.2  # in sizes of the pinhole picture that holds all that a lens shows
_QUAD = VertexBuffer(40, True, ((0, "float32x2", 0), (1, "float32x4", 8), (2, "float32x4", 24)))
# In place of a corner in the atlas, for quads of one colour.
_RULE, _SWATCH = -1, -2


class _TextFeatures(Features):
    swatch: int = _SWATCH


class _Atlas:
    """Pictures are added in rows, and none is ever overwritten, since a frame in flight may still read it."""

    def __init__(self) -> None:
        self.view: wgpu.GPUTextureView | None = None
        self.pictures: dict[Wording, Typeset] = {}
        self.corners: dict[Wording, tuple[int, int]] = {}
        self._side = self._x = self._y = self._bottom = 0

    def hold(self, recorder: Recorder, wordings: Iterable[Wording]) -> None:
        largest, wanted = recorder.limits["max-texture-dimension-2d"], dict.fromkeys(wordings)
        new = {each: typeset(each, largest) for each in wanted if each not in self.pictures}
        self.pictures |= new
        if not (self.view and all(map(self._find_room, new))):
            new = self.pictures = {each: self.pictures[each] for each in wanted}
            self._start_anew(recorder, largest)
        assert self.view is not None
        for wording, (pixels, _) in new.items():
            if pixels.size:
                recorder.write_texture(self.view.texture, pixels, self.corners[wording])

    def _start_anew(self, recorder: Recorder, largest: int) -> None:
        area = sum(each.pixels.size // 2 for each in self.pictures.values())
        side = min(max(1 << int((2 * area) ** 0.5).bit_length(), _LEAST_SIDE), largest)
        by_height, self.view = sorted(self.pictures, key=lambda each: -len(self.pictures[each].pixels)), None
        while self.view is None:
            self._side, self._x, self._y, self._bottom, self.corners = side, 0, 0, 0, {}
            if all(map(self._find_room, by_height)):
                usage = Textures.TEXTURE_BINDING | Textures.COPY_DST
                self.view = recorder.texture(
                    (side, side), "rg8unorm", usage=usage, label="text"
                ).create_view()
            elif (side := 2 * side) > largest:
                raise ArgumentError(
                    f"the scene's texts together need more than {largest:,}² pixels, which is the limit"
                )

    def _find_room(self, wording: Wording) -> bool:
        height, width, _ = self.pictures[wording].pixels.shape
        if self._x + width > self._side:
            self._x, self._y = 0, self._bottom
        self.corners[wording] = self._x, self._y
        self._x, self._bottom = self._x + width, max(self._bottom, self._y + height)
        return max(self._x, self._bottom) <= self._side


class _Labels(NamedTuple):
    """A row for each text."""

    places: Array  # a pixel has NaN for its z
    anchors: Array  # from its picture's corner
    in_atlas: Array  # x, y, width and height
    colors: Array


def _labels(recorder: Recorder, atlas: _Atlas, texts: list[Text], pixel_ratio: float, ink: float) -> _Labels:
    wordings = [
        Wording(each.text, each.size * pixel_ratio, each.font, ANCHORS[each.anchor][0]) for each in texts
    ]
    atlas.hold(recorder, wordings)
    boxes = np.array([atlas.pictures[each].box for each in wordings])
    return _Labels(
        np.array([[*each.position.tolist(), np.nan][:3] for each in texts]),
        boxes[:, :2] + boxes[:, 2:] * [ANCHORS[each.anchor] for each in texts],
        np.array([(*atlas.corners[each], *atlas.pictures[each].pixels.shape[1::-1]) for each in wordings]),
        np.array([(ink, ink, ink, 1) if each.color is None else each.color for each in texts]),
    )


def _is_out_of_sight(points: Array, view: View) -> Array:
    """Whether each is behind the camera, or so far beside a lens that its polynomial may bring it back."""
    matrix, plane = view.clip_from_world, view.depth_plane
    hidden = points @ plane[:3] + plane[3] < min(view.near, 0)
    if view.lens is not None:
        clips = points @ matrix[:, :3].T + matrix[:, 3]
        hidden |= (np.abs(clips[:, :2]) > _LENS_REACH * clips[:, 3:]).any(axis=1)
    return hidden


def _quads(labels: _Labels, camera: FrameCamera, view: View) -> Array:
    """Of those in view: the farthest first, and those at a pixel last."""
    pixels, in_world = labels.places[:, :2].copy(), ~np.isnan(labels.places[:, 2])
    pixels[in_world] = camera._pixels_of(labels.places[in_world]) + 0.5
    pixels[_is_out_of_sight(labels.places, view)] = np.nan
    corners = np.rint(pixels - labels.anchors)
    shown = ((corners < camera.size) & (corners + labels.in_atlas[:, 2:] > 0)).all(axis=1)
    order = np.argsort(-labels.places @ camera.R[2], kind="stable")
    return np.hstack([corners, labels.in_atlas, labels.colors]).astype(np.float32)[order[shown[order]]]


def _bar_quads(layout: BarLayout, ink: float) -> Array:
    def quads(kind: int, rectangles: Array, colors: Array) -> Array:
        return np.hstack([rectangles[:, :2], np.full((len(rectangles), 2), kind), rectangles[:, 2:], colors])

    inks = np.tile((ink, ink, ink, 1), (len(layout.rules), 1))
    return np.vstack(
        [quads(_SWATCH, layout.swatches[:, :4], layout.swatches[:, 4:]), quads(_RULE, layout.rules, inks)]
    )


def draw_texts(
    recorder: Recorder,
    items: list[Text | ColorBar],
    scales: ColorScales,
    camera: FrameCamera,
    view: View,
    picture: Picture,
    exposure: float | wgpu.GPUBuffer,
    target: Target,
) -> None:
    texts, solid = [each for each in items if isinstance(each, Text)], np.zeros((0, 10))
    pixel_ratio = view.pixel_ratio
    # A picture with a clear background is most likely for a white page.
    ink = float(picture.background is not None and picture.premultiplied_background[:3].mean() < 0.4)
    if bars := [each for each in items if isinstance(each, ColorBar)]:
        version = (
            [(b._version, b.color_map._version, scales.limits_of(b.color_map)) for b in bars],
            pixel_ratio,
        )
        layout = recorder.cache.get(
            ("bars", target.size), lambda: lay_out(bars, scales, target.size, pixel_ratio), version
        )
        texts, solid = layout.texts + texts, _bar_quads(layout, ink)
    atlas, versions = recorder.cache.get("text atlas", _Atlas), [each._version for each in texts]
    labels = recorder.cache.get(
        "labels",
        lambda: _labels(recorder, atlas, texts, pixel_ratio, ink),
        (versions, pixel_ratio, ink, atlas),
    )
    if not len(quads := np.vstack([solid, _quads(labels, camera, view)], dtype=np.float32)):
        return
    buffer = recorder.buffer("text quads", 1 << quads.nbytes.bit_length(), Buffers.VERTEX | Buffers.COPY_DST)
    recorder.write(buffer, 0, quads)
    size = recorder.constant(np.array([*target.size, 0, 0], np.float32))
    inputs = shader_inputs(target.features, _TextFeatures(), picture_size=size, atlas=atlas.view)
    inputs |= replace(picture, background=None).inputs(recorder, exposure)
    with recorder.render_pass("text", [color_attachment(target.color)]) as commands:
        recorder.use(
            commands,
            "overlays/text.wgsl",
            inputs,
            target.blending._replace(topology="triangle-strip", buffers=(_QUAD,)),
        )
        commands.set_vertex_buffer(0, buffer)
        commands.draw(4, len(quads))
