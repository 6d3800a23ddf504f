"""What each command does. Their docstrings are their help."""

from argparse import Namespace
from dataclasses import fields

import wgpu_shading as ws

from ..files import make_folder
from ..frame_files import picture_format
from ..staging.exports import outputs_for
from ..staging.options import Options
from ..staging.search import search
from .compare import compare_model
from .console import say
from .progress import progress_bar
from .render import render_model

DEMO_RAYS = 8


def _given_options(arguments: Namespace) -> dict[str, object]:
    given = {
        field.name: getattr(arguments, field.name) for field in fields(Options) if field.name in arguments
    }
    return given | ({"trace": ws.Tracing(denoise="oidn")} if arguments.oidn else {})


def _options(arguments: Namespace) -> Options:
    return Options(**_given_options(arguments))  # type: ignore[arg-type]


def render(arguments: Namespace) -> None:
    """Render a model to a picture, or its animation or a turntable to a video."""
    render_model(arguments.model, arguments.output, _options(arguments), arguments.turntable, arguments.fps)


def view(arguments: Namespace) -> None:
    """Show models in a window; press H there for the keys."""
    from ..viewer.gallery import Gallery
    from ..viewer.window import show_gallery

    options, passed_over = _options(arguments), dict[str, list[str]]()
    paths = [
        found
        for path in arguments.models
        for found in (search(path, passed_over) if path.is_dir() else [path])
    ]
    _print_notes("warning", passed_over)
    show_gallery(Gallery(paths, options), options.size, **options.renderer_options())


def compare(arguments: Namespace) -> None:
    """Draw a model with each material, shading mode or shadow technique, on one labelled sheet."""
    compare_model(arguments.model, arguments.output, _options(arguments), arguments.by, arguments.only)


def _print_notes(kind: str, notes: dict[str, list[str]]) -> None:
    for name, messages in notes.items():
        for message in messages:
            say(kind, message if name in message else f"{name}: {message}")


def batch(arguments: Namespace) -> int:
    """Render many models or views; the exit status is 1 if any failed."""
    result = ws.render_batch(
        arguments.inputs,
        arguments.output,
        views=arguments.turntable,
        workers=arguments.workers,
        scheduler=arguments.scheduler,
        force=arguments.force,
        progress=not arguments.quiet,
        **_given_options(arguments),  # type: ignore[arg-type]
    )
    _print_notes("warning", result.warnings)
    _print_notes("error", {name: [message] for name, message in result.failed.items()})
    print(f"{len(result.written)} written, {len(result.skipped)} skipped, {len(result.failed)} failed")
    return 0 if result.ok else 1


def demo(arguments: Namespace) -> None:
    """Render a scene that needs no files."""
    from .demo import demo_scene

    if arguments.trace and not arguments.view:
        arguments.rays = arguments.rays or DEMO_RAYS
    options = _options(arguments)
    if arguments.view:
        ws.show(demo_scene(), size=options.size, **options.renderer_options())
    else:
        picture_format(arguments.output)
        make_folder(arguments.output.parent)
        with ws.Renderer(**options.renderer_options()) as renderer, progress_bar(renderer, 1):
            renderer.render(demo_scene(), size=options.size, outputs=outputs_for(arguments.output, ())).save(
                arguments.output
            )
        print(f"wrote {arguments.output}")


def info(arguments: Namespace) -> None:
    """Print the adapter, its driver and the limits."""
    import wgpu

    from .. import limits

    device = ws.Renderer().device
    adapter = device.adapter.info
    shown = (
        "max-texture-dimension-2d",
        "max-texture-array-layers",
        "max-buffer-size",
        "max-storage-buffer-binding-size",
    )
    print(f"wgpu-shading {ws.__version__}, wgpu {wgpu.__version__}")
    print(f"adapter: {adapter['device']} ({adapter['adapter_type']}, {adapter['backend_type']})")
    print(f"driver: {adapter['description']}")
    print("device limits:", *(f"  {name}: {device.limits[name]:,}" for name in shown), sep="\n")
    ours = {
        name.lower().replace("_", "-"): value
        for name, value in vars(limits).items()
        if name.startswith("MAX_")
    }
    print("renderer limits:", *(f"  {name}: {value:,}" for name, value in ours.items()), sep="\n")
