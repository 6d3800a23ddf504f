"""The `render` command: one picture, numbered pictures or a video."""

import threading
from contextlib import suppress
from pathlib import Path

import wgpu_shading as ws

from ..files import make_folder, write_bytes
from ..frame_files import picture_format
from ..staging.clips import clip_of, frame_times, swept
from ..staging.exports import frame_files, outputs_for
from ..staging.exposure import held_options
from ..staging.options import Options
from ..staging.poses import pose_record, write_transforms
from ..staging.stage import dress, opened, warn_if_blank
from ..video import VIDEO_SUFFIXES, numbered
from .progress import progress_bar

_DEFAULT_FPS = 30
_TURN_SECONDS = 4


def _open_device() -> None:
    """Meanwhile the model's images are decoded. Any error comes again when the device is needed."""
    from ..gpu.device import default_device

    with suppress(ws.ShadingError):
        default_device()
    from ..rendering import renderer  # noqa: F401


def render_model(
    model: Path, output: Path, options: Options, turntable: int | None, fps: float | None
) -> None:
    suffix, plays = output.suffix.lower(), options.animation is not None and options.time is None
    as_video = suffix in VIDEO_SUFFIXES and (suffix != ".webp" or plays or turntable is not None)
    if not as_video:
        picture_format(output)
    elif set(options.outputs) != {"color"} or options.transforms:
        raise ws.ArgumentError(
            "a video holds only colour: write numbered .png files to get --outputs or --transforms"
        )
    options.check_views(turntable)

    threading.Thread(target=_open_device).start()
    scene = opened(model, options)
    if as_video and not plays and turntable is None:  # a video shows whatever there is to show
        plays = bool(scene.animations) and options.time is None
        turntable = None if plays else round(_TURN_SECONDS * (fps or _DEFAULT_FPS)) or 1
    clip = clip_of(scene, options.animation) if plays else None
    times = None if clip is None else frame_times(clip, fps or _DEFAULT_FPS, turntable)
    framed = scene if clip is None or times is None else swept(scene, clip, times)
    cameras = dress(scene, framed, model, options, turntable)
    count = len(cameras if times is None else times)

    make_folder(output.parent)
    chosen, outputs = held_options(scene, cameras, options, count > 1), outputs_for(output, options.outputs)

    renderer = ws.Renderer(**chosen)  # not closed, since the command is about to end
    with progress_bar(renderer, count) as finished:
        last: list[ws.Frame] = []  # which the flow leads back to

        def draw(index: int) -> ws.Frame:
            if clip is not None and times is not None:
                scene.pose(times[index], clip)
            camera, previous = cameras[index % len(cameras)], last.pop() if last else None
            frame = renderer.render(scene, camera, size=options.size, outputs=outputs, previous=previous)
            last.extend([frame] * ("flow" in outputs))
            warn_if_blank(frame, model)
            finished()
            return frame

        frames = map(draw, range(count))
        if as_video:
            seconds = _TURN_SECONDS if clip is None else clip.duration or 1
            natural = _DEFAULT_FPS if turntable is None else min(max(count / seconds, 4), 50)
            ws.save_video(frames, output, fps or natural)
            return
        poses = []
        for index, frame in enumerate(frames):
            name = numbered(output, index, count) if plays or turntable else output
            poses += [pose_record(frame, name, scene)] if options.transforms else []
            for path, contents in frame_files(frame, name, options.outputs).items():
                write_bytes(path, contents)
        if poses:
            write_transforms(output.parent, poses, "depth" in options.outputs)
