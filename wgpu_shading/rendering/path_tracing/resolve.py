"""Lays a traced picture over its background, into the target."""

from dataclasses import replace

import wgpu

from ...gpu.inputs import Features, shader_inputs
from ...gpu.recorder import Recorder, color_attachment, depth_attachment
from ...scene.lights import EnvironmentLight
from ..output.canvas import choose_canvas
from ..output.picture import Picture
from ..output.resolve import TRANSPARENT, Resolve
from ..output.target import Target
from ..shading.backdrop import draw_backdrop
from ..transparency.append import readable_depth
from ..view.view import View
from .denoise import Developed


class _HostFeatures(Features):
    host_samples: int  # of a depth texture that may hide some of the picture, or 0
    host_multisampled: bool


def resolve_paths(
    recorder: Recorder,
    view: View,
    developed: Developed,
    backdrop: EnvironmentLight | None,
    picture: Picture,
    metered: wgpu.GPUBuffer | None,
    target: Target,
) -> None:
    view, canvas = replace(view, samples=1), None
    frame = view.inputs(recorder) | picture.inputs(recorder, metered)
    if backdrop:
        canvas = choose_canvas(recorder, view, replace(target, depth=None), picture, composited=True)
        cleared = (
            [color_attachment(canvas.color, TRANSPARENT)],
            depth_attachment(canvas.depth, view.farthest_depth),
        )
        with recorder.render_pass("backdrop", *cleared):
            pass
        draw_backdrop(recorder, view, backdrop, canvas, frame)
    host = None if target.clear or target.depth is None else readable_depth(recorder, target.depth)
    samples = host.texture.sample_count if host else 0
    inputs = shader_inputs(
        _HostFeatures(samples, samples > 1),
        path_light=developed.light,
        path_through=developed.through,
        path_nearness=developed.nearness,
        host_depth=host,
    )
    resolve = Resolve(canvas, target, frame)
    with resolve.render_pass(recorder, "path_tracing/resolve.wgsl", inputs, TRANSPARENT) as commands:
        commands.draw(3)
